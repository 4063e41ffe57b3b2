// A quick interpolant of several functions through the same points. Each function takes, from a short
// menu of kernels, the one that makes its values likeliest: near a quadratic, smooth, or wiggly.
import { logarithm } from '../portable';
import { factorize, solveLower, solveUpper } from '../algebra/triangle';
import { dot, median, zeros, type Vector } from '../algebra/vector';

/** Coordinates of about −1 to 1. Those from `ordered` on are categories: the same or not. */
export interface Sample {
  ordered: number;
  points: readonly Vector[];
}

/** A kernel is a weighted sum of these parts: plane, squares, products, broad, narrow and axis by axis. */
const PARTS = 6;
const MENU = [
  [1e4, 1e4, 1, 0.1, 1e-3, 1e-3],
  [100, 100, 100, 1, 1e-3, 1e-3],
  [1, 1, 0.1, 10, 0.003, 0.01],
  [1, 0.3, 0.03, 1, 0.3, 0.03],
  [1, 1, 1e-4, 1e-3, 1e-4, 1],
  [1, 1, 0.03, 0.1, 0.003, 0.3],
];
/** The squared lengths over which the last three parts fall by half; the first two for each coordinate. */
const BROAD = 2;
const NARROW = 0.12;
const ALONG_AXIS = 0.15;
const NUGGET = 1e-7;

/** Writes the kernel's parts for two points at `at`, and returns their squared distance. */
function writeParts(parts: number[], at: number, ordered: number, a: Vector, b: Vector): number {
  let [inner, squares, apart, alone] = [0, 0, 0, 0];
  for (let i = 0; i < ordered; i++) {
    const product = a[i] * b[i];
    const square = (a[i] - b[i]) * (a[i] - b[i]);
    inner += product;
    squares += product * product;
    apart += square;
    alone += ALONG_AXIS / (ALONG_AXIS + square);
  }
  for (let i = ordered; i < a.length; i++) {
    if (a[i] === b[i]) inner++;
    else apart++;
  }
  parts[at] = 1 + inner;
  parts[at + 1] = squares;
  parts[at + 2] = inner * inner;
  parts[at + 3] = 1 / (1 + apart / (BROAD * a.length));
  parts[at + 4] = 1 / (1 + apart / (NARROW * a.length));
  parts[at + 5] = alone;
  return apart;
}

interface Fit {
  level: number;
  /** For each point, a weight for each part. */
  weights: number[];
  /** The size of the errors to expect a whole unit away from every point. */
  doubt: number;
  misfit: number;
}

export interface Interpolant extends Sample {
  fits: Fit[];
}

export function interpolate(sample: Sample, columns: readonly Vector[]): Interpolant {
  const { ordered, points } = sample;
  const parts = points.map((point, i) => {
    const row = zeros(PARTS * (i + 1));
    for (let j = 0; j <= i; j++) writeParts(row, PARTS * j, ordered, point, points[j]);
    return row;
  });
  const fits: Fit[] = columns.map((column) => ({
    level: median(column),
    weights: zeros(PARTS * points.length),
    doubt: 0,
    misfit: Infinity,
  }));
  for (const mix of MENU) {
    const factor = parts.map((row, i) => {
      const entries = zeros(i + 1);
      for (let j = 0; j <= i; j++)
        for (let p = 0; p < PARTS; p++) entries[j] += mix[p] * row[PARTS * j + p];
      entries[i] += NUGGET;
      return entries;
    });
    if (!factorize(factor)) continue;
    const logVolume = factor.reduce((sum, row, i) => sum + logarithm(row[i]), 0);
    columns.forEach((column, k) => {
      const { level } = fits[k];
      const whitened = solveLower(
        factor,
        column.map((value) => value - level),
      );
      const variance = dot(whitened, whitened) / points.length;
      const misfit = logVolume + (points.length * logarithm(variance + 1e-300)) / 2;
      if (!(misfit < fits[k].misfit)) return;
      const weights = solveUpper(factor, whitened).flatMap((weight) =>
        mix.map((share) => share * weight),
      );
      fits[k] = {
        level,
        weights,
        misfit,
        doubt: Math.sqrt(variance * (mix[3] / 30 + mix[4] + mix[5])),
      };
    });
  }
  return { ...sample, fits };
}

export interface Guess {
  values: number[];
  /** The distance to the nearest point of the sample. */
  distance: number;
}

export function guessAt({ ordered, points, fits }: Interpolant, point: Vector): Guess {
  const parts = zeros(PARTS * points.length);
  let least = Infinity;
  for (let j = 0; j < points.length; j++)
    least = Math.min(least, writeParts(parts, PARTS * j, ordered, point, points[j]));
  return {
    values: fits.map(({ level, weights }) => level + dot(weights, parts)),
    distance: Math.sqrt(least),
  };
}
