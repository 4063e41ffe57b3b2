import { axisOf, valuesOf, type Axis } from '../charts/axis';
import { scatterChart } from '../charts/scatter';
import { describe, headingOf, type Goal } from '../columns';
import { counted } from '../../text/format';
import type { Row } from '../../study';
import { markup, type Part } from '../page/html';
import { chartGrid, figure, grid, HALF, legend, note } from '../page/parts';
import { MOST_COLUMNS, type View } from '../page/view';
import { sortableTable, valueField } from './trials';

const MOST_CHARTS = 10;

/** The trade-off between each pair of objectives, and the designs that make it. */
export function front(view: View): Part {
  const { front: designs, columns, canvas, lookOf, digest } = view;
  if (designs.length === 0) return false;
  const { objectives, variables } = columns;
  const pairs = objectives
    .flatMap((across, k) => objectives.slice(k + 1).map((up) => [across, up]))
    .slice(0, MOST_CHARTS);
  const axisFor = (goal: Goal): Axis =>
    axisOf(goal, valuesOf(goal, designs.length > 1 ? designs : view.rows));
  const nameOf = (goal: Goal): Part =>
    markup`${headingOf(goal)} <span class="quiet">${goal.sign < 0 ? 'higher' : 'lower'} is better</span>`;
  const titleOf = (row: Row): string | undefined =>
    designs.includes(row) ? describe(variables, row, 8) : undefined;
  const chart = (
    [across, up]: Goal[],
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
      ...titles,
    });
    return figure(nameOf(up), drawn, markup`<b class="chosen">${nameOf(across)}</b>`);
  };
  const fields = [...objectives, ...variables.slice(0, MOST_COLUMNS)].map(valueField);
  const table = sortableTable(view, 'front', fields, designs);
  const body =
    pairs.length === 1
      ? grid(2, [chart(pairs[0], { ...HALF, height: 370, rows: view.rows }), table])
      : [chartGrid(view, pairs, chart), markup`<div class="apart">${table}</div>`];
  return markup`<h2>The front</h2>
<p>On the front, no objective can improve unless another gets worse. Point at a design to see its variables.</p>
${note([
  legend(view),
  designs.length < digest.front.length &&
    `${designs.length} of its ${counted(digest.front.length, 'design')} are listed. The CSV export marks them all.`,
])}${body}`;
}
