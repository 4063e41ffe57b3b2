import { exponential, logarithm } from '../portable';
import {
  addOuter,
  factorize,
  scaledTriangle,
  solveLower,
  solveUpper,
  zeroTriangle,
  type Triangle,
} from './triangle';
import { norm, unitVector, zeros, type Vector } from './vector';

/**
 * An ellipsoid's shape, of unit volume: an offset z has the length √(zᵀ M z), where M is `metric`
 * and `factor` is its Cholesky factor L. A diagonal shape has one entry in each row.
 */
export interface Shape {
  metric: Triangle;
  factor: Triangle;
}

/** Above this many axes a full shape costs more time and memory than it can repay. */
const MOST_COUPLED_AXES = 40;

export function roundShape(size: number): Shape {
  const row = (i: number): number[] =>
    size > MOST_COUPLED_AXES ? unitVector(1, 0) : unitVector(i + 1, i);
  const metric = Array.from({ length: size }, (_, i) => row(i));
  return { metric, factor: metric };
}

export function isDiagonal({ metric }: Shape): boolean {
  return metric.length > MOST_COUPLED_AXES;
}

/** The shape with this metric, brought to unit volume, and the factor by which lengths grew. */
export function shapeOf(metric: Triangle): { shape: Shape; growth: number } | null {
  const isFull = metric.length <= MOST_COUPLED_AXES;
  const factor = isFull ? scaledTriangle(metric, 1) : metric.map(([entry]) => [Math.sqrt(entry)]);
  if (isFull && !factorize(factor)) return null;
  let logVolume = 0;
  for (const row of factor) logVolume += logarithm(row[row.length - 1]);
  const growth = exponential(logVolume / metric.length);
  if (!(growth > 0 && growth < Infinity)) return null;
  const shape = {
    metric: scaledTriangle(metric, 1 / (growth * growth)),
    factor: scaledTriangle(factor, 1 / growth),
  };
  return shape.metric.every((row) => row[row.length - 1] < 1e40) ? { shape, growth } : null;
}

/** `Lᵀ z`: the offset in coordinates where the shape is a ball. */
export function toBall({ factor }: Shape, z: Vector, scale = 1): number[] {
  const u = z.slice();
  let i = 0;
  // Four full rows at a time save most of the stores.
  for (; i + 4 <= factor.length && factor.length <= MOST_COUPLED_AXES; i += 4) {
    const first = factor[i];
    const second = factor[i + 1];
    const third = factor[i + 2];
    const fourth = factor[i + 3];
    const a = scale * z[i];
    const b = scale * z[i + 1];
    const c = scale * z[i + 2];
    const d = scale * z[i + 3];
    u[i] = 0;
    for (let j = 0; j <= i; j++)
      u[j] += first[j] * a + second[j] * b + (third[j] * c + fourth[j] * d);
    u[i + 1] = second[i + 1] * b + third[i + 1] * c + fourth[i + 1] * d;
    u[i + 2] = third[i + 2] * c + fourth[i + 2] * d;
    u[i + 3] = fourth[i + 3] * d;
  }
  for (; i < factor.length; i++) {
    const row = factor[i];
    const value = scale * z[i];
    const last = row.length - 1;
    u[i] = row[last] * value;
    for (let j = 0; j < last; j++) u[j] += row[j] * value;
  }
  return u;
}

/** `L⁻ᵀ u`: the inverse of `toBall`. */
export function fromBall(shape: Shape, u: Vector): number[] {
  return isDiagonal(shape)
    ? u.map((value, i) => value / shape.factor[i][0])
    : solveUpper(shape.factor, u);
}

/** `L u`: a gradient in ball coordinates, as a gradient in offsets. */
export function gradientFromBall({ factor }: Shape, u: Vector, scale = 1): number[] {
  const gradient = u.slice();
  for (let i = 0; i < factor.length; i++) {
    const row = factor[i];
    const skip = i + 1 - row.length;
    let sum = 0;
    for (let j = 0; j < row.length; j++) sum += row[j] * u[skip + j];
    gradient[i] = scale * sum;
  }
  return gradient;
}

/** `L⁻¹ g`: the inverse of `gradientFromBall`. */
export function gradientInBall(shape: Shape, gradient: Vector): number[] {
  return isDiagonal(shape) ? fromBall(shape, gradient) : solveLower(shape.factor, gradient);
}

/** The most that a linear function with this gradient changes over a unit length. */
export function slopeOf(shape: Shape, gradient: Vector): number {
  return norm(gradientInBall(shape, gradient));
}

export function lengthOf(shape: Shape, z: Vector): number {
  return norm(toBall(shape, z));
}

/** How far a unit length reaches along one axis. */
export function reachAlong({ metric }: Shape, axis: number): number {
  return 1 / Math.sqrt(metric[axis][metric[axis].length - 1]);
}

/** The mean eigenvalue of another metric relative to the shape's; null unless it is positive. */
export function meanStretch(shape: Shape, metric: Triangle): number | null {
  let trace = 0;
  if (isDiagonal(shape)) {
    for (const [i, [entry]] of metric.entries())
      trace += entry > 0 ? entry / shape.metric[i][0] : NaN;
  } else {
    const factor = scaledTriangle(metric, 1);
    if (!factorize(factor)) return null;
    const column = zeros(factor.length);
    for (let j = 0; j < factor.length; j++) {
      for (let i = 0; i < factor.length; i++) column[i] = i < j ? 0 : factor[i][j];
      const slope = slopeOf(shape, column);
      trace += slope * slope;
    }
  }
  return trace > 0 && trace < Infinity ? trace / metric.length : null;
}

/** A few points never show the narrowest direction truly, so each axis gets this share more. */
const RIDGE = 0.2;

/** The shape in which the offsets are spread evenly. Along an axis that none takes, it is of middling reach. */
export function shapeAround(offsets: readonly Vector[]): Shape | null {
  const size = offsets[0].length;
  if (size > MOST_COUPLED_AXES) return null;
  const spread = zeroTriangle(size);
  for (const offset of offsets) addOuter(spread, offset, 1);
  const mean = spread.reduce((total, row, i) => total + row[i], 0) / size;
  spread.forEach((row, i) => (row[i] = Math.max(row[i] * (1 + RIDGE) || mean, 1e-8 * mean)));
  if (!factorize(spread)) return null;
  const inverse = spread.map((_, i) =>
    solveUpper(spread, solveLower(spread, unitVector(size, i))).slice(0, i + 1),
  );
  return shapeOf(inverse)?.shape ?? null;
}

/** The shape that reaches so far along each axis. Its volume is whatever that makes it. */
export function shapeReaching(reaches: Vector): Shape {
  const { metric } = roundShape(reaches.length);
  return {
    metric: metric.map((row, i) => row.with(-1, 1 / (reaches[i] * reaches[i]))),
    factor: metric.map((row, i) => row.with(-1, 1 / reaches[i])),
  };
}
