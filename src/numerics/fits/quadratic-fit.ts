import { gradientFromBall, type Shape } from '../algebra/shape';
import {
  addOuters,
  factorize,
  halfForm,
  isFiniteTriangle,
  scaledTriangle,
  solveLower,
  solveUpper,
  symmetricTimes,
  zeroTriangle,
  type Triangle,
} from '../algebra/triangle';
import { addScaled, dot, innerProducts, zeros, type Vector } from '../algebra/vector';

/** `value + gradient · z + zᵀ curvature z / 2`. With no curvature it is linear. */
export interface Quadratic {
  value: number;
  gradient: number[];
  curvature: Triangle | null;
}

export type Curved = Quadratic & { curvature: Triangle };

export function valueAt({ value, gradient, curvature }: Quadratic, z: Vector): number {
  return value + dot(gradient, z) + (curvature ? halfForm(curvature, z) : 0);
}

export function gradientAt({ gradient, curvature }: Quadratic, z: Vector): number[] {
  return curvature ? addScaled(symmetricTimes(curvature, z), gradient, 1) : gradient;
}

/** Points round a centre, prepared so that any number of functions can be fitted to them. */
export interface Design {
  size: number;
  offsets: readonly Vector[];
  /** For each point, the gradient of its inner product with an offset. */
  duals: number[][];
  kernelFactor: Triangle;
}

// The expected squared size, over one radius, of each kind of term beside the change in curvature.
const SLOPE = 1e6;
const CUBIC = 1e-4;
const REMAINDER = 1e-7;

/**
 * `balls` are the offsets in the shape's ball coordinates, divided by `radius`. With `noise`, fits
 * smooth over the values instead of passing through them.
 */
export function prepareDesign(
  offsets: readonly Vector[],
  balls: readonly Vector[],
  shape: Shape,
  radius: number,
  noise = 0,
): Design {
  // The centre's own value is as noisy as any, and its error is shared by all the rises.
  const level = noise * 10;
  const kernel = zeroTriangle(balls.length);
  for (let i = 0; i < balls.length; i++) {
    const row = kernel[i];
    let inner = 0;
    innerProducts(row, balls, balls[i]);
    for (let j = 0; j <= i; j++) {
      inner = row[j];
      row[j] = level + inner * (SLOPE + inner * (1 + CUBIC * inner));
    }
    row[i] +=
      noise * (1 + inner * inner) + REMAINDER * inner * inner * inner * inner + 1e-13 * row[i];
  }
  factorize(kernel, true);
  const duals = balls.map((ball) => gradientFromBall(shape, ball, 1 / radius));
  return { size: shape.metric.length, offsets, duals, kernelFactor: kernel };
}

/**
 * The likeliest quadratic that is `value` at the centre and rises by `rises` at the design's
 * points. Its curvature stays as near to `earlier` as the points allow, and far points count for
 * less, because higher terms may explain them. Returns null if the numbers overflow.
 */
export function fitQuadratic(
  { size, offsets, duals, kernelFactor }: Design,
  value: number,
  rises: Vector,
  earlier: Triangle | null,
  curved = true,
): Quadratic | null {
  const residuals = solveLower(kernelFactor, rises);
  let kept = 0;
  if (earlier) {
    // Keep as much of the earlier curvature as these points bear out.
    const expected = solveLower(
      kernelFactor,
      offsets.map((z) => halfForm(earlier, z)),
    );
    const agreement = dot(expected, residuals) / dot(expected, expected);
    kept = agreement > 0 ? Math.min(1, 1.1 * agreement) : 0;
    if (kept > 0) addScaled(residuals, expected, -kept);
  }
  const weights = solveUpper(kernelFactor, residuals);
  const gradient = zeros(size);
  for (let i = 0; i < duals.length; i++) addScaled(gradient, duals[i], SLOPE * weights[i]);
  if (!Number.isFinite(dot(gradient, gradient))) return null;
  if (!curved) return { value, gradient, curvature: null };
  const curvature = earlier && kept > 0 ? scaledTriangle(earlier, kept) : zeroTriangle(size);
  addOuters(curvature, duals, weights, 2);
  return isFiniteTriangle(curvature) ? { value, gradient, curvature } : null;
}
