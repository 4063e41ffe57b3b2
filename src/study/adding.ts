// Trials from elsewhere, with an account of what became of each.
import * as z from 'zod/mini';
import { goalsOf } from '../formulas/plan';
import { checkObservations } from '../machine/answers/check-observations';
import { isAllowed } from '../machine/changes/judge';
import { EvopError, quote } from '../problem/errors';
import { fields, parse } from '../problem/schema';
import type { CheckedSpec } from '../problem/spec';
import type { Observation, Options } from '../problem/types';
import { outerBox } from '../problem/variables/domain';
import { counted } from '../text/format';
import { recheckPast, recomputed } from './changed-code';
import type { Desk, Means } from './desk';
import { Held, updateConstraints, type Sorted } from './held';
import type { Model } from './model';
import { isSame, labelsOf } from './named';
import { neededBy, tellOpen } from './telling';
import { openTrials, type Pending } from './open-trials';
import { observationOf, type PastRow } from './past-rows';
import { rework, reworkNotes, type Doubts, type Reworked } from './rework';
import { checkReason, checkResidualCount, pointOf, refuseTold, resultsIn } from './told';
import type { Receipt } from './types';

/** The rows of a sheet, or of another run. */
export interface Past {
  /** What the person calls it. */
  name: string;
  rows: PastRow[];
  /** What reading it has left out. */
  notes: string[];
  /** How many further rows have no result. */
  blank: number;
  doubts: Doubts;
  /** The programs and modules that are not those that made it. */
  changedCode?: string[];
}

interface Taken {
  row: PastRow;
  observation: Observation;
}

async function readPast(
  model: Model,
  past: Past,
  { signal }: Means,
): Promise<{ taken: Taken[]; notes: string[]; blank: number }> {
  const [taken, reworked]: [Taken[], Reworked[]] = [[], []];
  const isRecomputed = model.isByHand && past.changedCode?.length;
  for (const given of past.rows) {
    const isSettled = given.error !== undefined || given.isStale;
    const found = isSettled
      ? null
      : isRecomputed
        ? await recomputed(model, given, signal)
        : rework(model, past.doubts, given);
    if (found) reworked.push(found);
    const row = { ...given, values: found?.values ?? given.values };
    const observation = await observationOf(model, row, signal);
    if (observation) taken.push({ row, observation });
  }
  const blank = past.blank + past.rows.length - taken.length;
  const notes = [...past.notes, ...reworkNotes(model, reworked)];
  if (taken.length > 0 || reworked.some(({ dropped }) => dropped.length > 0))
    return { taken, notes, blank };
  const rows = blank > 0 ? ` (${counted(blank, 'row')} with none)` : '';
  throw new EvopError(
    'invalid-file',
    past.name,
    [
      `has no trial with a result${rows}. Each needs ${labelsOf(model.spec, goalsOf(model.spec)).join(', ')}.`,
      ...notes,
      'Nothing was recorded.',
    ].join(' '),
  );
}

const tally = (counts: [number, string][]): string[] =>
  counts.flatMap(([count, text]) =>
    count > 0 ? text.replace('#', count.toLocaleString('en-US')) : [],
  );

function caveats(spec: CheckedSpec, taken: readonly Observation[]): string[] {
  const setting = { spec, box: outerBox(spec.variables) };
  const current = taken.filter(({ isStale }) => !isStale);
  const done = current.filter(({ error }) => error === undefined);
  const unchecked = spec.constraints.length > 0 ? done.filter((each) => !each.constraints) : [];
  return tally([
    [current.length - done.length, 'Failed: #.'],
    [
      taken.length - current.length,
      'Stale: #. Other code gave their values, so they cannot be the result.',
    ],
    [
      unchecked.length,
      'With no constraint values, or not all: #. Such a point guides the search, and can be the result only once its constraints are checked.',
    ],
    [
      done.filter(({ x }) => !isAllowed(setting, x)).length,
      'Outside the ranges, steps or linear limits: #. Such a point guides the search, but cannot be the result.',
    ],
  ]);
}

export function listOfIds(ids: readonly number[]): string {
  const isRange = ids.length > 1 && ids.every((id, k) => id === ids[0] + k);
  return `point${ids.length > 1 ? 's' : ''} ${isRange ? `${ids[0]} to ${ids.at(-1)}` : ids.join(', ')}`;
}

/** Reads one source. `record` takes the rows that are new, and returns their ids and what to say of them. */
async function takePast(
  model: Model,
  past: Past,
  means: Means,
  held: Held,
  record: (fresh: Taken[]) => Promise<Receipt>,
): Promise<Receipt & Omit<Sorted<Taken>, 'fresh'>> {
  const { taken, notes, blank } = await readPast(model, past, means);
  const sorted = held.sort(taken);
  let { fresh } = sorted;
  const { changedCode: changed = [] } = past;
  const after: string[] = [];
  const count = fresh.length;
  if (changed.length > 0 && !model.isByHand && means.evaluator) {
    const how = { ...means, evaluator: await means.evaluator(), changed };
    const checked = await recheckPast(
      model.spec,
      fresh.map((each) => each.observation),
      how,
    );
    fresh = checked.known.map((observation, k) => ({
      row: { ...(fresh[k]?.row ?? { x: observation.x, values: new Map() }), isStale: true },
      observation,
    }));
    after.push(...checked.notes);
  }
  const recorded = await record(fresh);
  held.add(fresh.map((each) => each.observation));
  const ids = recorded.ids.slice(0, count);
  const sentences = [
    `Took ${counted(count, 'row')} of ${past.name}${count > 0 ? `, as ${listOfIds(ids)}` : ''}.`,
    ...notes,
    ...tally([
      [blank, 'Skipped # with no result.'],
      [taken.length - count, 'Skipped # that the run already has.'],
    ]),
    ...caveats(
      model.spec,
      sorted.fresh.map((each) => each.observation),
    ),
  ];
  return {
    ids: recorded.ids,
    notes: [sentences.join(' '), ...recorded.notes, ...after],
    again: sorted.again,
    rivals: sorted.rivals,
  };
}

