import type { StopReason } from '../protocol';
import type { Machine } from '../state';
import type { Trial } from '../trial';

/** What a phase asks for: trials to settle, another phase by name, or the end of the run. */
export type Next = Trial[] | string | { stop: StopReason };

export interface Phase<Search extends object> {
  /** The number that `state.ijk` shows in this phase. */
  ijk: number;
  /** Called on arrival. A phase that stops the run is entered again if the run is extended. */
  enter(state: Machine<Search>): Next;
  /** Called once every trial it asked for is settled. */
  settle?(state: Machine<Search>, trials: Trial[]): Next;
}

/** Does what a phase asked for, and says why the run ends if it does. */
export function follow(state: Machine, next: Next): StopReason | null {
  if (Array.isArray(next)) state.trials = next;
  else if (typeof next === 'string') [state.phase, state.trials] = [next, []];
  else return next.stop;
  return null;
}

export function runPhases<Search extends object>(
  state: Machine<Search>,
  phases: Record<string, Phase<Search>>,
): StopReason | null {
  while (state.trials.every(({ needs }) => needs === null)) {
    const { enter, settle } = phases[state.phase];
    const { trials } = state;
    state.trials = [];
    const stop = follow(state, trials.length > 0 && settle ? settle(state, trials) : enter(state));
    if (stop !== null) return stop;
  }
  state.ijk = phases[state.phase].ijk;
  return null;
}
