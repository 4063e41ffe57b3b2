// The changes that a run takes from outside, as checked data: what a journal's line holds.
import { sameVector } from '../../numerics/algebra/vector';
import { changeOfProblem } from '../../problem/changes/difference';
import { EvopError, quote } from '../../problem/errors';
import { checkRevision } from '../../problem/changes/revision';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation } from '../../problem/types';
import type { Entry } from '../adaptive/archive/archive';
import { advance } from '../advance';
import { checkEvaluations, refuseEvaluation } from '../answers/check-evaluation';
import { checkObservations, checkPoint } from '../answers/check-observations';
import type { AnyEvaluation } from '../protocol';
import type { Machine } from '../state';
import { takeSkip } from '../skipped';
import { advanceIfDue } from '../step';
import { checkCorrection, holdersOf, takeAmendment, type Amendment } from './amend';
import { tidied } from './judge';
import { takeObservations } from './observe';
import { hasFailures, takeRetry } from './retry';
import { takeRevision } from './revise';
import { takeStale } from './stale';

/** `recall` has points that a host found in its journal, and that the state no longer holds. */
export type Change =
  | { observe: Observation[]; firstId: number }
  | (Amendment & { recall: Entry[] })
  | { revise: CheckedSpec; recall: Entry[] }
  | { retryFailed: true }
  | { skip: number; x: number[] }
  | { stale: true };

export function refuseClassic({ options }: Machine, what: string): void {
  if (options.strategy !== 'classic') return;
  const fix = `the classic strategy cannot ${what}. Begin an adaptive run, with this one's points as known.`;
  throw new EvopError('invalid-option', 'options.strategy', fix);
}

// Each of the next four checks a change against the state.

export function observation(state: Machine, observations: unknown): Change {
  const observe = checkObservations(state.spec, observations, 'observations');
  if (observe.length > 0) refuseClassic(state, 'use known points');
  return { observe, firstId: state.nextId };
}

export function amendment(
  state: Machine,
  id: number,
  given: unknown,
  recall: Entry[] = [],
): Change {
  refuseClassic(state, 'take back an answer');
  const { role, holders } = holdersOf(state, id, recall);
  const to = given === null ? null : checkCorrection(state.spec, id, role, given);
  const { x } = (given ?? {}) as { x?: unknown };
  const at = x === undefined ? null : tidied(state, checkPoint(state.spec, x, 'evaluation.x'));
  if (at && !sameVector(at, holders[0].x)) {
    const fix = `is not the point of ${id}, which cannot move. Withdraw it, and add the right one with observe.`;
    refuseEvaluation('evaluation.x', fix);
  }
  return { amend: id, role, to, recall };
}

export function revision(state: Machine, problem: unknown): Change & { revise: CheckedSpec } {
  const revise = checkRevision(state.spec, problem);
  if (revise !== null) refuseClassic(state, 'go on with a changed problem');
  return { revise: revise ?? state.spec, recall: [] };
}

/** `id` is that of a pending request, or the number of an open trial. */
export function skipping(state: Machine, id: number): Change {
  refuseClassic(state, 'skip a point');
  const trial = state.trials.find((each) => each.needs && (each.id === id || each.number === id));
  if (!trial?.number) refuseEvaluation('id', `no pending request has the id ${quote(id)}.`);
  return { skip: trial.number, x: trial.x };
}

export function changesNothing(state: Machine, change: Change): boolean {
  if ('observe' in change) return change.observe.length === 0;
  if ('revise' in change) return changeOfProblem(state.spec, change.revise) === null;
  return 'retryFailed' in change && !hasFailures(state);
}

/** Checks an answer and the point at which it holds. Gives null if that is the one asked for. */
export function otherPoint(
  state: Machine,
  evaluation: AnyEvaluation,
  given: unknown,
): number[] | null {
  checkEvaluations(state, [evaluation]);
  const x = tidied(state, checkPoint(state.spec, given, 'x'));
  const trial = state.trials.find(({ id }) => id === evaluation.id);
  if (trial && sameVector(trial.x, x)) return null;
  refuseClassic(state, 'take an answer at another point');
  if (trial?.needs === 'bounds')
    refuseEvaluation('x', 'must be the point that the bounds were asked at.');
  const flat = state.spec.variables.findIndex(
    (variable, i) => 'scale' in variable && variable.scale === 'log' && x[i] <= 0,
  );
  if (flat >= 0) refuseEvaluation(`x[${flat}]`, 'must be above 0 on a log scale.');
  return x;
}

/** Takes the change in, and makes no request. */
export function takeChange(state: Machine, change: Change): void {
  if ('observe' in change) takeObservations(state, change.observe);
  else if ('amend' in change) takeAmendment(state, change, change.recall);
  else if ('revise' in change) takeRevision(state, change.revise, change.recall);
  else if ('skip' in change) takeSkip(state, change.skip, change.x);
  else if ('stale' in change) takeStale(state);
  else takeRetry(state);
  state.stop = null;
}

/** The whole transition, for a host that owns its state. A finished run goes on if it may. */
export function changeInPlace(state: Machine, change: Change): void {
  if (changesNothing(state, change)) return;
  takeChange(state, change);
  // Like an answer, a skip waits for the rest of its round.
  if ('skip' in change) advanceIfDue(state);
  else advance(state);
}
