// Bringing a study's values in line with formulas, programs or functions that have been changed.
import type { Named } from '../formulas/formula-solver';
import { goalsOf } from '../formulas/plan';
import type { Evaluator } from '../host/evaluator';
import { compareOutcomes } from '../machine/adaptive/archive/archive';
import { SAME_WITHIN } from '../machine/adaptive/searches/surrogate/exactness';
import type { Amendment } from '../machine/changes/amend';
import type { Reported } from '../machine/changes/judge';
import { entryFor } from '../machine/changes/observe';
import { init } from '../machine/init';
import { requestsAt } from '../machine/requests-at';
import { noiseOf } from '../machine/results/insight';
import { predictorsOf } from '../machine/results/predict';
import { result } from '../machine/results/result';
import { machineOf, type Machine } from '../machine/state';
import { sameVector } from '../numerics/algebra/vector';
import { EvopError } from '../problem/errors';
import { sumOfSquares } from '../problem/goal';
import { numbersIn, OBJECTIVE, RESIDUALS, type Output } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import type { Observation, Options } from '../problem/types';
import { outerBox } from '../problem/variables/domain';
import { failureIn, reportOf } from '../record/answers';
import { counts, isRetired, isWithin, type Row } from '../record/table/row';
import { counted } from '../text/format';
import { amendmentsOf, withdrawalOf } from './amending';
import type { Desk } from './desk';
import type { Model } from './model';
import { describeValues, goalOf, isRuledOut, isSame, limitsOf, namedIn, namedInRow } from './named';
import { wholeGoalOf } from './named';
import { constraintsOf, type PastRow } from './past-rows';
import { rework, reworkNotes, type Doubts, type Reworked } from './rework';

/** Each amendment has the whole run judged again, now and in every replay. */
const MOST_AMENDED = 500;

/** By hand, the trials are few and dear. So the changed code runs again at each, and none is lost. */
export async function recomputed(
  model: Model,
  { x, values: had }: PastRow,
  signal: AbortSignal,
): Promise<Reworked> {
  const { spec } = model;
  const measured = new Map([...had].filter(([name]) => model.measured.includes(name)));
  const open = model.measured.map((name): [string, Output] => [name, NaN]);
  const values = new Map(measured);
  const kinds = spec.combined
    ? ['constraints']
    : spec.constraints.length > 0
      ? ['constraints', 'objective']
      : ['objective'];
  for (const kind of kinds as ('constraints' | 'objective')[]) {
    if (kind === 'objective' && (isRuledOut(spec, values) || !wholeGoalOf(spec, had))) break;
    const answer = await model.solver.answer(
      { id: 0, kind, x },
      { signal, known: new Map([...open, ...measured]) },
    );
    for (const [name, value] of namedIn(spec, reportOf(kind, answer, spec)))
      values.set(name, value);
  }
  const results = [...goalsOf(spec), ...limitsOf(spec)].filter((name) => had.has(name));
  return {
    values,
    differing: results.filter(
      (name) => values.has(name) && !isSame(had.get(name), values.get(name)),
    ),
    dropped: results.filter((name) => !values.has(name)),
  };
}

export interface Outdated extends Reworked {
  row: Row;
}

/** The trials at which `update` does not give the recorded values. */
export async function outdatedAmong(
  { spec }: Model,
  rows: AsyncIterable<Row>,
  update: (row: PastRow) => Reworked | Promise<Reworked>,
): Promise<Outdated[]> {
  const outdated: Outdated[] = [];
  for await (const row of rows) {
    if (isRetired(spec, row) || row.error !== null || !counts(row)) continue;
    const found = await update({ x: row.x, values: namedInRow(spec, row) });
    if (found.differing.length + found.dropped.length > 0) outdated.push({ ...found, row });
  }
  return outdated;
}

