// When the best value was found, and how often restarts have come to it again.
import type { Vector } from '../../../numerics/algebra/vector';
import { signed, type Machine } from '../../state';
import { ELSEWHERE, REAL_GAIN, ROUNDING } from '../constants';
import { distanceBetween, unitsOf } from '../origins/ranges';
import type { Vertex } from '../local/probe';
import { isNearZero, negligibleGain } from '../local/progress';
import type { AdaptiveState, Campaign } from './state';

export interface Found {
  /** The objective call by which the best value was reached, up to gains too small to count. 0 for a known point. */
  atCall: number;
  /** How many restarts from elsewhere have come to it since. */
  confirmations: number;
}

/** Whether the value is all but zero beside the first ones, so that none of its digits count. */
function isVanishing({ options: { tolerance }, search }: AdaptiveState, value: number): boolean {
  return isNearZero(tolerance * tolerance, value, search.spread, 0);
}

/** Whether `one` is lower than `other` by enough to count. */
export function isClearlyLower(state: AdaptiveState, one: Vertex, other: Vertex): boolean {
  const { tolerance } = state.options;
  const { spread } = state.search;
  if (one.f >= other.f - REAL_GAIN * negligibleGain(tolerance, one.f, spread)) return false;
  // Near zero every further digit would count as a large gain.
  const size = Math.max(Math.abs(one.f), Math.abs(other.f));
  if (!isNearZero(tolerance, size, spread, 0)) return true;
  const distance = distanceBetween(state, one.x, other.x, unitsOf(state));
  return !isVanishing(state, size) && !isNearZero(tolerance, size, spread, 1e-3 * distance);
}

export function recordOf(state: AdaptiveState): Campaign['record'] {
  const { best, search, counters } = state;
  const { record } = search;
  if (best === null || best.f === record?.f) return record;
  const { x, f } = best;
  const isNew = record === null || isClearlyLower(state, best, { x: record.x, f: record.level });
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
  const isTie =
    record.f - f <= ROUNDING * Math.abs(f) || isVanishing(state, Math.abs(f) + Math.abs(record.f));
  const { target } = state.options;
  if (f >= record.f || !isTie || (target !== undefined && f <= signed(state, target))) return false;
  const then = { ...state, best: { ...best, x: record.x } };
  return (
    !isClearlyLower(then, { x: [...x], f }, record) &&
    distanceBetween(state, x, record.x, unitsOf(then)) > ELSEWHERE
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
