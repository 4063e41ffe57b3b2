// Made-up screens of reactions: tables of yields over four or five categories, with missing rows.
import type { AnyVariable } from '../../../src';
import { normals, seedRandom, uniforms } from '../../../src/numerics/random';

export interface Table {
  variables: AnyVariable[];
  /** NaN where the row is missing. */
  yieldAt(x: readonly number[]): number;
  top: number;
}

export interface Screen {
  counts: number[];
  /** How values combine: each may spoil the yield, or their effects add up on a logistic scale. */
  law: 'product' | 'logistic';
  /** The size of the effects of pairs of values, beside that of single ones. */
  pairs: number;
  /** The logistic law's middle. The lower, the fewer rows have any yield. */
  level?: number;
  missing: number;
}

export const screens: Record<string, Screen> = {
  'Any value can spoil it': { counts: [14, 20, 3, 5], law: 'product', pairs: 0.3, missing: 0.1 },
  'Five small factors': { counts: [4, 4, 10, 8, 5], law: 'product', pairs: 0.6, missing: 0.03 },
  'Broad plateau': {
    counts: [6, 3, 12, 7, 4],
    law: 'logistic',
    pairs: 0.6,
    level: -0.5,
    missing: 0.05,
  },
  'Mostly nothing': {
    counts: [18, 9, 6, 4],
    law: 'logistic',
    pairs: 0.5,
    level: -3,
    missing: 0.05,
  },
  'Strong pairs': { counts: [10, 16, 5, 6], law: 'logistic', pairs: 1.1, level: -2, missing: 0.15 },
};

/** The scatter of a measured yield, which the table keeps. */
const SCATTER = 3;

const logistic = (z: number): number => 1 / (1 + Math.exp(-z));
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function tableOf({ counts, law, pairs, level = 0, missing }: Screen, seed: number): Table {
  const dice = { random: seedRandom(1e6 + seed) };
  const weights = uniforms(dice, counts.length).map((draw) => 0.3 + draw);
  const effects = counts.map((count, i) => normals(dice, count).map((z) => z * weights[i]));
  const joint = counts.map((a, i) => counts.slice(0, i).map((b) => normals(dice, a * b)));
  const pairEffect = (x: readonly number[]): number =>
    sum(
      joint.flatMap((row, i) =>
        row.map((cells, j) => weights[i] * weights[j] * cells[x[i] * counts[j] + x[j]]),
      ),
    ) / Math.sqrt((counts.length - 1) / 2);
  const share = (x: readonly number[]): number => {
    const own = effects.map((list, i) => list[x[i]]);
    if (law === 'logistic') return logistic(level + sum(own) + pairs * pairEffect(x));
    return own.reduce(
      (left, z) => left * logistic(1.5 + 2 * z),
      logistic(1 + pairs * pairEffect(x)),
    );
  };

  const size = counts.reduce((product, count) => product * count);
  const strides = counts.map((_, i) => counts.slice(0, i).reduce((a, b) => a * b, 1));
  const [errors, gaps] = [normals(dice, size), uniforms(dice, size)];
  const yields = errors.map((error, row) => {
    const x = counts.map((count, i) => Math.floor(row / strides[i]) % count);
    // Half of the missing rows share one value, as when a reagent runs out.
    const chance = (missing / 2) * (x[0] === 0 ? 1 + counts[0] : 1);
    const mean = share(x);
    return gaps[row] < chance
      ? NaN
      : Math.max(0, 100 * mean + SCATTER * Math.sqrt(2 * mean) * error);
  });
  return {
    variables: counts.map((count) => ({
      type: 'categorical',
      values: Array.from({ length: count }, (_, k) => `value ${k + 1}`),
    })),
    yieldAt: (x) => yields[sum(x.map((value, i) => value * strides[i]))],
    top: yields.reduce((most, value) => (value > most ? value : most), 0),
  };
}