async function amendOutdated(desk: Desk, outdated: readonly Outdated[]): Promise<string[]> {
  const { session, model, signal } = desk;
  const { spec } = model;
  if (outdated.length > MOST_AMENDED) {
    const fix = `bear on ${outdated.length} trials, too many to amend. Start a new run from this one (--from), which computes them again.`;
    throw new EvopError('problem-changed', 'the changes', fix);
  }
  const [amendments, remains]: [Amendment[], Observation[]] = [[], []];
  for (const { row, values } of outdated) {
    const constraints =
      row.readings.length > 0 ? await constraintsOf(model, row.x, values, signal) : undefined;
    const goal = row.objectives.length > 0 ? wholeGoalOf(spec, values) : null;
    const isOut = isRuledOut(spec, values);
    const lacksGoal =
      goal === null && (row.objectives.length > 0 || (spec.combined && !row.isKnown));
    const isWhole =
      (constraints || row.readings.length === 0) && (!lacksGoal || (isOut && spec.combined));
    const to: Reported = { ...(goal ?? (lacksGoal && goalOf(spec, new Map()))), constraints };
    if (isWhole) amendments.push(...amendmentsOf(row, to));
    else amendments.push(...withdrawalOf(row));
    // What is left of it goes on as a trial from elsewhere.
    if (!isWhole && (goal || isOut)) remains.push({ x: row.x, ...goal, constraints });
  }
  await session.amendAll(amendments);
  await session.observe(remains);
  return reworkNotes(model, outdated);
}

export async function followFormulas(desk: Desk, doubts: Doubts): Promise<string[]> {
  if (doubts.doubtful.length === 0) return [];
  const { model, session } = desk;
  return amendOutdated(
    desk,
    await outdatedAmong(model, session.rows(), (row) => rework(model, doubts, row)),
  );
}

/** Past the id of any request of a run, which a queue may still know. */
const SPARE_ID = 2 ** 40;

/** Evaluates a point outside the run's requests, with the same care: the objective only if it is feasible. */
async function evaluateAt(
  spec: CheckedSpec,
  evaluator: Evaluator,
  x: number[],
  signal: AbortSignal,
): Promise<Observation> {
  let found: Observation = { x };
  for (const request of requestsAt(spec, x, SPARE_ID)) {
    const answer = await evaluator.evaluate({ ...request, x: [...x] }, { signal });
    evaluator.release?.(request);
    const error =
      failureIn(spec, request.kind, answer) ??
      ('min' in answer && !isWithin(answer, x) ? 'it is outside its bounds' : null);
    if (error !== null) return { x, error };
    const parts = Object.entries(reportOf(request.kind, answer, spec)).filter(
      ([, part]) => part !== undefined,
    );
    found = {
      ...found,
      ...Object.fromEntries(parts),
      outputs: { ...found.outputs, ...answer.outputs },
    };
    if (isRuledOut(spec, namedIn(spec, found))) break;
  }
  return found;
}

/** Two readings of one true value seldom differ by more than this many standard deviations. */
const CHANCE = 3 * Math.SQRT2;

/** The standard deviation of each result that a run has found, or was told, to be noisy. */
type Deviations = ReadonlyMap<string, number>;

function deviationsIn(state: Machine, x: readonly number[]): Deviations {
  const { noise } = state.options;
  const predictors = noise ? predictorsOf(state, x, () => true) : [];
  const stated: [string, number][] = typeof noise === 'number' ? [[OBJECTIVE, noise]] : [];
  return new Map([
    ...predictors.map((each): [string, number] => [each.name, noiseOf(each)]),
    ...stated,
  ]);
}

/** The results that differ between two evaluations of a point. With noise, by more than chance would explain. */
function differences(spec: CheckedSpec, was: Named, now: Named, deviations: Deviations): string[] {
  const isNear = (name: string): boolean => {
    const isFit = name === RESIDUALS && spec.residuals;
    const deviation = deviations.get(isFit ? OBJECTIVE : name);
    if (!deviation || !now.has(name)) return isSame(was.get(name), now.get(name), SAME_WITHIN);
    const [a, b] = [was, now]
      .map((values) => numbersIn(values.get(name) as Output))
      .map((numbers) => (isFit ? sumOfSquares(numbers) : numbers[0]));
    return Math.abs(a - b) <= CHANCE * deviation;
  };
  const isCompared = (name: string): boolean =>
    was.has(name) && (now.has(name) || !isRuledOut(spec, now));
  return [...goalsOf(spec), ...limitsOf(spec)].filter((name) => isCompared(name) && !isNear(name));
}

export interface Recheck {
  evaluator: Evaluator;
  signal: AbortSignal;
  /** What has changed, by the names that a person knows. */
  changed: readonly string[];
  noise: Options['noise'];
}

/** A noisy limit can rule a point out by chance, and then its objective is not read. */
const MOST_TRIES = 6;

