import type { Evaluation, EvopState } from '../machine/protocol';
import { result, type Result, type ResultFor } from '../machine/results/result';
import type { AnyVariable, DeclaredVariable } from '../problem/types';
import type { InterruptionKind } from './interruption';

export interface RunResult extends Result {
  /** The state to resume or extend from. It is not enumerable, so logs and JSON leave it out. */
  readonly state: EvopState;
  /**
   * Only if the store hung past an abort or a deadline: the answers that it may lack.
   * The result and its state have them.
   */
  unsaved?: Evaluation[];
}

/** The result for variables of this kind. With categories, `values` holds labels too. */
export type ResultOf<Kind extends DeclaredVariable = AnyVariable> = ResultFor<Kind, RunResult>;

export const INTERRUPTIONS = {
  aborted: 'The run was interrupted.',
  deadline: 'The time limit passed.',
};

/** The result with its state. `interruption` says why a host stopped a run that is not finished. */
export function outcomeOf(state: EvopState, interruption: InterruptionKind | null): RunResult {
  const outcome = result(state);
  if (outcome.status === 'running' && interruption !== null) {
    outcome.status = interruption;
    outcome.message = `${INTERRUPTIONS[interruption]} Resume it to go on from where it stopped.`;
  }
  return Object.defineProperty(outcome, 'state', { value: state }) as RunResult;
}

/** The result of a run whose store was given up on. `lack` says what the store is without. */
export function withUnsaved(outcome: RunResult, unsaved: Evaluation[], lack: string): RunResult {
  outcome.message += ` The store did not answer in time, so ${lack}.`;
  return Object.assign(outcome, { unsaved });
}

declare module '../problem/errors' {
  interface EvopError {
    /** If the error stopped `minimize` or `minimizeAsync`: the state that the run had reached. */
    readonly state?: EvopState;
  }
}

/** Gives an error that stops a run the state it had reached, so that no evaluation is lost with it. */
export function withState(error: unknown, state: EvopState): unknown {
  if (error instanceof Error)
    Reflect.defineProperty(error, 'state', { value: state, configurable: true });
  return error;
}
