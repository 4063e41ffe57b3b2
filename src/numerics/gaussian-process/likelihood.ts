// How well a kernel explains the data, and which way its parameters should move.
import { logarithm } from '../portable';
import { addOuters, factorize, solveLower, solveUpper, zeroTriangle } from '../algebra/triangle';
import type { Triangle } from '../algebra/triangle';
import { dot, zeros } from '../algebra/vector';
import { blankLikeness, covariance, type Kernel } from './kernel';
import { errorVariance, type Data, type Posterior } from './posterior';

/** `(L Lᵀ)⁻¹`, from the columns of L⁻¹. */
function inverseFrom(factor: Triangle): Triangle {
  const size = factor.length;
  const inverse = zeroTriangle(size);
  const columns = factor.map((own, j) => {
    const column = zeros(size);
    column[j] = 1 / own[j];
    for (let i = j + 1; i < size; i++) {
      const row = factor[i];
      let sum = 0;
      for (let k = j; k < i; k++) sum -= row[k] * column[k];
      column[i] = sum / row[i];
    }
    return column;
  });
  for (let i = 0; i < size; i++) {
    const [row, own] = [inverse[i], columns[i]];
    for (let j = 0; j <= i; j++) {
      const other = columns[j];
      let sum = 0;
      for (let k = i; k < size; k++) sum += own[k] * other[k];
      row[j] = sum;
    }
  }
  return inverse;
}

/** How far each value of the first column lies above what the others predict for it, and the variance of that. */
export function leftOut({ factor, whitened }: Posterior): { miss: number; variance: number }[] {
  const [inverse, solution] = [inverseFrom(factor), solveUpper(factor, whitened[0])];
  return solution.map((pull, i) => ({ miss: pull / inverse[i][i], variance: 1 / inverse[i][i] }));
}

export interface Misfit {
  value: number;
  /** By the logarithms of the weights, and then of signal, effect, roughness and noise. */
  gradient: number[];
}

/** The negative logarithm of the data's likelihood, or null if rounding hides it. */
export function misfitOf(kernel: Kernel, data: Data): Misfit | null {
  const { points, counts, columns, scatter } = data;
  const { ordered, weights, noise } = kernel;
  const size = points.length;
  const [factor, joints, slopes] = [zeroTriangle(size), zeroTriangle(size), zeroTriangle(size)];
  const parts = blankLikeness();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      factor[i][j] = covariance(kernel, points[i], points[j], parts);
      joints[i][j] = parts.joint;
      slopes[i][j] = parts.slope;
    }
    factor[i][i] += errorVariance(kernel, counts[i]);
  }
  if (!factorize(factor)) return null;

  const whitened = columns.map((column) => solveLower(factor, column));
  let value = whitened.reduce((sum, column) => sum + dot(column, column) / 2, 0);
  for (let i = 0; i < size; i++) value += columns.length * logarithm(factor[i][i]);
  const pulls = inverseFrom(factor);
  const solutions = whitened.map((column) => solveUpper(factor, column));
  addOuters(pulls, solutions, zeros(columns.length).fill(1), -1 / columns.length);

  const byWeight = zeros(weights.length);
  let [signal, effect, roughness, reading] = [0, 0, 0, 0];
  for (let i = 0; i < size; i++) {
    const a = points[i];
    for (let j = 0; j <= i; j++) {
      const b = points[j];
      const pull = pulls[i][j] * (i === j ? 0.5 : 1) * columns.length;
      const joint = pull * joints[i][j];
      const slope = pull * slopes[i][j];
      for (let k = 0; k < ordered; k++) byWeight[k] += slope * (a[k] - b[k]) * (a[k] - b[k]);
      for (let k = ordered; k < a.length; k++) {
        if (a[k] === b[k]) effect += pull;
        else byWeight[k] -= joint;
      }
      signal += joint;
      if (i !== j) continue;
      roughness += pull;
      reading += (pull * noise) / counts[i];
    }
  }
  const repeats = counts.reduce((sum, count) => sum + count - 1, 0);
  if (repeats > 0 && noise > 0) {
    value += (repeats * logarithm(noise) + scatter / noise) / 2;
    reading += (repeats - scatter / noise) / 2;
  }
  const gradient = byWeight.map((sum, k) => sum * weights[k]);
  gradient.push(signal, effect * kernel.effect, roughness * kernel.roughness, reading);
  return Number.isFinite(value) ? { value, gradient } : null;
}
