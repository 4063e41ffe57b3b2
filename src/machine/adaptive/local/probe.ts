// An observation as a local search sees it: one value to lower, and margins to keep above zero.
import * as z from 'zod/mini';
import { dot, type Vector } from '../../../numerics/algebra/vector';
import { clamp } from '../../../problem/variables/domain';
import { OPEN } from '../../../problem/limits';
import { number, numbers } from '../../schemas';
import { outcomeSchema, type Outcome, type Setting } from '../../trial';

/** Turns several objectives into one: their weighted sum, or the squared shortfalls from a target. */
export const goalSchema = z.object({ weights: numbers, target: z.nullable(numbers) });
export type Goal = z.infer<typeof goalSchema>;

export const vertexSchema = z.object({ x: numbers, f: number });
export type Vertex = z.infer<typeof vertexSchema>;

export const probeSchema = z.object({
  x: numbers,
  verdict: outcomeSchema.shape.verdict,
  /**
   * The distance above the lower limit and below the upper one: for each constraint, then each
   * variable under moving bounds. Empty if they are not known.
   */
  margins: numbers,
  f: z.nullable(number),
  residuals: z.nullable(numbers),
});
export type Probe = z.infer<typeof probeSchema>;

/** The margin of a side that has no limit, or whose value is not known. */
export const UNLIMITED = OPEN;

function marginsOf({ spec }: Setting, { x, measures, box }: Outcome): number[] {
  const margins: number[] = [];
  if (measures.length < spec.constraints.length) return margins;
  const add = (value: number, min: number | null, max: number | null): void => {
    margins.push(min === null ? UNLIMITED : clamp(value - min, -OPEN, UNLIMITED) + 0);
    margins.push(max === null ? UNLIMITED : clamp(max - value, -OPEN, UNLIMITED) + 0);
  };
  for (const { value, min, max } of measures) add(value, min, max);
  if (spec.movingBounds) x.forEach((value, i) => add(value, box && box.min[i], box && box.max[i]));
  return margins;
}

/**
 * A point that one constraint rules out may have no reading for the others. It is taken to stand
 * as `known` does there.
 */
export function marginsBeside(margins: Vector, known: Vector): Vector {
  const isWhole = margins.every((margin, side) => margin < UNLIMITED || !(known[side] < UNLIMITED));
  return isWhole ? margins : margins.map((own, side) => (own < UNLIMITED ? own : known[side]));
}

export function valueFor({ weights, target }: Goal, parts: Vector): number {
  const shortfalls = target?.map((aim, k) => weights[k] * Math.max(0, parts[k] - aim));
  return clamp(shortfalls ? dot(shortfalls, shortfalls) : dot(weights, parts), -OPEN, OPEN) + 0;
}

export function probeOf(setting: Setting, outcome: Outcome, goal: Goal | null): Probe {
  const { x, verdict, f, parts } = outcome;
  return {
    x,
    verdict,
    margins: marginsOf(setting, outcome),
    f: goal && parts ? valueFor(goal, parts) : f,
    residuals: setting.spec.residuals ? parts : null,
  };
}

/** A point of which nothing is known yet. */
export function blankProbe(x: number[]): Probe {
  return { x, verdict: 'unchecked', margins: [], f: null, residuals: null };
}

/** The most margin to aim for on a side: a little less than halfway to the opposite one. */
export function roomOn(margins: readonly number[], side: number): number {
  return 0.4 * Math.max(0, margins[side] + margins[side ^ 1]);
}

/** The sides of the moving bounds that the point lies on, where they are tighter than its own. */
export function sidesHit({ spec, box }: Setting, { x, margins }: Probe): number[] {
  if (!spec.movingBounds) return [];
  const first = 2 * spec.constraints.length;
  return x.flatMap((value, i) => [
    ...(margins[first + 2 * i] <= 0 && value > box.min[i] ? [first + 2 * i] : []),
    ...(margins[first + 2 * i + 1] <= 0 && value < box.max[i] ? [first + 2 * i + 1] : []),
  ]);
}

/** The sides that may be worth a model. A moving bound is one only once it has been hit. */
export function sidesOf({ spec }: Setting, { margins }: Probe, hit: readonly number[]): number[] {
  const first = 2 * spec.constraints.length;
  const sides: number[] = [];
  for (let side = 0; side < margins.length; side++) {
    if (margins[side] < UNLIMITED && (side < first || hit.includes(side))) sides.push(side);
  }
  return sides;
}
