import { snap } from '../problem/domain';
import type { Box } from '../problem/types';
import type { Request } from './protocol';
import type { Machine } from './state';

/** A constraint's value with the limits that hold at its point. */
export interface Measure {
  value: number;
  min: number | null;
  max: number | null;
}

/** `outside` its moving bounds, `infeasible` by a constraint, or `failed` to evaluate. */
export type Verdict = 'feasible' | 'outside' | 'infeasible' | 'failed';

/**
 * A point on its way through bounds, constraints and objective, in that order. It leaves at the
 * first one it fails, which is why no phase can ask for the objective at an infeasible point.
 */
export interface Trial {
  /** Where the phase aimed, before rounding and bounds. */
  aim: number[];
  /** What the host sees. */
  x: number[];
  /** The request it needs next, or null when it is settled. */
  needs: Request['kind'] | null;
  /** The last kind of request that the phase wants made. */
  depth: Request['kind'];
  centroid: boolean;
  /** How often it was moved back inside its moving bounds. */
  pullbacks: number;
  /** The id of its pending request. */
  id: number | null;
  verdict: Verdict;
  box: Box | null;
  measures: Measure[];
  f: number | null;
}

/** The request that follows `passed` for this trial. */
export function nextNeed(
  state: Machine,
  trial: Trial,
  passed: Request['kind'] | null,
): Request['kind'] | null {
  if (passed === null && state.spec.movingBounds) return 'bounds';
  if (trial.depth === 'bounds') return null;
  if (passed !== 'constraints' && state.spec.constraints.length > 0) return 'constraints';
  return trial.depth === 'objective' && trial.f === null ? 'objective' : null;
}

/** A trial at the allowed point nearest to `aim`. */
export function propose(state: Machine, aim: number[], depth: Request['kind']): Trial {
  const trial: Trial = {
    aim,
    x: snap(state.spec.variables, state.box, aim),
    needs: null,
    depth,
    centroid: false,
    pullbacks: 0,
    id: null,
    verdict: 'feasible',
    box: null,
    measures: [],
    f: null,
  };
  trial.needs = nextNeed(state, trial, null);
  return trial;
}

/** Sends a trial that passed its constraints on to the objective. */
export function promote(state: Machine, trial: Trial): Trial {
  const promoted: Trial = { ...trial, depth: 'objective' };
  if (trial.verdict === 'feasible') promoted.needs = nextNeed(state, promoted, 'constraints');
  return promoted;
}

/** The objective at a feasible trial, or null if it has none that counts. */
export function valueOf(trial: Trial): number | null {
  return trial.verdict === 'feasible' ? trial.f : null;
}

/** How far the value lies outside its limits: 0 if it is inside. */
export function excessOf({ value, min, max }: Measure): number {
  if (min !== null && value < min) return min - value;
  return max !== null && value > max ? value - max : 0;
}
