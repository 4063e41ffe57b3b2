import type { Markish } from '@observablehq/plot' with { 'resolution-mode': 'import' };
import { axisOf, valuesOf, type Axis } from '../charts/axis';
import { COLOURS, scatterChart } from '../charts/scatter';
import { describe, headingOf, textOf, type Goal } from '../columns';
import { counted, formatEstimate } from '../../text/format';
import type { Row } from '../../study';
import { markup, type Html, type Part } from '../page/html';
import { chartGrid, figure, grid, HALF, legend, note } from '../page/parts';
import { MOST_COLUMNS, type View } from '../page/view';
import { sortableTable, valueField, type Field } from './trials';

const MOST_CHARTS = 10;

/** On a noisy front, a member stands at its estimate. */
interface Estimated extends Goal {
  errorOf(row: Row): number;
}

/** One error to each side of a row's value. */
const reachOf = ({ of, errorOf }: Estimated, row: Row): number[] =>
  [-1, 1].map((side) => (of(row) as number) + side * errorOf(row));

function errorBars(
  { canvas: { Plot }, front: designs }: View,
  across: Estimated,
  up: Estimated,
): Markish[] {
  const bars = designs
    .filter((row) => across.errorOf(row) + up.errorOf(row) > 0)
    .map((row) => {
      const [[x1, x2], [y1, y2]] = [reachOf(across, row), reachOf(up, row)];
      return { x: across.of(row), y: up.of(row), x1, x2, y1, y2 };
    });
  if (bars.length === 0) return [];
  const style = { stroke: COLOURS.front, strokeOpacity: 0.6, clip: true };
  return [
    Plot.ruleX(bars, { x: 'x', y1: 'y1', y2: 'y2', ...style }),
    Plot.ruleY(bars, { y: 'y', x1: 'x1', x2: 'x2', ...style }),
  ];
}

function estimateField(goal: Estimated): Field {
  const cell = (row: Row): Html => {
    const [value, error] = [goal.of(row) as number, goal.errorOf(row)];
    return markup`<td data-exact="${value}">${error ? formatEstimate({ value, error }) : textOf(goal, value, 6)}`;
  };
  return [headingOf(goal), cell];
}

/** The trade-off between each pair of objectives, and the designs that make it. */
export function front(view: View): Part {
  const { front: designs, columns, canvas, lookOf, digest, estimateOf, result } = view;
  if (designs.length === 0) return false;
  const { variables } = columns;
  const objectives = columns.objectives.map((goal, k): Estimated => ({
    ...goal,
    of: (row) => estimateOf(row, k)?.value ?? goal.of(row),
    errorOf: (row) => estimateOf(row, k)?.error ?? 0,
  }));
  const pairs = objectives
    .flatMap((across, k) => objectives.slice(k + 1).map((up) => [across, up]))
    .slice(0, MOST_CHARTS);
  const axisFor = (goal: Estimated): Axis =>
    axisOf(goal, [
      ...designs.flatMap((row) => reachOf(goal, row)),
      ...valuesOf(goal, designs.length > 1 ? [] : view.rows),
    ]);
  const nameOf = (goal: Goal): Part =>
    markup`${headingOf(goal)} <span class="quiet">${goal.sign < 0 ? 'higher' : 'lower'} is better</span>`;
  const titleOf = (row: Row): string | undefined =>
    designs.includes(row) ? describe(variables, row, 8) : undefined;
  const chart = (
    [across, up]: Estimated[],
    frame: typeof HALF & { rows: Row[] },
  ): ReturnType<typeof figure> => {
    const rows = [...new Set([...designs, ...frame.rows])];
    const [x, y] = [axisFor(across), axisFor(up)];
    const titles = pairs.length <= 3 && { titleOf };
    const drawn = scatterChart(canvas, {
      ...frame,
      rows,
      x,
      y,
      lookOf,
      isCloseUp: true,
      under: errorBars(view, across, up),
      ...titles,
    });
    return figure(nameOf(up), drawn, markup`<b class="chosen">${nameOf(across)}</b>`);
  };
  const costOf = (row: Row): number => objectives[0].sign * (objectives[0].of(row) as number);
  const fields = [
    ...objectives.map(estimateField),
    ...variables.slice(0, MOST_COLUMNS).map(valueField),
  ];
  const table = sortableTable(
    view,
    'front',
    fields,
    designs.toSorted((a, b) => costOf(a) - costOf(b)),
  );
  const body =
    pairs.length === 1
      ? grid(2, [chart(pairs[0], { ...HALF, height: 370, rows: view.rows }), table])
      : [chartGrid(view, pairs, chart), markup`<div class="apart">${table}</div>`];
  return markup`<h2>The front</h2>
<p>On the front, no objective can improve unless another gets worse. Point at a design to see its variables.${result.estimate !== undefined && ' The front stands at its estimates, ± one standard error. The other dots are single readings.'}</p>
${note([
  legend(view),
  designs.length < digest.front.length &&
    `${designs.length} of its ${counted(digest.front.length, 'design')} are listed. The CSV export marks them all.`,
])}${body}`;
}
