// What the model of a run with noise or categories has learned, and how far it can be believed.
import type { Markish } from '@observablehq/plot' with { 'resolution-mode': 'import' };
import { quantityOf, type Effect, type Learned } from '../../study';
import { counted, formatEstimate, formatNumber } from '../../text/format';
import { axisOf, type Axis } from '../charts/axis';
import { COLOURS, scatterChart, type Size } from '../charts/scatter';
import { headingOf, withUnit, type Column } from '../columns';
import { markup, type Html, type Part } from '../page/html';
import { chartGrid, figure, key, note, noteIfCut } from '../page/parts';
import type { View } from '../page/view';

const MOST_CHARTS = 24;

const columnOf = ({ spec }: View, { name }: Learned): Column => ({
  ...quantityOf(spec, name),
  isLog: false,
  of: () => undefined,
});

/** A chart of marks alone, in the frame that the charts of trials have. */
const marksChart = (
  { canvas, lookOf }: View,
  size: Size,
  x: Axis,
  y: Axis,
  under: Markish[],
): string => scatterChart(canvas, { ...size, rows: [], x, y, lookOf, under });

function limitsOf({ result }: View, { name }: Learned): number[] {
  const { min, max } = result.constraints.find((each) => each.name === name && each.estimate) ?? {};
  return [min, max].filter((end) => typeof end === 'number');
}

/** One axis for all of a result's effects, so that they can be compared. A wide band may leave it. */
function effectAxis(view: View, learned: Learned): Axis {
  const points = learned.effects.flatMap(({ curve }) => curve);
  const values = [...points.map(({ value }) => value), ...limitsOf(view, learned)];
  const room =
    (Math.max(...values) - Math.min(...values)) / 2 +
    2 * Math.min(...points.map(({ error }) => error));
  const ends = points.flatMap(({ value, error }) =>
    [-1, 1].map((side) => value + side * Math.min(2 * error, room)),
  );
  return axisOf(columnOf(view, learned), [...values, ...ends], 5);
}

function effectChart(
  view: View,
  learned: Learned,
  { variable, curve, swing }: Effect,
  size: Size,
): Html {
  const { Plot } = view.canvas;
  const [column, result] = [view.columns.variables[variable], columnOf(view, learned)];
  const points = curve.map(({ at, value, error }) => ({
    at,
    value,
    low: value - 2 * error,
    high: value + 2 * error,
  }));
  const band = { x: 'at', y1: 'low', y2: 'high', clip: true };
  const line = { x: 'at', y: 'value' };
  const marks = column.labels
    ? [
        Plot.ruleX(points, {
          ...band,
          stroke: COLOURS.feasible,
          strokeWidth: 12,
          strokeOpacity: 0.3,
        }),
        Plot.dot(points, { ...line, r: 3.5, fill: COLOURS.front }),
      ]
    : [
        Plot.areaY(points, { ...band, fill: COLOURS.feasible, fillOpacity: 0.25 }),
        Plot.line(points, { ...line, stroke: COLOURS.front, strokeWidth: 2 }),
      ];
  const chart = marksChart(
    view,
    size,
    axisOf(
      column,
      points.map(({ at }) => at),
      6,
    ),
    effectAxis(view, learned),
    [
      Plot.ruleX([view.result.x?.[variable]], { stroke: COLOURS.chosen, strokeDasharray: '2 3' }),
      Plot.ruleY(limitsOf(view, learned), { stroke: COLOURS.failed, strokeDasharray: '5 3' }),
      ...marks,
    ],
  );
  const verdict = `moves ${result.name} by ${withUnit(result, formatEstimate(swing))}`;
  return figure(markup`${headingOf(column)} <span class="quiet">${verdict}</span>`, chart);
}

function effects(view: View, results: readonly Learned[]): Part {
  const most = Math.ceil(MOST_CHARTS / results.length);
  const grids = results.map((learned) => {
    const shown = learned.effects.toSorted((a, b) => b.swing.value - a.swing.value).slice(0, most);
    return [
      markup`<h3>Effects on ${headingOf(columnOf(view, learned))}</h3>`,
      chartGrid(view, shown, (effect, size) => effectChart(view, learned, effect, size)),
    ];
  });
  const point = view.columns.objectives.length > 1 ? 'chosen' : 'best';
  return [
    note(
      `Each chart moves one variable, and holds the others at the ${point} design. Elsewhere the effects may differ. An effect of less than two errors may be only noise.`,
    ),
    note([
      key('front', '━', 'prediction'),
      key('feasible', '▒', 'two errors each way'),
      key('chosen', '┊', point),
      results.some((each) => limitsOf(view, each).length > 0) && key('failed', '┄', 'limit'),
    ]),
    grids,
    noteIfCut(results[0].effects, most, 'variables'),
  ];
}

function checkChart(view: View, learned: Learned, size: Size): Html {
  const { Plot } = view.canvas;
  const { checks, noise } = learned;
  const column = columnOf(view, learned);
  const points = checks.map(({ measured, predicted: { value, error } }) => ({
    measured,
    value,
    low: value - 2 * error,
    high: value + 2 * error,
  }));
  const axis = axisOf(
    column,
    points.flatMap(({ measured, value }) => [measured, value]),
    6,
  );
  const chart = marksChart(view, size, axis, axis, [
    Plot.line(
      axis.scale.domain.map((end) => [end, end]),
      { stroke: COLOURS.checked },
    ),
    Plot.ruleX(points, {
      x: 'measured',
      y1: 'low',
      y2: 'high',
      stroke: COLOURS.feasible,
      strokeOpacity: 0.4,
      clip: true,
    }),
    Plot.dot(points, { x: 'measured', y: 'value', r: 2.5, fill: COLOURS.front }),
  ]);
  const within = points.filter(({ measured, low, high }) => measured >= low && measured <= high);
  const scatter =
    noise > 0 ? `One reading has a noise of ${withUnit(column, formatNumber(noise, 2))}. ` : '';
  const tally = `${within.length} of ${counted(points.length, 'point')} lie within two errors.`;
  return figure(
    markup`${headingOf(column)} <span class="quiet">predicted against measured</span>`,
    chart,
    scatter + tally,
  );
}

export function model(view: View): Part {
  if (!view.insight) return false;
  const { results } = view.insight;
  return markup`<h2>What the model has learned</h2>${results[0].effects.length > 0 && effects(view, results)}
<h3>How well it predicts</h3>
${note('Each point is predicted from the others, with a bar of two errors each way. Where the errors are right, about 19 bars of 20 cross the diagonal. Noise is given as a standard deviation.')}
${chartGrid(view, results, (learned, size) => checkChart(view, learned, size))}`;
}
