import type { Correction } from '../machine/changes';
import {
  amendment,
  observation,
  otherPoint,
  revision,
  skipping,
  type Change,
} from '../machine/changes/change';
import { checkEvaluations } from '../machine/answers/check-evaluation';
import { checkObservations } from '../machine/answers/check-observations';
import { checkExtension, type Extension } from '../machine/changes/extend';
import type { AnyEvaluation, Evaluation, EvopState } from '../machine/protocol';
import { requestFor } from '../machine/advance';
import type { Machine } from '../machine/state';
import { checkState } from '../machine/step';
import { movesOf } from '../machine/strategies';
import type { Trial } from '../machine/trial';
import { EvopError } from '../problem/errors';
import type { DeclaredProblem } from '../problem/forms';
import { LIMITS } from '../problem/limits';
import type { Formulas } from '../problem/outputs';
import type { Observation } from '../problem/types';
import { encodeChange } from './change-json';
import { writeCheckpoint } from './checkpoint';
import { encodeEvaluation, spelt } from './evaluation-json';
import { sealed } from './seal';

export const JOURNAL_VERSION = 3;

/** A line from which replay can go on without the lines before it. */
export function checkpointLine(state: Machine): string {
  return `{"checkpoint":${writeCheckpoint(state)}}`;
}

/** A line that could not be read again is never written. */
function withinLimit(line: string, field: string): string {
  if (line.length <= LIMITS.journalLineLength) return line;
  throw new EvopError(
    'too-large',
    field,
    'are too many for one line of the journal. Add them in parts.',
  );
}

/** The header of a run that `init` has just begun, with these known points. */
export function headerLine(
  state: Machine,
  given: readonly Observation[] = [],
  formulas?: Formulas,
): string {
  const { spec, options } = state;
  const known = checkObservations(spec, given, 'options.known').map(spelt);
  const head = {
    format: 'evop-journal',
    version: JOURNAL_VERSION,
    revision: movesOf(state).revision,
  };
  return withinLimit(
    sealed({ ...head, spec, options, formulas, ...(known.length > 0 && { known }) }),
    'options.known',
  );
}

/** The first lines of a journal: the header, and a checkpoint if the run is already under way. */
export function journalStart(state: EvopState): string[] {
  const machine = checkState(state);
  const { counters, changes } = machine;
  const isUnderWay = counters.bounds + counters.constraints + counters.objective + changes > 0;
  return [headerLine(machine), ...(isUnderWay ? [checkpointLine(machine)] : [])];
}

/**
 * The line for an answer to one of the state's pending requests. Write it before `step`, or, with
 * the point `x` at which it was found, before `stepAt`.
 */
export function journalAnswer(
  state: EvopState,
  evaluation: AnyEvaluation,
  x?: readonly number[],
): string;
// Once more, since `Parameters` reads the last signature.
export function journalAnswer(state: EvopState, evaluation: Evaluation): string;
export function journalAnswer(
  state: EvopState,
  evaluation: AnyEvaluation,
  x?: readonly number[],
): string {
  return answerLine(checkState(state), evaluation, x);
}

/** `ahead` if its request was made for it, before the rest of its round was in. */
export function answerLine(
  machine: Machine,
  evaluation: AnyEvaluation,
  x?: readonly number[],
  ahead?: true,
): string {
  checkEvaluations(machine, [evaluation]);
  const at = x && otherPoint(machine, evaluation, x);
  const isOwn = ({ id }: { id: number | null }): boolean => id === evaluation.id;
  // A request that the end of the run cancelled lives on in its trial.
  const trial = machine.trials.find(isOwn) as Trial;
  const request = machine.requests.find(isOwn) ?? requestFor(machine, trial);
  return sealed({
    request: at ? { ...request, x: at } : request,
    ...(at && { asked: request.x }),
    answer: encodeEvaluation(request.kind, evaluation),
    restart: machine.restart,
    ahead,
    trial: trial.number || request.id,
  });
}

/** The line for a call of `extend`. */
export function journalExtension(extension: Extension): string {
  return sealed({ extend: checkExtension(extension) });
}

export function changeLine(change: Change): string {
  return withinLimit(sealed(encodeChange(change)), 'observations');
}

/** The line for a call of `observe` on this state. */
export function journalObservations(
  state: EvopState,
  observations: readonly Observation[],
): string {
  return changeLine(observation(checkState(state), observations));
}

/** The line for a call of `amend` on this state. */
export function journalAmendment(
  state: EvopState,
  id: number,
  evaluation: Correction | null,
): string {
  return changeLine(amendment(checkState(state), id, evaluation));
}

/** The line for a call of `revise` on this state. */
export function journalRevision(state: EvopState, problem: DeclaredProblem): string {
  return changeLine(revision(checkState(state), problem));
}

/** The line for a call of `skip` on this state. */
export function journalSkip(state: EvopState, id: number): string {
  return changeLine(skipping(checkState(state), id));
}

/** The line for a call of `retryFailed`. */
export function journalRetry(): string {
  return changeLine({ retryFailed: true });
}
