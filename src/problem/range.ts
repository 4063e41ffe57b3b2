// The min, max and equals that constraints and linear limits share.
import * as z from 'zod/mini';
import { refuseSpec } from './errors';
import { finiteNumber, lowerSide, shortText, upperSide } from './schema';
import type { Limits } from './types';

type Range = Pick<Limits, 'min' | 'max' | 'equals'>;

export const rangeShape = {
  name: z.optional(shortText),
  min: lowerSide,
  max: upperSide,
  equals: z.optional(finiteNumber),
};

/** The sides that are closed, or else `equals`. */
export function checkRange(given: Range, field: string): Range {
  const { min = -Infinity, max = Infinity, equals } = given;
  if (equals !== undefined) {
    if (given.min !== undefined || given.max !== undefined) {
      refuseSpec(`${field}.equals`, 'cannot stand beside min or max. Keep one or the other.');
    }
    return { equals: equals + 0 };
  }
  if (min > max) {
    refuseSpec(`${field}.min`, `${min} is above max (${max}). Swap them or correct one.`);
  }
  return { ...(min > -Infinity && { min: min + 0 }), ...(max < Infinity && { max: max + 0 }) };
}

/** The default tolerance of `equals` at ordinary sizes, and in the classic strategy at all sizes. */
export const PLAIN_TOLERANCE = 1e-6;

/**
 * A fixed tolerance would swallow a small `equals`. So below 1e-3 the default narrows, without a
 * jump, until from 1e-6 down it is a millionth of the value.
 */
export function defaultTolerance(equals: number): number {
  const size = Math.abs(equals);
  if (size === 0 || size >= 1e-3) return PLAIN_TOLERANCE;
  const narrowed = size * Math.max(size, PLAIN_TOLERANCE);
  return Math.max(Number(narrowed.toPrecision(3)), Number.MIN_VALUE);
}
