import { sumOfSquares } from '../../problem/goal';
import type { CheckedSpec } from '../../problem/spec';
import type { Limits, Reading } from '../../problem/types';
import { signed } from '../state';
import { excessOf, type Measure, type Outcome } from '../trial';

/** One end of an equality's band, drawn in where rounding would leave it past the tolerance. */
function bandEnd(equals: number, offset: number): number {
  const end = equals + offset;
  if (Math.abs(end - equals) <= Math.abs(offset)) return end + 0;
  return Number.isFinite(end) ? end - Math.sign(offset) * Math.abs(end) * 1.2e-16 + 0 : equals;
}

const SIDES = ['min', 'max'] as const;

function fixedSides({ min, max, equals, tolerance = 0 }: Limits): { min: number; max: number } {
  if (equals === undefined) return { min: min ?? -Infinity, max: max ?? Infinity };
  return { min: bandEnd(equals, -tolerance), max: bandEnd(equals, tolerance) };
}

/** A reading with the limits that hold for it, or null if it is NaN or otherwise unusable. */
export function measure(limits: Limits, reading: Reading): Measure | null {
  const moving: Exclude<Reading, number> =
    typeof reading === 'number' ? { value: reading } : reading;
  const fixed = fixedSides(limits);
  const [min, max] = [moving.min ?? fixed.min, moving.max ?? fixed.max];
  if (!(min < Infinity && max > -Infinity && Number.isFinite(moving.value))) return null;
  const measured: Measure = {
    value: moving.value + 0,
    min: min === -Infinity ? null : min + 0,
    max: max === Infinity ? null : max + 0,
  };
  if (moving.min === fixed.min || moving.max === fixed.max)
    measured.own = SIDES.filter((side) => moving[side] === fixed[side]);
  return measured;
}

/**
 * The reading of a costly constraint at a point that a cheap one has ruled out. With no limit on either
 * side it says nothing, so the point is judged, and the search learns, by those that were computed.
 */
export const NOT_MEASURED: Reading = Object.freeze({ value: 0, min: -Infinity, max: Infinity });

export function isNotMeasured(reading: Reading): boolean {
  if (typeof reading === 'number') return false;
  return reading.value === 0 && reading.min === -Infinity && reading.max === Infinity;
}

/** The inverse of `measure`: the value with only those limits that it brought itself. */
export function readingOf(limits: Limits, { value, min, max, own }: Measure): Reading {
  const fixed = fixedSides(limits);
  const held = { min: min ?? -Infinity, max: max ?? Infinity };
  const moving = SIDES.filter((side) => held[side] !== fixed[side] || own?.includes(side));
  if (moving.length === 0) return value;
  return { value, ...Object.fromEntries(moving.map((side) => [side, held[side]])) };
}

/** A measure for each constraint, or why the point counts as failed. */
export function readMeasures(spec: CheckedSpec, readings: readonly Reading[]): Measure[] | string {
  const measures: Measure[] = [];
  for (const [index, limits] of spec.constraints.entries()) {
    const measured = measure(limits, readings[index]);
    if (measured === null) return `the constraint "${limits.name}" is NaN or infinite`;
    measures.push(measured);
  }
  return measures;
}

/** The objective in any of the forms that an answer or an observation gives it. */
export interface Returned {
  value?: number;
  objective?: number;
  residuals?: ArrayLike<number>;
  objectives?: ArrayLike<number>;
}

/** The value to minimize with its parts, or why the point counts as failed. */
export function readValue(
  state: { spec: CheckedSpec },
  returned: Returned,
): Pick<Outcome, 'f' | 'parts'> | string {
  const { objectives, residuals } = state.spec;
  if (objectives) {
    const parts = objectives.map((_, k) => signed(state, returned.objectives?.[k] ?? NaN, k));
    const wrong = parts.findIndex((part) => !Number.isFinite(part));
    if (wrong < 0) return { f: parts[0], parts };
    return `the objective "${objectives[wrong].name}" is ${signed(state, parts[wrong], wrong)}`;
  }
  const parts = residuals && returned.residuals && Array.from(returned.residuals, (r) => r + 0);
  const value = parts ? sumOfSquares(parts) : (returned.objective ?? returned.value ?? NaN);
  if (Number.isFinite(value)) return { f: signed(state, value), parts: parts ?? null };
  return `the ${parts ? 'sum of the squared residuals' : 'objective'} is ${value}`;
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
