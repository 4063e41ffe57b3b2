import type { CheckedOptions } from '../problem/options';
import type { CheckedSpec } from '../problem/spec';
import type { Box } from '../problem/types';
import type { Counters, EvopState, Failure, Request, RestartRow, StopReason } from './protocol';
import type { Measure, Trial } from './trial';

export const FINISHED = 9;

/** The best feasible point so far. `f` is negated when maximizing, as everywhere inside. */
export interface Incumbent {
  id: number;
  x: number[];
  f: number;
  box: Box | null;
  measures: Measure[];
}

/** The point that came nearest to being feasible, kept to explain a run that found none. */
export interface NearMiss {
  id: number;
  x: number[];
  measures: Measure[];
  violation: number;
}

/**
 * The state as the machine sees it. Phases assign to its fields and to those of `search`, and
 * replace anything deeper instead of changing it. That is what lets `step` copy so little.
 */
export interface Machine<Search extends object = object> extends EvopState {
  ijk: number;
  H: number[][];
  FF: number[];
  centroid: number[];
  counters: Counters;
  requests: Request[];
  phase: string;
  stop: StopReason | null;
  ier: number | null;
  spec: CheckedSpec;
  options: CheckedOptions;
  /** The variables' own bounds. */
  box: Box;
  random: number[];
  /** The points that the phase is waiting for. */
  trials: Trial[];
  nextId: number;
  points: number;
  best: Incumbent | null;
  nearMiss: NearMiss | null;
  firstFailure: Failure | null;
  /** The number of the pass under way, and the counters when it began. */
  restart: number;
  passStart: Counters;
  restarts: RestartRow[];
  /** The strategy's own memory. */
  search: Search;
}

/** The one place where the public view of a state becomes the machine's. */
export function machineOf(state: EvopState): Machine {
  return state as Machine;
}

/** Turns a user's objective value into the minimized one, and back. */
export function signed(state: Machine, value: number): number {
  return state.spec.sense === 'maximize' ? 0 - value : value + 0;
}
