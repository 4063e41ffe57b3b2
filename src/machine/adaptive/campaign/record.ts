// When the best value was found, and how often restarts have come to it again.
import type { Vector } from '../../../numerics/algebra/vector';
import type { Machine } from '../../state';
import { ELSEWHERE, REAL_GAIN, ROUNDING } from '../constants';
import { distanceBetween, unitsOf } from '../origins/ranges';
import { isNearZero, negligibleGain } from '../local/progress';
import type { AdaptiveState, Campaign } from './state';

export interface Found {
  /** The objective call by which the best value was reached, up to gains too small to count. 0 for a known point. */
  atCall: number;
  /** How many restarts from elsewhere have come to it since. */
  confirmations: number;
}

/** Whether `value` is lower than `other` by enough to count, at a point `distance` away. */
export function isClearlyLower(
  { options: { tolerance }, search: { spread } }: AdaptiveState,
  value: number,
  other: number,
  distance = 0,
): boolean {
  // Near zero every further digit would count as a large gain.
  if (isNearZero(tolerance, other, spread, 1e-3 * distance) && value >= -Math.abs(other))
    return false;
  return value < other - REAL_GAIN * negligibleGain(tolerance, value, spread);
}

export function recordOf(state: AdaptiveState): Campaign['record'] {
  const { best, search, counters } = state;
  const { record } = search;
  if (best === null || best.f === record?.f) return record;
  const { x, f } = best;
  const isNew = record === null || isClearlyLower(state, f, record.level);
  return isNew ? { x, f, level: f, call: counters.objective } : { ...record, x, f };
}

const hasOneBest = ({ options, spec }: Machine): boolean =>
  options.strategy === 'adaptive' && !options.noise && !spec.objectives;

/**
 * Whether the point is another minimum that is lower only by rounding, as a mirror image can be. It
 * is held against the last round's best, so that the order of a round's answers does not matter.
 */
export function isTieElsewhere(machine: Machine, x: Vector, f: number): boolean {
  const state = machine as AdaptiveState;
  const { best } = state;
  const record = best && hasOneBest(state) ? state.search.record : null;
  if (!best || !record || best.f > record.f) return false;
  if (f >= record.f || record.f - f > ROUNDING * Math.abs(f)) return false;
  const units = unitsOf({ ...state, best: { ...best, x: record.x } });
  return (
    !isClearlyLower(state, f, record.f) && distanceBetween(state, x, record.x, units) > ELSEWHERE
  );
}

/** Undefined where there is no one best value, or the run has not seen it found. */
export function foundIn(machine: Machine): Found | undefined {
  if (!hasOneBest(machine)) return undefined;
  const state = machine as AdaptiveState;
  const call = recordOf(state)?.call ?? null;
  if (call === null) return undefined;
  // A pass that is gaining has yet to be reviewed.
  const { gainedAt, confirmations } = state.search;
  return { atCall: call, confirmations: call > gainedAt.calls ? 0 : confirmations };
}
