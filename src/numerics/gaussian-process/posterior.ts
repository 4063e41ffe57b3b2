// What a Gaussian process expects at a point, given its data.
import { factorize, solveLower, type Triangle } from '../algebra/triangle';
import { dot, type Vector } from '../algebra/vector';
import { covariance, type Kernel } from './kernel';

export interface Data {
  points: readonly Vector[];
  /** How many readings each point's value is the mean of. */
  counts: Vector;
  /** Each function's values at the points. They all share one kernel. */
  columns: readonly Vector[];
  /** The sum of the readings' squared deviations from the means at their points. */
  scatter: number;
}

export interface Posterior {
  kernel: Kernel;
  points: Vector[];
  /** L, where L Lᵀ is the covariance of the data. */
  factor: Triangle;
  /** L⁻¹ times each column. */
  whitened: number[][];
}

export interface Forecast {
  point: Vector;
  /** One for each column. */
  means: number[];
  /** Of the true value, not of a reading. */
  variance: number;
  /** L⁻¹ times the covariances with the data. */
  solved: number[];
}

/** Keeps the covariance matrix positive definite when points nearly coincide. */
const JITTER = 1e-11;

export const errorVariance = ({ noise, signal }: Kernel, count: number): number =>
  noise / count + JITTER * (1 + signal);

export function posteriorOf(kernel: Kernel, { points, counts, columns }: Data): Posterior {
  const factor = points.map((point, i) => {
    const row: number[] = [];
    for (let j = 0; j <= i; j++) row.push(covariance(kernel, point, points[j]));
    row[i] += errorVariance(kernel, counts[i]);
    return row;
  });
  factorize(factor, true);
  const whitened = columns.map((column) => solveLower(factor, column));
  return { kernel, points: points.slice(), factor, whitened };
}

/** Brings a forecast's variance up to date with the points that were added since it was made. */
export function refresh({ kernel, points, factor }: Posterior, forecast: Forecast): Forecast {
  const { point, solved } = forecast;
  let { variance } = forecast;
  for (let i = solved.length; i < points.length; i++) {
    const row = factor[i];
    let even = covariance(kernel, point, points[i]);
    let odd = 0;
    let j = 0;
    for (; j + 1 < i; j += 2) {
      even -= row[j] * solved[j];
      odd -= row[j + 1] * solved[j + 1];
    }
    if (j < i) even -= row[j] * solved[j];
    const entry = (even + odd) / row[i];
    solved.push(entry);
    variance -= entry * entry;
  }
  forecast.variance = Math.max(variance, 1e-16);
  return forecast;
}

export function forecastAt(posterior: Posterior, point: Vector): Forecast {
  const variance = covariance(posterior.kernel, point, point);
  const forecast = refresh(posterior, { point, means: [], variance, solved: [] });
  forecast.means = posterior.whitened.map((column) => dot(column, forecast.solved));
  return forecast;
}

/** Adds a reading that is yet to come, as if it were just as expected. Only variances change. */
export function anticipate(posterior: Posterior, point: Vector): void {
  const { solved, variance } = forecastAt(posterior, point);
  posterior.factor.push([...solved, Math.sqrt(variance + errorVariance(posterior.kernel, 1))]);
  posterior.points.push(point);
}

/** The covariance that is left between the true values at two points. Both must be up to date. */
export function covarianceLeft({ kernel }: Posterior, a: Forecast, b: Forecast): number {
  return covariance(kernel, a.point, b.point) - dot(a.solved, b.solved);
}
