// What every section of the page works from: the run, and the rows chosen to be shown.
import { isAside, type Insight, type LimitedValue, type Row, type StudyResult } from '../../study';
import type { CheckedSpec } from '../../problem/spec';
import type { Digest } from '../analysis/digest';
import { thinned } from '../analysis/sampling';
import type { Canvas } from '../canvas';
import type { Look } from '../charts/scatter';
import {
  columnsOf,
  linearMeasure,
  missGoal,
  outputColumn,
  type Column,
  type Columns,
  type Goal,
} from '../columns';

export interface RunSummary {
  /** With a label for every category that the run ever had. */
  spec: CheckedSpec;
  /** The problem as it stands, if it was revised. */
  revised?: CheckedSpec;
  result: StudyResult;
  digest: Digest;
  insight?: Insight | null;
  open?: { id: number; x: number[] }[];
}

export interface View extends RunSummary {
  canvas: Canvas;
  columns: Columns;
  /** The variables for the table of trials, which also has rows of categories that are gone. */
  listed: Column[];
  outputs: Column[];
  /** What the charts rank points by: the objectives, or the miss while no point is feasible. */
  goals: (Goal & { records: Row[] })[];
  isFeasible: boolean;
  /** Each of `columns.limits` at the result's `x`. */
  limitsAtBest: LimitedValue[];
  nearestMiss: Row | null;
  /** The chosen design, or else the nearest miss. */
  star: Row | null;
  /** The part of the front that is shown, in the order of the first objective. */
  front: Row[];
  /** The rows of the charts and the table. The first few are the notable ones, and then a fair sample. */
  rows: Row[];
  /** All the rows that the digest has kept, for estimates. */
  kept: Row[];
  lookOf(row: Row): Look;
  /** For a row of a noisy front, the likely true value of an objective. */
  estimateOf(row: Row, objective: number): { value: number; error: number } | undefined;
}

/** The most variables, limits and outputs that the table of trials has, of each. */
export const MOST_COLUMNS = 30;
const MOST_ROWS = 500;
const MOST_CELLS = 9000;
const MOST_FRONT = 150;

function limitsAtBest({ spec, result: { x, constraints } }: RunSummary): LimitedValue[] {
  if (x === null) return [];
  const linear = (spec.linear ?? []).map((limit): LimitedValue => {
    const measure = linearMeasure(limit, x);
    const size = limit.coefficients.reduce((sum, weight, i) => sum + Math.abs(weight * x[i]), 0);
    const side = (['min', 'max'] as const).find(
      (end) => Math.abs(measure.value - (measure[end] ?? Infinity)) <= 1e-4 * size,
    );
    const active = limit.equals === undefined ? (side ?? null) : 'equals';
    return { name: limit.name, ...measure, active };
  });
  return [...constraints.slice(0, spec.constraints.length), ...linear];
}

function shownFront({ front, chosen }: Digest, goals: readonly Goal[]): Row[] {
  const sortedBy = (k: number, rows: readonly Row[]): Row[] =>
    rows.toSorted((a, b) => goals[k].sign * (a.objectives[k] - b.objectives[k]));
  const extremes = goals.flatMap((_, k) => sortedBy(k, front).slice(0, 1));
  const marked = front.filter((row) => row === chosen);
  return sortedBy(0, [
    ...new Set([...extremes, ...marked, ...thinned(sortedBy(0, front), MOST_FRONT)]),
  ]);
}

/** Each kind of point in about its share. A rare kind gets more, so that it is seen. */
function sampleOf({ samples, counts, earliest }: Digest): Row[] {
  const start = counts.points > 4 * MOST_ROWS ? earliest : [];
  return Object.values(samples)
    .flatMap((rows) => rows.map((row, i) => ({ row, turn: i / Math.sqrt(counts[row.status]) })))
    .concat(start.map((row, i) => ({ row, turn: (4 * i) / Math.sqrt(counts.points) })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ row }) => row);
}

export function viewOf(run: RunSummary, canvas: Canvas): View {
  const { digest } = run;
  const spec = run.revised ?? run.spec;
  const columns = columnsOf(spec);
  const outputs = digest.outputs.map(outputColumn);
  const isFeasible = digest.counts.feasible > 0 || run.result.x !== null;
  const nearestMiss = digest.missRecords.at(-1) ?? null;
  const goals =
    isFeasible || nearestMiss === null
      ? columns.objectives.map((goal, k) => ({ ...goal, records: digest.records[k] }))
      : [{ ...missGoal(columns), records: digest.missRecords }];
  const star = isFeasible ? digest.chosen : nearestMiss;
  const front = shownFront(digest, columns.objectives);
  const notable = [
    [star ?? [], nearestMiss ?? []].flat(),
    digest.failures.map(({ first }) => first),
    goals.flatMap(({ records }) => thinned(records, 20)),
    digest.best.slice(0, 10),
  ].flat();
  const kept = [
    ...new Set([...front, ...notable, ...sampleOf(digest), ...digest.earliest, ...digest.best]),
  ];
  const cells = [columns.variables, columns.objectives, columns.limits, outputs]
    .map(({ length }) => Math.min(length, MOST_COLUMNS))
    .reduce((a, b) => a + b, 4);
  const onFront = new Set(digest.front);
  const lookOf = (row: Row): Look => {
    if (row === star) return 'chosen';
    if (onFront.has(row)) return 'front';
    const { status, isKnown } = row;
    if (status === 'unchecked' || (isKnown && status === 'feasible')) return 'known';
    return isAside(status) ? 'checked' : status;
  };
  const members = new Map(run.result.front?.map((member) => [String(member.x), member]));
  const estimateOf: View['estimateOf'] = (row, k) => {
    const member = onFront.has(row) ? members.get(String(row.x)) : undefined;
    return member?.errors && { value: member.objectives[k], error: member.errors[k] };
  };
  const room = front.length + Math.min(MOST_ROWS, Math.max(150, Math.floor(MOST_CELLS / cells)));
  const others = kept.slice(front.length, room);
  // Charts that take only the first rows get both the front and the rest.
  const mixed = Array.from({ length: room }, (_, i) => [others[i] ?? [], front[i] ?? []].flat());
  const rows = [...new Set([star ?? [], ...mixed].flat())];
  return {
    ...run,
    spec,
    canvas,
    columns,
    listed: columnsOf(run.spec).variables,
    outputs,
    goals,
    isFeasible,
    limitsAtBest: limitsAtBest(run),
    nearestMiss,
    star,
    front,
    rows,
    kept,
    lookOf,
    estimateOf,
  };
}
