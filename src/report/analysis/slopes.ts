// What each active limit costs. At a constrained optimum the objective's gradient is a sum of the
// limits' gradients, so near it
//     rise in the objective = sum of (slope × slack in a limit) + terms of second order.
// The slopes are fitted by generalized least squares, with all else as correlated error: curvature,
// any gradient that an unfinished search has left, and noise.
import { thinned } from './sampling';

export interface Neighbour {
  /** From the best point, with each variable's range as 1. */
  offset: number[];
  /** How much farther inside each limit it lies than the best point. */
  slacks: number[];
  /** How much worse its objective is. */
  rise: number;
}

interface Slope {
  value: number;
  error: number;
}

const [NEAREST, FARTHEST] = [1e-6, 0.4];
const MOST_POINTS = 45;
const SPARE_POINTS = 5;
const MOST_DOUBT = 0.08;
const LEFT_GRADIENTS = [1e-5, 1e-3, 1e-2, 0.1, 1];
const NOISES = [1e-10, 1e-7, 1e-5, 1e-3, 1e-2, 0.1, 1];

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((total, each, i) => total + each * b[i], 0);

/** The rows of the Cholesky factor, each as long as it needs to be. */
function factor(size: number, entry: (i: number, j: number) => number): number[][] {
  const rows: number[][] = [];
  for (let i = 0; i < size; i++) {
    const row: number[] = [];
    for (let j = 0; j < i; j++) row.push((entry(i, j) - dot(row, rows[j])) / rows[j][j]);
    rows.push([...row, Math.sqrt(entry(i, i) - dot(row, row))]);
  }
  return rows;
}

function solve(rows: readonly number[][], right: readonly number[]): number[] {
  const solved: number[] = [];
  rows.forEach((row, i) => solved.push((right[i] - dot(solved, row)) / row[i]));
  return solved;
}

const logDeterminant = (rows: readonly number[][]): number =>
  rows.reduce((total, row, i) => total + 2 * Math.log(row[i]), 0);

/** The slopes under one guess at the errors, with that guess's restricted log likelihood. */
function fit(
  near: readonly Neighbour[],
  covariance: (i: number, j: number) => number,
): { slopes: Slope[]; likelihood: number } {
  const errors = factor(near.length, covariance);
  const whiten = (pick: (each: Neighbour) => number): number[] => solve(errors, near.map(pick));
  const rises = whiten(({ rise }) => rise);
  const columns = near[0].slacks.map((_, k) => whiten(({ slacks }) => slacks[k]));
  // The ridge leaves a limit that no point moved off, or that repeats another, a vast error.
  const normal = factor(columns.length, (k, l) => {
    const product = dot(columns[k], columns[l]);
    return k === l ? product * (1 + 1e-12) + 1e-200 : product;
  });
  const projected = solve(
    normal,
    columns.map((column) => dot(column, rises)),
  );
  const inverse = columns.map((_, k) =>
    solve(
      normal,
      columns.map((_, l) => Number(k === l)),
    ),
  );
  const values = inverse.map((row) => dot(row, projected));
  const misses = rises.map((rise, i) => values.reduce((r, v, k) => r - v * columns[k][i], rise));
  const spare = near.length - columns.length;
  const variance = dot(misses, misses) / spare + 1e-200;
  return {
    slopes: values.map((value, k) => ({
      value,
      error: Math.sqrt(variance * dot(inverse[k], inverse[k])),
    })),
    likelihood: -(spare * Math.log(variance) + logDeterminant(errors) + logDeterminant(normal)) / 2,
  };
}

const lengthOf = ({ offset }: Neighbour): number => Math.hypot(...offset);

/** The slopes that these points suggest. Each error covers every guess that the data allow. */
function estimate(near: readonly Neighbour[]): Slope[] {
  const area = Math.max(...near.map(lengthOf)) ** 2;
  const products = near.map((a) => near.map((b) => dot(a.offset, b.offset) / area));
  const varied = (key: 'offset' | 'slacks'): number =>
    near[0][key].filter((_, i) => near.some((each) => each[key][i] !== 0)).length;
  // In a corner the limits account for every direction, so no gradient can be left.
  const gradients = varied('slacks') < varied('offset') ? LEFT_GRADIENTS : [0];
  const fits = gradients
    .flatMap((gradient) =>
      NOISES.map((noise) =>
        fit(near, (i, j) => {
          const product = products[i][j];
          // The best point's own noise is in every rise. The rest stands for higher orders.
          const own = i === j ? noise ** 2 + 0.01 * product ** 3 + 1e-4 * product ** 2 : 0;
          return product ** 2 + gradient ** 2 * product + noise ** 2 + own;
        }),
      ),
    )
    .filter(({ likelihood }) => Number.isFinite(likelihood))
    .sort((a, b) => b.likelihood - a.likelihood);
  const allowed = fits.filter(({ likelihood }) => likelihood > fits[0].likelihood - 2);
  return (fits[0]?.slopes ?? []).map(({ value }, k) => ({
    value,
    error: Math.max(
      ...allowed.map(({ slopes }) => Math.hypot(slopes[k].error, slopes[k].value - value)),
    ),
  }));
}

/**
 * For each limit, the fall in the objective per unit of relaxing it. Null where the data cannot
 * tell. How far "near" reaches is not known, so it widens until two reaches agree.
 */
export function slopesOf(
  neighbours: readonly Neighbour[],
  isEquality: readonly boolean[],
): (number | null)[] {
  const limits = isEquality.length;
  const sorted = neighbours
    .filter((each) => lengthOf(each) > NEAREST && lengthOf(each) < FARTHEST)
    .sort((a, b) => lengthOf(a) - lengthOf(b));
  const found = Array<number | null>(limits).fill(null);
  let before: Slope[] = [];
  for (let count = limits + SPARE_POINTS; count <= sorted.length && found.includes(null);) {
    const slopes = estimate(thinned(sorted.slice(0, count), limits + MOST_POINTS));
    // Relaxing a limit cannot do harm, so a fit that says it does is wrong throughout.
    const isWrong = slopes.some(({ value, error }, k) => !isEquality[k] && value < -3 * error);
    const now = isWrong ? [] : slopes;
    now.forEach(({ value, error }, k) => {
      const doubt = Math.max(error, Math.abs(value - before[k]?.value));
      if (doubt < MOST_DOUBT * Math.abs(value)) found[k] ??= value;
    });
    before = now;
    count = Math.max(count + 1, Math.min(sorted.length, Math.ceil(1.6 * count)));
  }
  return found;
}