/** Evaluates a trial again. `note` says how it differs, and is null if it does not. */
async function recheck(
  spec: CheckedSpec,
  old: Observation,
  how: Recheck,
  deviations: Deviations,
  tries = MOST_TRIES,
): Promise<{ fresh: Observation; note: string | null }> {
  const fresh = await evaluateAt(spec, how.evaluator, old.x, how.signal);
  if (fresh.error !== undefined) return { fresh, note: `now fails: ${fresh.error}` };
  const [was, now] = [namedIn(spec, old), namedIn(spec, fresh)];
  const names = differences(spec, was, now, deviations);
  const lacksGoal = wholeGoalOf(spec, was) !== null && wholeGoalOf(spec, now) === null;
  if (names.length === 0 && lacksGoal && how.noise && tries > 1)
    return recheck(spec, old, how, deviations, tries - 1);
  if (names.length === 0) return { fresh, note: null };
  return {
    fresh,
    note: `had ${describeValues(spec, names, was)}, and now has ${describeValues(spec, names, now)}`,
  };
}

const sameNote = ({ changed }: Recheck): string =>
  `The best point was evaluated again after the change to ${changed.join(', ')}, and gives the same values. The earlier trials stand.`;

const staleNote = ({ changed }: Recheck, difference: string, count: number): string =>
  `After the change to ${changed.join(', ')}, the best point ${difference.replace(/\.$/, '')}. So the ${counted(count, 'earlier trial')} ${count === 1 ? 'is' : 'are'} stale: they cannot be the result, and the search goes on from that point.`;

/** Trials from a run of other code. If their best has other values now, they are all stale. */
export async function recheckPast(
  spec: CheckedSpec,
  past: readonly Observation[],
  how: Recheck,
): Promise<{ known: Observation[]; notes: string[] }> {
  const setting = { spec, box: outerBox(spec.variables) };
  const [best] = past
    .map((each, k) => ({ each, entry: entryFor(setting, k + 1, each) }))
    .filter(({ each, entry }) => !each.isStale && !['outside', 'failed'].includes(entry.verdict))
    .sort((a, b) => compareOutcomes(a.entry, b.entry));
  if (best === undefined) return { known: [...past], notes: [] };
  const known = past.filter(({ isStale }) => !isStale);
  const deviations = how.noise
    ? deviationsIn(
        machineOf(init(spec, { noise: how.noise, known, maxEvaluations: 0 })),
        best.entry.x,
      )
    : new Map();
  const { fresh, note } = await recheck(spec, best.each, how, deviations);
  if (note === null) return { known: [...past], notes: [sameNote(how)] };
  const stale = past.map((each) => ({ ...each, isStale: true }));
  return { known: [...stale, fresh], notes: [staleNote(how, note, past.length)] };
}

function pointToRecheck(state: Machine): number[] | undefined {
  return result(state).x ?? state.nearMiss?.x;
}

/** Goes on under changed programs or functions. */
export async function followCode(desk: Desk, how: Recheck): Promise<string[]> {
  const { session, model, signal } = desk;
  const { spec } = model;
  if (model.isByHand)
    return amendOutdated(
      desk,
      await outdatedAmong(model, session.rows(), (row) => recomputed(model, row, signal)),
    );
  const x = pointToRecheck(session.state);
  let [count, old] = [0, null as Row | null];
  for await (const row of session.rows()) {
    if (!counts(row)) continue;
    count++;
    if (x && sameVector(row.x, x) && row.error === null && (!old || row.goalId > 0)) old = row;
  }
  if (old === null) return [];
  const reported = { ...wholeGoalOf(spec, namedInRow(spec, old)), constraints: [...old.readings] };
  const { fresh, note } = await recheck(
    spec,
    { x: old.x, ...reported },
    how,
    deviationsIn(session.state, x as number[]),
  );
  const { failures } = session.state.counters;
  const stillFailed = `The search still avoids ${counted(failures, 'failed point')}. If the change mends that, go on with retryFailed (evop resume --retry-failed).`;
  if (note === null) return [failures > 0 ? `${sameNote(how)} ${stillFailed}` : sameNote(how)];
  // That is more likely a slip in the edit than a reason to give up every value.
  if (fresh.error !== undefined) {
    const fix = `The best point ${note}\nNothing was changed. Mend it, or start a new run.`;
    throw new EvopError('problem-changed', how.changed.join(', '), fix);
  }
  await session.markStale();
  await session.observe([fresh]);
  return [staleNote(how, note, count)];
}
