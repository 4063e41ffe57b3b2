import type { Limits, Reading } from '../problem/types';
import { excessOf, type Measure } from './trial';

/** One end of an equality's band, drawn in where rounding would leave it past the tolerance. */
function bandEnd(equals: number, offset: number): number {
  const end = equals + offset;
  if (Math.abs(end - equals) <= Math.abs(offset)) return end + 0;
  return Number.isFinite(end) ? end - Math.sign(offset) * Math.abs(end) * 1.2e-16 + 0 : equals;
}

/** A reading with the limits that hold for it, or null if it is NaN or otherwise unusable. */
export function measure(limits: Limits, reading: Reading): Measure | null {
  const moving: Exclude<Reading, number> =
    typeof reading === 'number' ? { value: reading } : reading;
  const { equals, tolerance = 0 } = limits;
  const min = moving.min ?? (equals === undefined ? limits.min : bandEnd(equals, -tolerance));
  const max = moving.max ?? (equals === undefined ? limits.max : bandEnd(equals, tolerance));
  const usable = (min ?? 0) < Infinity && (max ?? 0) > -Infinity && Number.isFinite(moving.value);
  if (!usable) return null;
  return {
    value: moving.value + 0,
    min: min === undefined || min === -Infinity ? null : min + 0,
    max: max === undefined || max === Infinity ? null : max + 0,
  };
}

/** Ranks infeasible points: fewer broken constraints first, then the smaller excess. */
export function violationOf(measures: readonly Measure[]): number {
  let broken = 0;
  let total = 0;
  for (const each of measures) {
    const excess = excessOf(each);
    if (excess > 0) broken++;
    total += excess;
  }
  return broken + Math.min(total, 1e300) / (1 + Math.min(total, 1e300));
}
