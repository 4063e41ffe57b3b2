import type { StopReason } from './protocol';
import type { Machine } from './state';
import type { Trial } from './trial';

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

/**
 * A strategy: its phases and the memory that they share. A run begins in the phase `start`, and one
 * taken over from another revision goes on in `handover`.
 */
export interface Moves<Search extends object> {
  /** Raise it whenever the same answers would lead to other requests, or `Search` changes form. */
  revision: number;
  phases: Record<string, Phase<Search>>;
  createSearch(state: Machine): Search;
  /** Requests of any kind that the pass may still make. */
  allowance?(state: Machine<Search>): number;
  /** Called with trials pending when the allowance is spent. */
  interrupt?(state: Machine<Search>): string | { stop: StopReason };
}
