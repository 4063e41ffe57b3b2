// The course of the search: values against the trials' ids.
import type { Markish } from '@observablehq/plot' with { 'resolution-mode': 'import' };
import { axisOf, bulkAxisOf, shareAlong, valuesOf, type Axis } from '../charts/axis';
import { COLOURS, scatterChart, type Size } from '../charts/scatter';
import { describe, headingOf, TRIAL, type Column } from '../columns';
import type { Row } from '../../study';
import { markup, type Part } from '../page/html';
import { chartGrid, figure, key, legend, note, noteIfCut } from '../page/parts';
import type { View } from '../page/view';

type Frame = Size & { rows: Row[] };

const MOST_PATHS = 24;

export function pointAxis({ digest }: View, { width }: Size): Axis {
  return axisOf(TRIAL, [0, digest.lastId], Math.round(width / 70));
}

/** An axis for a goal, on which a few wild values do not flatten the rest. */
export function goalAxis({ rows, star, front }: View, goal: View['goals'][number]): Axis {
  const values = valuesOf(goal, rows);
  const [best] = valuesOf(goal, goal.records.slice(-1));
  if (best === undefined) return axisOf(goal, values);
  const always = [best, ...valuesOf(goal, star ? [star, ...front] : front)];
  return bulkAxisOf(goal, values, always);
}

function pathChart(view: View, column: Column, y: Axis, records: Row[], frame: Frame): string {
  const { canvas, digest, lookOf } = view;
  const { Plot } = canvas;
  const [low, high] = y.scale.domain;
  const steps = records
    .map((row) => [row.id, Math.max(low, Math.min(high, column.of(row) ?? NaN))])
    .sort((a, b) => a[0] - b[0]);
  const end = steps.slice(-1).map(([, value]) => [digest.lastId, value]);
  const under: Markish[] = [
    Plot.ruleX(digest.restarts, {
      stroke: COLOURS.checked,
      strokeDasharray: '3 3',
      strokeOpacity: digest.restarts.length > 30 ? 0.25 : 0.7,
    }),
    Plot.line([...steps, ...end], { curve: 'step-after', stroke: COLOURS.front, strokeWidth: 2 }),
  ];
  // A chart that spans the page also tells its values to readers without scripts.
  const titleOf = (row: Row): string =>
    column.of(row) === undefined ? `Trial ${row.id}` : describe([TRIAL, column], row, 2);
  const x = pointAxis(view, frame);
  return scatterChart(canvas, {
    ...frame,
    x,
    y,
    lookOf,
    under,
    ...(frame.width > 900 && { titleOf }),
  });
}

export function progress(view: View): Part {
  const { rows, digest, result } = view;
  const goals = view.goals.map((goal) => {
    // A search that closes in on 0 shows its progress only on a log scale.
    const values = valuesOf(goal, goal.records);
    return Math.max(...values) > 1000 * Math.min(...values) ? { ...goal, isLog: true } : goal;
  });
  const chartOf = (goal: View['goals'][number], frame: Frame): Part => {
    const chart = pathChart(view, goal, goalAxis(view, goal), goal.records, frame);
    return figure(headingOf(goal), chart, 'Trial');
  };
  const charts =
    goals.length > 1
      ? chartGrid(view, goals, (goal, frame) => markup`${chartOf(goal, frame)}`)
      : markup`<div class="wide">${chartOf(goals[0], { width: 960, height: 290, rows })}</div>
<div class="narrow">${chartOf(goals[0], { width: 360, height: 250, rows })}</div>`;
  const line = result.estimate ? 'best reading so far' : 'best so far';
  const isOffScale = goals.some((goal) => {
    const axis = goalAxis(view, goal);
    return valuesOf(goal, rows).some((value) => Math.abs(shareAlong(axis, value) - 0.5) > 0.5);
  });
  return markup`<h2>Progress</h2>
${note([
  legend(view),
  goals[0].records.length > 0 && key('front', '━', line),
  digest.restarts.length > 0 && key('checked', '┆', 'restart'),
  isOffScale && key('checked', '▲', 'off the scale'),
])}${charts}`;
}

export function paths(view: View): Part {
  const { columns, goals, rows } = view;
  if (goals.length > 1 || goals[0].records.length === 0) return false;
  const { records } = goals[0];
  const charts = chartGrid(view, columns.variables.slice(0, MOST_PATHS), (column, frame) => {
    const y = axisOf(column, valuesOf(column, [...records, ...rows]));
    const fewer = { ...frame, rows: frame.rows.slice(0, frame.rows.length / 2 + 60) };
    return figure(headingOf(column), pathChart(view, column, y, records, fewer), 'Trial');
  });
  return markup`<details id="paths"><summary>Each variable's path</summary>${charts}${noteIfCut(columns.variables, MOST_PATHS, 'variables')}</details>`;
}
