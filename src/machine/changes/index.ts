// Changing a run from outside. Each function is pure, like `step`.
import type { DeclaredProblem } from '../../problem/forms';
import type { Observation } from '../../problem/types';
import type { AnyEvaluation, EvopState } from '../protocol';
import { checkState, update } from '../step';
import {
  amendment,
  changeInPlace,
  changesNothing,
  observation,
  otherPoint,
  revision,
  skipping,
} from './change';
import type { Change } from './change';
import { stepAtInPlace } from './elsewhere';

type WithoutId<Each> = Each extends unknown ? Omit<Each, 'id'> & { id?: number } : never;

/** An evaluation, whose id may be left out, or what an observation reports. */
export type Correction = WithoutId<AnyEvaluation> | Omit<Observation, 'x'>;

function changed(state: EvopState, change: Change): EvopState {
  const machine = checkState(state);
  if (changesNothing(machine, change)) return state;
  return update(machine, (copy) => changeInPlace(copy, change));
}

/** The state with these points from elsewhere. They count toward no budget and no counter. */
export function observe(state: EvopState, observations: readonly Observation[]): EvopState {
  return changed(state, observation(checkState(state), observations));
}

/** The state with an earlier answer or known point corrected, or withdrawn by null. Its call stays spent. */
export function amend(state: EvopState, id: number, evaluation: Correction | null): EvopState {
  return changed(state, amendment(checkState(state), id, evaluation));
}

/** The state under new ranges, values or limits for the same variables and constraints. */
export function revise(state: EvopState, problem: DeclaredProblem): EvopState {
  return changed(state, revision(checkState(state), problem));
}

/** The state without its failed answers, which then count against neither a point nor a budget. */
export function retryFailed(state: EvopState): EvopState {
  return changed(state, { retryFailed: true });
}

/** The state without this pending request, which was not done. That costs nothing and teaches nothing. */
export function skip(state: EvopState, id: number): EvopState {
  return changed(state, skipping(checkState(state), id));
}

/** `step` for one answer that was found at `x`, in place of the point that its request named. */
export function stepAt(
  state: EvopState,
  evaluation: AnyEvaluation,
  x: readonly number[],
): EvopState {
  const at = otherPoint(checkState(state), evaluation, x);
  return update(checkState(state), (copy) => stepAtInPlace(copy, evaluation, at));
}
