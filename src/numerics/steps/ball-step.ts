import { solveProgram, type Region, type Solution } from './quadratic-program';
import { gradientFromBall, reachAlong, slopeOf, toBall, type Shape } from '../algebra/shape';
import {
  addTriangle,
  factorize,
  scaledTriangle,
  solveLower,
  type Triangle,
} from '../algebra/triangle';
import { dot, norm, type Vector } from '../algebra/vector';

export interface BallStep extends Solution {
  /** The multiple of the metric that was added to the curvature to keep the step short. */
  damping: number;
  /** Whether less damping would have left the curvature indefinite. */
  indefinite: boolean;
  length: number;
}

/** The size of the curvature's largest entry, in the shape's lengths. */
export function curvatureSize(curvature: Triangle, shape: Shape): number {
  const reach = curvature.map((_, i) => reachAlong(shape, i));
  let size = 0;
  for (let i = 0; i < curvature.length; i++) {
    const row = curvature[i];
    for (let j = 0; j <= i; j++) size = Math.max(size, Math.abs(row[j]) * reach[i] * reach[j]);
  }
  return size;
}

/** A step in ball coordinates, leaving out the axes that the region gives no choice about. */
function freePart(shape: Shape, { lower, upper }: Region, point: Vector): number[] {
  const free = point.slice();
  for (let i = 0; i < free.length; i++) if (lower[i] === upper[i]) free[i] = 0;
  return toBall(shape, free);
}

/**
 * Minimizes `gradient · z + zᵀ curvature z / 2` over the region, within about `radius`, by
 * searching for the least damping that keeps the step that short (Moré and Sorensen).
 */
export function ballStep(
  curvature: Triangle,
  gradient: Vector,
  region: Region,
  shape: Shape,
  radius: number,
  firstDamping = 0,
): BallStep | null {
  const size = curvatureSize(curvature, shape);
  const steepness = slopeOf(shape, gradient) / radius;
  const least = 1e-9 * steepness + 1e-16 * size || 1;
  let [low, high] = [0, Infinity];
  let damping = Math.max(least, firstDamping);
  let indefinite = false;
  let found: BallStep | null = null;
  for (let turn = 0; turn < 16; turn++) {
    const factor = scaledTriangle(curvature, 1);
    addTriangle(factor, shape.metric, damping);
    let next = 0;
    if (factorize(factor)) {
      const solution = solveProgram(factor, gradient, region);
      if (solution === null) return found;
      const ball = freePart(shape, region, solution.point);
      const length = norm(ball);
      const isTooLong = length > 1.15 * radius;
      const isCornered = found !== null && Math.abs(length - found.length) <= 1e-3 * length;
      if (!isTooLong || found === null || found.length > 1.15 * radius) {
        found = { point: solution.point, bindings: solution.bindings, damping, indefinite, length };
      }
      if (!isTooLong && (length > 0.85 * radius || damping === least || isCornered)) break;
      if (isTooLong) low = damping;
      else high = damping;
      const bent = solveLower(factor, gradientFromBall(shape, ball));
      next = damping + ((length / radius - 1) * length * length) / dot(bent, bent);
      // The formula knows nothing of limits, which keep a step long for longer.
      if (isTooLong && solution.bindings.length > 0)
        next = Math.max(next, 3 * damping, steepness / 100);
      if (!isTooLong && low === 0 && !(next > least)) next = least;
    } else {
      low = damping;
      indefinite = true;
    }
    if (low >= 0.97 * high) break;
    if (next > low && next < high) damping = next;
    else if (high < Infinity) damping = Math.max(Math.sqrt(low * high), high / 10);
    else damping = Math.max(4 * damping, size + steepness / 4);
  }
  return found && { ...found, indefinite };
}
