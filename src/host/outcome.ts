import type { EvopState } from '../machine/protocol';
import { result, type Result } from '../machine/result';

export interface RunResult extends Result {
  /** The state to resume or extend from. It is not enumerable, so logs and JSON leave it out. */
  readonly state: EvopState;
}

const INTERRUPTIONS = { aborted: 'The run was interrupted.', deadline: 'The time limit passed.' };

/** The result with its state. `interruption` says why a host stopped a run that is not finished. */
export function outcomeOf(
  state: EvopState,
  interruption: keyof typeof INTERRUPTIONS | null,
): RunResult {
  const outcome = result(state);
  if (outcome.status === 'running' && interruption !== null) {
    outcome.status = interruption;
    outcome.message = `${INTERRUPTIONS[interruption]} Resume it to go on from where it stopped.`;
  }
  return Object.defineProperty(outcome, 'state', { value: state }) as RunResult;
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
