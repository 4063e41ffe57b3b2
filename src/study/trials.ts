// A journal's rows as the trials that people see.
import { replay, type Replay } from '../host/keeping/replay';
import { entryAt } from '../machine/adaptive/archive/archive';
import { result } from '../machine/results/result';
import { machineOf, type Machine } from '../machine/state';
import { valueOf } from '../machine/trial';
import { sameVector } from '../numerics/algebra/vector';
import type { CheckedSpec } from '../problem/spec';
import { valuesOf } from '../problem/variables/inputs';
import { ANSWER_START } from '../record/journal-reader';
import type { Row } from '../record/table/row';
import { eachLine, inOrderOf, Surveyed, type JournalStore } from '../record/table/rows';
import type { Desk } from './desk';
import { namedInRow, resultsOf } from './named';
import { openTrialOf, openTrials } from './open-trials';
import type { StudyResult, Trial } from './types';

/** `spec` has a label for every category that the run ever had. */
function trialOf(spec: CheckedSpec, row: Row): Trial {
  const { id, status, x, error } = row;
  return {
    id,
    status: status === 'checked' ? 'feasible' : status === 'outside' ? 'infeasible' : status,
    values: valuesOf(spec.variables, x),
    results: resultsOf(spec, namedInRow(spec, row)),
    ...(error !== null && { error }),
  };
}

export async function* trialsOf(desk: Desk): AsyncGenerator<Trial> {
  const { store } = desk;
  const open = new Map(openTrials(desk).map((each) => [each.number, openTrialOf(desk, each)]));
  const surveyed = await Surveyed.of(store);
  const spec = { ...desk.model.spec, variables: surveyed.survey.hindsight.shown.variables };
  async function* all(): AsyncGenerator<Trial> {
    for await (const row of surveyed.rows(store)) if (!open.has(row.id)) yield trialOf(spec, row);
    yield* open.values();
  }
  yield* inOrderOf(all(), ({ id }) => id);
}

/** The ids of the answers that gave the result. */
function idsAt(state: Machine, x: readonly number[]): number[] {
  const isResult = (outcome: Machine['trials'][number]): boolean =>
    valueOf(outcome) !== null && sameVector(outcome.x, x);
  const members = state.archive.front.members.filter((member) => sameVector(member.x, x));
  const { ids = [] } = members[0] ?? state.trials.find(isResult) ?? entryAt(state.archive, x) ?? {};
  const { best, options } = state;
  const isBest = best && !options.noise && sameVector(best.x, x);
  return isBest && !ids.includes(best.id) ? [best.id] : ids.filter(Boolean);
}

/** A journal may have a million lines, so the fold gets only those that can bear on these answers. */
async function outputsOf(
  store: JournalStore,
  ids: readonly number[],
): Promise<StudyResult['outputs']> {
  const lines: string[] = [];
  const starts = ids.map((id) => `${ANSWER_START}${id},`);
  await eachLine(store, (text) => {
    const isNeeded = text.startsWith(ANSWER_START)
      ? starts.some((start) => text.startsWith(start))
      : !text.startsWith('{"checkpoint"');
    if (isNeeded) lines.push(text);
  });
  if (!lines.some((text) => text.includes('"outputs"'))) return undefined;
  const few = { readJournal: () => lines };
  for await (const row of (await Surveyed.of(few)).rows(few)) {
    const outputs = Object.entries(row.outputs).filter(([, value]) => Number.isFinite(value));
    if (outputs.length > 0 && row.ids.some((id) => ids.includes(id)))
      return Object.fromEntries(outputs);
  }
  return undefined;
}

/** Gives the state's result the outputs that the journal has for its point. */
export async function withOutputs(
  store: JournalStore,
  state: Machine,
  found: StudyResult = result(state),
): Promise<StudyResult> {
  const outputs = found.x && (await outputsOf(store, idsAt(state, found.x)));
  return outputs ? Object.assign(found, { outputs }) : found;
}

/** `replay`, with the result as a study gives it. The journal is read twice. */
export async function replayStudy(
  journal: () => Iterable<string>,
  until?: number,
): Promise<Pick<Replay, 'entries' | 'reason'> & { spec: CheckedSpec; result: StudyResult }> {
  const replayed = replay(journal(), { until });
  const state = machineOf(replayed.state);
  const found = await withOutputs({ readJournal: journal }, state, replayed.result);
  return { ...replayed, spec: state.spec, result: found };
}
