// How alike a function's values are at two points: Matérn 5/2 along the ordered coordinates, times
// a constant factor for each category that differs.
import { exponential } from '../portable';
import type { Vector } from '../algebra/vector';

export interface Kernel {
  /** The first coordinates are ordered. The rest are categories, which are the same or not. */
  ordered: number;
  /** For each coordinate, the weight of its squared difference, or of its being different. */
  weights: Vector;
  /** The variance of the part in which all coordinates act together. */
  signal: number;
  /** The variance of each category's own effect. */
  effect: number;
  /** The variance of what belongs to one point alone, and that of one reading. */
  roughness: number;
  noise: number;
}

/** The variance of the function's overall level. Values are scaled to a spread of about 1. */
const LEVEL = 1;

/** A covariance in its parts. */
export interface Likeness {
  joint: number;
  /** The derivative of `joint` by the weighted squared distance. */
  slope: number;
  /** How many categories are the same. */
  shared: number;
  isSame: boolean;
}

export const blankLikeness = (): Likeness => ({ joint: 0.5, slope: 0.5, shared: 0, isSame: false });

const scratch = blankLikeness();

/** The covariance of the true values at two points. Its parts are left in `parts`. */
export function covariance(kernel: Kernel, a: Vector, b: Vector, parts = scratch): number {
  const { ordered, weights } = kernel;
  let squares = 0;
  let apart = 0;
  let shared = 0;
  for (let i = 0; i < ordered; i++) squares += weights[i] * (a[i] - b[i]) * (a[i] - b[i]);
  for (let i = ordered; i < a.length; i++) {
    if (a[i] === b[i]) shared++;
    else apart += weights[i];
  }
  const reach = Math.sqrt(5 * squares);
  const decay = kernel.signal * exponential(-reach - apart);
  parts.joint = decay * (1 + reach + (reach * reach) / 3);
  parts.slope = (-5 / 6) * decay * (1 + reach);
  parts.shared = shared;
  parts.isSame = squares + apart === 0;
  return LEVEL + parts.joint + kernel.effect * shared + (parts.isSame ? kernel.roughness : 0);
}
