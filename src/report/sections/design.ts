// The tables of one point: the best design, or the nearest miss.
import { type Fit, type LimitedValue, excessOf, type Measure, type Row } from '../../study';
import { axisOf } from '../charts/axis';
import { COLOURS } from '../charts/scatter';
import { breaks, describe, nearerLimit, textOf, withUnit, type Column } from '../columns';
import { fitSentences } from '../fit-words';
import { formatLimits, formatMeanReading, formatValue, remarkOn } from '../format';
import { counted, formatEstimate, formatNumber } from '../../text/format';
import { thinned } from '../analysis/sampling';
import { markup, type Html, type Part } from '../page/html';
import { figure, grid, HALF, note, noteIfCut, table, whole } from '../page/parts';
import type { View } from '../page/view';

const MOST_VALUES = 100;

const textCell = ({ unit }: Column, text: string): Html =>
  markup`<b>${text}</b>${unit ? ` ${unit}` : ''}`;
const valueCell = (column: Column, value: number | undefined): Html =>
  textCell(column, textOf(column, value));

/** The distance to the nearer limit, and its share of that limit. */
function distanceOf(measure: Measure, withShare: boolean): string {
  const limit = nearerLimit(measure);
  if (limit === null) return '';
  const distance = Math.abs(measure.value - limit);
  const share = (100 * distance) / Math.abs(limit);
  const isTelling = withShare && share >= 0.05 && share < 1000;
  return `${formatNumber(distance, 3)}${isTelling ? ` (${share.toFixed(1)}% of it)` : ''}`;
}

function limitedRow(
  column: Column,
  at: LimitedValue,
  withShare: boolean,
  step?: number,
  fit?: Fit,
): Part[] {
  if (column.labels)
    return [column.name, valueCell(column, at.value), `one of ${column.labels.length}`, '', ''];
  const limits = `${formatLimits(at)}${step ? ` in steps of ${formatNumber(step)}` : ''}`;
  const remark = markup`<span class="active">${remarkOn(at, fit)}</span>`;
  const margin = distanceOf({ ...at, value: at.estimate?.value ?? at.value }, withShare);
  return [
    column.name,
    [
      textCell(column, formatValue(at, fit)),
      at.estimate !== undefined && markup`<br><small>${formatMeanReading(at)}</small>`,
    ],
    limits,
    margin,
    remark,
  ];
}

/** The chosen design's objectives, as the front has them. */
function objectivesTable({ columns, estimateOf }: View, row: Row): Part {
  const rows = columns.objectives.map((goal, k) => {
    const estimate = estimateOf(row, k) ?? { value: row.objectives[k], error: 0 };
    return [goal.name, textCell(goal, formatEstimate(estimate)), '', '', ''];
  });
  return table(['Objective', 'Value', '', '', ''], rows);
}

function valuesTable(heading: string, columns: readonly Column[], row: Row): Part {
  const known = columns.filter(({ of }) => of(row) !== undefined);
  const rows = known
    .slice(0, MOST_VALUES)
    .map((column) => [column.name, valueCell(column, column.of(row)), '', '', '']);
  return [table([heading, 'Value', '', '', ''], rows), noteIfCut(known, MOST_VALUES, 'values')];
}

function residualsChart({ canvas: { Plot, draw } }: View, { residuals }: Row): Part {
  if (residuals.length === 0) return false;
  const stems = thinned([...residuals.entries()], 300).map(([i, y]) => ({ x: i + 1, y }));
  const column: Column = { name: '', isLog: false, of: () => undefined };
  const chart = draw({
    ...HALF,
    height: 180,
    marginLeft: 62,
    x: { ...axisOf({ ...column, isWhole: true }, [1, residuals.length]).scale, label: null },
    y: { ...axisOf(column, [0, ...stems.map(({ y }) => y)], 4).scale, label: null, grid: true },
    marks: [
      Plot.ruleY([0]),
      Plot.ruleX(stems, { x: 'x', y: 'y', stroke: COLOURS.feasible }),
      Plot.dot(stems, { x: 'x', y: 'y', r: 2, fill: COLOURS.front }),
    ],
  });
  const meanSquare = residuals.reduce((sum, each) => sum + each * each, 0) / residuals.length;
  const about = `The objective is the sum of the squares of ${counted(residuals.length, 'residual')}. Their root mean square is ${formatNumber(Math.sqrt(meanSquare), 3)}. A pattern among them is something that the model does not explain.`;
  return markup`<h3>Residuals</h3>${note(about)}${grid(2, figure('', chart, 'Residual'))}`;
}

export function bestDesign(view: View): Part {
  const { result, columns, outputs, digest } = view;
  if (result.x === null) return false;
  const { chosen } = digest;
  const isSeveral = columns.objectives.length > 1;
  const headings = ['Value', 'Limits', 'Margin to the nearer limit', ''];
  const variables = columns.variables.map((column, i) =>
    result.values?.[column.name] === null
      ? [column.name, 'does not apply', '', '', '']
      : limitedRow(column, result.bounds[i], false, column.step, result.fit),
  );
  const limits = view.limitsAtBest.map((at, j) => limitedRow(columns.limits[j], at, true));
  return markup`<h2>${isSeveral ? 'Chosen design' : 'Best design'}</h2>
${isSeveral && chosen !== null && objectivesTable(view, chosen)}
${table(['Variable', ...headings], variables)}${table(['Constraint', ...headings], limits)}
${result.fit ? fitSentences(result.fit).map((text) => markup`<p>${text}</p>`) : false}
${chosen !== null && [valuesTable('Output', outputs, chosen), residualsChart(view, chosen)]}`;
}

/** The limits that the nearest miss breaks, with how many points broke each. */
function breaches({ columns, digest }: View, row: Row): Part {
  const rows = columns.limits.flatMap((column, j) => {
    const measure = column.measured(row);
    if (measure === null || excessOf(measure) === 0) return [];
    const limits = formatLimits({
      ...measure,
      name: '',
      active: column.isEquality ? 'equals' : null,
    });
    const excess = markup`<span class="active">${distanceOf(measure, true)}</span>`;
    const often = `${whole(digest.broken[j])} of ${whole(digest.counts.points)}`;
    return [[column.name, valueCell(column, measure.value), limits, excess, often]];
  });
  const headings = ['Breaks', 'Value', 'Limits', 'By', 'Points that break it'];
  return [table(headings, rows.slice(0, MOST_VALUES)), noteIfCut(rows, MOST_VALUES, 'limits')];
}

export function nearestMiss(view: View): Part {
  const { nearestMiss: row, columns, outputs, isFeasible } = view;
  if (row === null) return false;
  if (isFeasible) {
    const [goal] = columns.objectives;
    const value = goal.of(row);
    const worth =
      value !== undefined && `, with ${goal.name} ${withUnit(goal, textOf(goal, value))}`;
    return markup`<h3>Nearest miss</h3><p>Trial ${row.id}${worth}: ${describe(columns.variables, row, 12)}</p>${breaches(view, row)}`;
  }
  const met = columns.limits.filter((limit) => !breaks(limit, row));
  return markup`<h2>Nearest miss</h2>
${note(`Trial ${row.id} has the smallest miss: the sum of its excesses, each as a share of its limit.`)}
${breaches(view, row)}${valuesTable('Variable', columns.variables, row)}${valuesTable('Meets', met, row)}${valuesTable('Output', [...columns.objectives, ...outputs], row)}`;
}
