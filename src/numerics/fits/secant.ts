// Updates of a curvature, after the gradient changed by `change` over `move`. Each returns null if
// the numbers overflow.
import { gradientFromBall, lengthOf, slopeOf, toBall, type Shape } from '../algebra/shape';
import {
  addOuter,
  addTriangle,
  isFiniteTriangle,
  scaledTriangle,
  symmetricTimes,
  zeroTriangle,
  type Triangle,
} from '../algebra/triangle';
import { addScaled, dot, norm, scaled, type Vector } from '../algebra/vector';
import { valueAt, type Quadratic } from './quadratic-fit';

export interface Secant {
  move: Vector;
  change: Vector;
}

const checked = (matrix: Triangle): Triangle | null =>
  isFiniteTriangle(matrix) ? scaledTriangle(matrix, 1) : null;

export function copyOrZero(matrix: Triangle | null, size: number): Triangle {
  return matrix ? scaledTriangle(matrix, 1) : zeroTriangle(size);
}

/** The gradient of the linear function that is 1 at `move`, and as flat as can be. */
export function dualOf(shape: Shape, move: Vector): number[] {
  const ball = toBall(shape, move);
  return gradientFromBall(shape, ball, 1 / dot(ball, ball));
}

/**
 * The gradients give the mean curvature over the move. With the `fall` of the value, a cubic gives
 * that at its end, where the gradient is `now`.
 */
export function secantAtEnd({ move, change }: Secant, now: Vector, fall: number): Secant {
  const bend = dot(change, move);
  const factor = 1 + (6 * (fall + dot(now, move)) - 3 * bend) / bend;
  return { move, change: bend > 0 ? scaled(change, Math.min(Math.max(factor, 0.2), 3)) : change };
}

/** A first curvature: that along the move in every direction, or null unless it is positive. */
export function roundCurvature(shape: Shape, { move, change }: Secant): Triangle | null {
  const [bend, length] = [dot(change, move), lengthOf(shape, move)];
  if (!(bend > 0)) return null;
  const matrix = zeroTriangle(move.length);
  addTriangle(matrix, shape.metric, bend / (length * length));
  return matrix;
}

/** The models, changed least so that they have these values at `move`: bent, or else tilted. */
export function passingThrough(
  models: readonly Quadratic[],
  shape: Shape,
  move: Vector,
  values: Vector,
  mayBend: boolean,
): Quadratic[] {
  const dual = dualOf(shape, move);
  return models.map((model, k) => {
    const miss = values[k] - valueAt(model, move);
    if (!mayBend) return { ...model, gradient: addScaled(model.gradient.slice(), dual, miss) };
    const curvature = copyOrZero(model.curvature, move.length);
    addOuter(curvature, dual, 2 * miss);
    return { ...model, curvature };
  });
}

/** A curvature that expected over twice the change that came is out of date, in other directions too. */
export function faded(
  shape: Shape,
  earlier: Triangle | null,
  { move, change }: Secant,
): Triangle | null {
  if (earlier === null) return null;
  const share = (2 * slopeOf(shape, change)) / slopeOf(shape, symmetricTimes(earlier, move));
  return share < 1 ? scaledTriangle(earlier, share) : earlier;
}

/** Powell's symmetric update: the least change, in the shape's lengths. */
export function leastChange(
  shape: Shape,
  earlier: Triangle | null,
  { move, change }: Secant,
): Triangle | null {
  const matrix = copyOrZero(earlier, move.length);
  const miss = addScaled(change.slice(), symmetricTimes(matrix, move), -1);
  const dual = dualOf(shape, move);
  const half = addScaled(miss, dual, -dot(miss, move) / 2);
  const size = Math.sqrt(norm(half) / norm(dual));
  if (size === 0) return earlier;
  addOuter(matrix, addScaled(scaled(half, 1 / size), dual, size), 0.5);
  addOuter(matrix, addScaled(scaled(half, 1 / size), dual, -size), -0.5);
  return checked(matrix);
}

/** The cosine between the move and the miss below which an update of rank one would blow up. */
const LEAST_COSINE = 0.1;

/** The symmetric update of rank one, which learns a quadratic exactly and may be indefinite. */
export function rankOne(shape: Shape, earlier: Triangle | null, secant: Secant): Triangle | null {
  const { move, change } = secant;
  const matrix = copyOrZero(earlier, move.length);
  const miss = addScaled(change.slice(), symmetricTimes(matrix, move), -1);
  const along = dot(miss, move);
  if (!(Math.abs(along) > LEAST_COSINE * lengthOf(shape, move) * slopeOf(shape, miss)))
    return leastChange(shape, earlier, secant);
  addOuter(matrix, miss, 1 / along);
  return checked(matrix);
}

/** The most that one update scales the whole curvature down. */
const LEAST_SCALING = 0.3;

/**
 * The BFGS update, which stays positive by Powell's damping. It is slow to unlearn too much
 * curvature, so the whole is scaled down first where the move met less than expected (Al-Baali).
 */
export function bfgs(earlier: Triangle, { move, change }: Secant): Triangle | null {
  const expected = symmetricTimes(earlier, move);
  const [forecast, actual] = [dot(expected, move), dot(change, move)];
  if (!(forecast > 0)) return null;
  const size = actual > 0 && actual < forecast ? Math.max(LEAST_SCALING, actual / forecast) : 1;
  const matrix = scaledTriangle(earlier, size);
  const share =
    actual < 0.1 * size * forecast ? (0.9 * size * forecast) / (size * forecast - actual) : 1;
  const damped = addScaled(scaled(change, share), expected, (1 - share) * size);
  addOuter(matrix, expected, -size / forecast);
  addOuter(matrix, damped, 1 / dot(damped, move));
  return checked(matrix);
}
