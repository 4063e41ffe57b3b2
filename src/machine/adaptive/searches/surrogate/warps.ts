// A few extreme values would flatten all the rest in a model, so they are drawn in first.
import { exponential, logarithm } from '../../../../numerics/portable';
import type { Vector } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';

/** `shrinking` is the logarithm of the factor by which `to` shortens a small step. */
export type Warp = Record<'to' | 'from' | 'shrinking', (value: number) => number>;

export const HUGE = 1e300;
/** The share of an objective's values that is left as it is. */
const KNEE = 0.7;

/** Linear from `low` to `high`, and logarithmic beyond, on the scale of `rise`. */
function linearWithin(low: number, high: number, rise: number): Warp {
  const beyond = (value: number, bend: (share: number) => number): number => {
    if (value > high) return high + rise * bend((value - high) / rise);
    return value < low ? low - rise * bend((low - value) / rise) : value;
  };
  const bounded = (value: number): number => clamp(value, -HUGE, HUGE);
  return {
    to: (value) => bounded(beyond(value, (share) => logarithm(1 + Math.min(HUGE, share)))),
    from: (value) => bounded(beyond(value, (share) => exponential(Math.min(share, 700)) - 1)),
    shrinking: (value) => logarithm(1 + clamp(Math.max(value - high, low - value) / rise, 0, HUGE)),
  };
}

export const NO_WARP = linearWithin(-Infinity, Infinity, 1);

function quantilesOf(values: Vector): (share: number) => number {
  const sorted = Float64Array.from(values, (value) => clamp(value, -HUGE, HUGE)).sort();
  return (share) => sorted[Math.ceil(share * (sorted.length - 1))];
}

/** Leaves the lower values as they are, and at least those up to `kept`. */
export function warpAbove(values: Vector, kept: number): Warp {
  const at = quantilesOf(values);
  const rise = Math.max(at(KNEE), Math.min(kept, HUGE)) - at(0) || at(1) - at(0) || HUGE;
  return linearWithin(-Infinity, at(0) + rise, rise);
}

/** Leaves the bulk of the values as it is, on both sides of the median. */
export function warpAround(values: Vector): Warp {
  const centre = quantilesOf(values)(0.5);
  const reach = 3 * quantilesOf(values.map((value) => Math.abs(value - centre)))(0.8) || HUGE;
  return linearWithin(centre - reach, centre + reach, reach);
}