/** What a new run knows: the points of its options, and then those of these sources. */
export async function startingPoints(
  model: Model,
  own: Options['known'],
  pasts: readonly Past[],
  means: Means,
): Promise<{ known: Options['known']; notes: string[] }> {
  if (pasts.length === 0) return { known: own, notes: [] };
  let known = checkObservations(model.spec, own ?? [], 'options.known');
  const [held, notes] = [new Held(model.spec).add(known), [] as string[]];
  const record = (fresh: Taken[]): Promise<Receipt> => {
    const first = known.length + 1;
    known = known.concat(fresh.map((each) => each.observation));
    return Promise.resolve({ ids: fresh.map((_, k) => first + k), notes: [] });
  };
  for (const past of pasts) notes.push(...(await takePast(model, past, means, held, record)).notes);
  return { known, notes };
}

/** The open trial at the row's settings, if the row has all that it waits for. */
function answeredBy(desk: Desk, { row }: Taken, open: readonly Pending[]): Pending | undefined {
  if (row.isStale) return undefined;
  const hasAll = (trial: Pending): boolean =>
    row.error !== undefined ||
    neededBy(desk, trial, row.values).every((name) => row.values.has(name));
  return open.find((trial) => isSame(trial.x, row.x) && hasAll(trial));
}

/** Records the rows. One at the settings of an open trial answers that trial. */
async function record(desk: Desk, rows: readonly Taken[]): Promise<Receipt> {
  const { session, model } = desk;
  let open = openTrials(desk);
  const answers = new Map<Taken, Pending>();
  for (const each of rows) {
    const trial = answeredBy(desk, each, open);
    if (trial === undefined) continue;
    answers.set(each, trial);
    open = open.filter((other) => other !== trial);
  }
  const others = rows.filter((each) => !answers.has(each));
  // These come first, so that the next trials are chosen with them in view.
  const added = await session.observe(others.map((each) => each.observation));
  const ids = new Map(others.map((each, k) => [each, added[k]]));
  const notes: string[] = [];
  for (const [{ row }, { number }] of answers) {
    const trial = session.state.trials.find(
      (each) => each.number === number && each.needs !== null,
    ) as Pending;
    notes.push(`A row has the settings of trial ${number}, and answers it.`);
    notes.push(...(await tellOpen(desk, trial, row.error ?? row.values, trial.x)).notes);
  }
  for (const { number, x } of open) {
    if (!others.some(({ row }) => !row.isStale && isSame(row.x, x))) continue;
    if (model.isByHand)
      notes.push(
        `A row has the settings of trial ${number}, but not all that it waits for, so it stays open.`,
      );
  }
  return { ids: rows.map((each) => ids.get(each) ?? (answers.get(each)?.number as number)), notes };
}

const anything = z.optional(z.unknown());
/** Another study's trial may be given as it is. */
const trialSchema = fields({
  ...{ values: anything, results: anything, error: anything },
  ...{ id: anything, status: anything, measure: anything },
});

async function checkTrial(
  { model, session, signal }: Desk,
  given: unknown,
  field: string,
): Promise<Taken> {
  const { values, results, error, status } = parse(trialSchema, given, 'invalid-evaluation', field);
  if (status === 'withdrawn' || status === 'skipped')
    refuseTold(`${field}.status`, `is ${quote(status)}, so it has no result. Leave it out.`);
  const row = {
    x: pointOf(model.spec, values, `${field}.values`),
    values: resultsIn(model, results ?? {}, `${field}.results`),
    error: error === undefined || error === null ? undefined : checkReason(error, `${field}.error`),
    isStale: status === 'stale',
  };
  checkResidualCount(session.state, row.values);
  const observation = await observationOf(model, row, signal);
  if (observation) return { row, observation };
  const goals = labelsOf(model.spec, goalsOf(model.spec)).join(', ');
  refuseTold(`${field}.results`, `needs ${goals}, or a broken constraint, or an error.`);
}

export async function addTrials(desk: Desk, trials: unknown): Promise<Receipt> {
  if (!Array.isArray(trials))
    refuseTold(
      'trials',
      `must be a list of trials, not ${quote(trials)}. Wrap a single one in [ ].`,
    );
  const taken: Taken[] = [];
  for (const [k, given] of trials.entries())
    taken.push(await checkTrial(desk, given, `trials[${k}]`));
  const { ids, notes } = await record(desk, taken);
  const observations = taken.map((each) => each.observation);
  return { ids, notes: [...notes, ...caveats(desk.model.spec, observations)] };
}

/** Adds the rows that the study lacks, so that a sheet can be added again as it grows. */
export async function addPast(desk: Desk, pasts: readonly Past[], means: Means): Promise<Receipt> {
  const held = await Held.of(desk.model.spec, desk.session.rows());
  const receipt: Receipt = { ids: [], notes: [] };
  for (const past of pasts) {
    const { ids, notes, again, rivals } = await takePast(desk.model, past, means, held, (fresh) =>
      record(desk, fresh),
    );
    const updated = await updateConstraints(desk, again);
    receipt.ids = receipt.ids.concat(ids, updated.ids);
    receipt.notes.push(...notes, ...updated.notes);
    if (rivals.length > 0)
      receipt.notes.push(
        `${past.name} has another result for the settings of ${listOfIds(rivals)}, and both now count. If it is a correction, take the old one back: ${desk.hint('amend', `${rivals[0]} --withdraw`)}`,
      );
  }
  return receipt;
}
