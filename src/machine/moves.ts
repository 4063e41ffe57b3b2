import type * as z from 'zod/mini';
import type { StopReason } from './protocol';
import type { Machine } from './state';

/** A strategy: it turns settled trials into new ones. */
export interface Moves<Search extends object> {
  /** Raise it whenever the same answers would lead to other requests, or `Search` changes form. */
  revision: number;
  /** Checks a stored `search`. */
  schema: z.ZodMiniType<Search>;
  /** Checks what the moves have noted on a stored state's trials. */
  holdsTogether?(state: Machine<Search>): boolean;
  /** The values of `phase`. A run begins in `start`, and goes on in `handover` when taken over. */
  phases: readonly string[];
  createSearch(state: Machine): Search;
  /** A copy of all that the moves change in place, if that is more than the top level. */
  copySearch?(search: Search): Search;
  /** Goes on until some trial needs a request, and sets `ijk`. Or it says why the run ends. */
  proceed(state: Machine<Search>): StopReason | null;
  /** Requests of any kind that the pass may still make. */
  allowance?(state: Machine<Search>): number;
  /** Called with trials pending when the allowance is spent. */
  interrupt?(state: Machine<Search>): StopReason | null;
}
