// What the run has learned about the variables.
import { importanceOf, type Importance } from '../analysis/importance';
import { placesOf } from '../analysis/places';
import { axisOf, bulkOf, valuesOf, type Axis } from '../charts/axis';
import { parallelChart, type Strand } from '../charts/parallel';
import { COLOURS, scatterChart } from '../charts/scatter';
import { headingOf, type Column, type Goal } from '../columns';
import type { Row } from '../../study';
import { markup, type Html, type Part } from '../page/html';
import { chartGrid, figure, grid, HALF, key, legend, note, noteIfCut, table } from '../page/parts';
import type { View } from '../page/view';
import { goalAxis } from './progress';

const MOST_CHARTS = 24;
const MOST_AXES = 12;
const MOST_STRANDS = 120;
/** A model that predicts less than this has found nothing worth ranking. */
const LEAST_EXPLAINED = 0.2;

function importanceFor({ kept, columns: { variables } }: View, goal: Goal): Importance | null {
  const placeOf = placesOf(variables, kept);
  const examples = kept.flatMap((row) => {
    const value = goal.of(row);
    return value === undefined ? [] : [{ place: placeOf(row), value }];
  });
  const isCategory = variables.map(({ labels }) => labels !== undefined);
  return variables.length > 1 ? importanceOf(examples, isCategory) : null;
}

function evidenceFor({ explained, points }: Importance): string {
  const evidence = `From ${points} points that lie apart, a model predicts ${Math.round(100 * explained)}% of the variation at points that it has not seen.`;
  if (explained < LEAST_EXPLAINED) return `${evidence} That is too little for a ranking.`;
  return `${evidence} The shares describe those points alone: a variable that the search seldom moved gets a small one, however much it matters.`;
}

function importanceBars({ columns }: View, goal: Goal, found: Importance | null): Html {
  const caption = markup`<figcaption>Which variables matter <span class="quiet">for ${goal.name}</span></figcaption>`;
  if (found === null)
    return markup`<figure>${caption}${note('Too few points differ enough to tell.')}</figure>`;
  const rows = columns.variables
    .map(({ name }, i) => ({ name, percent: Math.round(100 * found.shares[i]) }))
    .sort((a, b) => b.percent - a.percent)
    .slice(0, found.explained < LEAST_EXPLAINED ? 0 : MOST_AXES)
    .map(({ name, percent }) => [
      name,
      markup`<div class="bar" style="width: ${percent}%"></div>`,
      `${percent}%`,
    ]);
  return markup`<figure class="importance">${caption}${table(['Variable', 'Share', ''], rows)}${note(evidenceFor(found))}</figure>`;
}

function strandsOf({ rows, goals, star, lookOf }: View): Strand[] {
  const [goal] = goals;
  const costOf = (row: Row): number => goal.sign * (goal.of(row) ?? 0);
  const shown = rows
    .filter((row) => row !== star && row.status !== 'checked')
    .slice(0, MOST_STRANDS);
  const isRanked = (row: Row): boolean => row.status === star?.status;
  const ranked = shown.filter(isRanked).sort((a, b) => costOf(b) - costOf(a));
  const isGood = (row: Row, rank: number): boolean =>
    goals.length > 1 ? lookOf(row) === 'front' : rank >= 0.75 * ranked.length;
  const strand =
    (colour: string, width: number) =>
    (row: Row): Strand => ({ row, colour, width });
  return [
    ...shown.filter((row) => !isRanked(row)).map((row) => strand(COLOURS[lookOf(row)], 0.4)(row)),
    ...ranked.filter((row, rank) => !isGood(row, rank)).map(strand('#b5cfe8', 1)),
    ...ranked.filter(isGood).map(strand(COLOURS.front, 1)),
    ...(star ? [star] : []).map(strand(COLOURS.chosen, 3)),
  ];
}

function parallel(view: View, variables: readonly Column[]): Html {
  const { goals, canvas, isFeasible, digest } = view;
  const axes = [...goals, ...variables.slice(0, MOST_AXES)];
  const keys = [
    key('chosen', '━', !isFeasible ? 'nearest miss' : goals.length > 1 ? 'chosen' : 'best'),
    key('front', '━', goals.length > 1 ? 'on the front' : 'best quarter'),
    isFeasible && digest.counts.infeasible > 0 && key('infeasible', '─', 'infeasible'),
    digest.counts.failed > 0 && key('failed', '─', 'failed'),
  ];
  const chart = parallelChart(canvas, axes, strandsOf(view), HALF.width);
  return figure('Parallel coordinates: a line for each point', chart, keys);
}

function againstEach(view: View, variables: readonly Column[]): Part {
  const { goals, canvas, lookOf } = view;
  const most = Math.ceil(MOST_CHARTS / goals.length);
  const pairs = goals.flatMap((goal) => {
    const y = goalAxis(view, goal);
    return variables.slice(0, most).map((column) => ({ goal, y, column }));
  });
  const charts = chartGrid(view, pairs, ({ goal, y, column }, frame) => {
    const x = axisOf(column, valuesOf(column, view.rows));
    const chart = scatterChart(canvas, { ...frame, x, y, lookOf });
    return figure(
      markup`<span class="quiet">${headingOf(goal)} against</span> ${headingOf(column)}`,
      chart,
    );
  });
  return [note(legend(view)), charts, noteIfCut(variables, most, 'variables')];
}

/** With two variables, the points can be drawn where they lie. */
function map({ columns, rows, star, canvas, lookOf }: View): Part {
  if (columns.variables.length !== 2) return false;
  const [across, up] = columns.variables;
  const chart = (where: string, centre: Row | null): Html => {
    const [x, y] = [across, up].map((column, i): Axis => {
      const values = valuesOf(column, rows);
      return axisOf(column, centre ? bulkOf(values, centre.x[i], 0.15) : values);
    });
    const frame = { ...HALF, height: 330, rows, isCloseUp: centre !== null };
    const caption = markup`${headingOf(up)} <span class="quiet">${where}</span>`;
    return figure(caption, scatterChart(canvas, { ...frame, x, y, lookOf }), headingOf(across));
  };
  return markup`<h3>Where the points lie</h3>${grid(2, [chart('everywhere', null), star !== null && chart('near ★', star)])}`;
}

/** The last digits of a search that closes in on 0 would take a whole log axis, and hide the landscape. */
function withLandscapeScales(view: View): View {
  const goals = view.goals.map((goal) => {
    const values = valuesOf(goal, view.rows).sort((a, b) => a - b);
    const isSteep = values[0] < 1e-6 * values[Math.floor(0.9 * values.length)];
    return isSteep ? { ...goal, isLog: false } : goal;
  });
  return { ...view, goals };
}

export function variables(given: View): Part {
  const view = withLandscapeScales(given);
  const { goals, columns, insight } = view;
  // A search soon leaves a poor category alone, which hides its effect from the forest and not from the model.
  const found = insight ? [] : goals.map((goal) => importanceFor(view, goal));
  const weightOf = (i: number): number => Math.max(0, ...found.map((each) => each?.shares[i] ?? 0));
  const order = [...columns.variables.keys()];
  // Where not all can be drawn, those that matter come first.
  if (order.length > MOST_AXES) order.sort((a, b) => weightOf(b) - weightOf(a));
  const ordered = order.map((i) => columns.variables[i]);
  const bars = order.length > 1 && found.map((each, k) => importanceBars(view, goals[k], each));
  return markup`<h2>Variables</h2>${againstEach(view, ordered)}
<div class="apart">${grid(2, [parallel(view, ordered), markup`<div>${bars}</div>`])}</div>${map(view)}`;
}
