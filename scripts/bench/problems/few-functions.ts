// Functions on the unit cube for noisy studies. Each seed moves, turns or mirrors them.
import type { AnyVariable } from '../../../src';
import { normals, seedRandom, uniforms, type RandomSource } from '../../../src/numerics/random';
import { median } from '../measure';

type Formula = (x: readonly number[]) => number;

interface Shape {
  size: number;
  /** How many values a last, categorical variable has. */
  labels?: number;
  /** A function whose least value is 0. */
  draw(dice: RandomSource, size: number): Formula;
}

export interface Study {
  variables: AnyVariable[];
  truth: Formula;
  /** From the minimum to the median. */
  span: number;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** A randomly turned and stretched squared distance from a random point. */
function bowl(dice: RandomSource, size: number, stretch = 1): Formula {
  const centre = uniforms(dice, size).map((draw) => 0.1 + 0.8 * draw);
  const rows = centre.map((_, i) =>
    normals(dice, size).map((z, j) => (0.8 * z) / Math.sqrt(size) + (i === j ? 1 : 0)),
  );
  const along = (row: number[], x: readonly number[]): number =>
    sum(row.map((weight, j) => weight * (x[j] - centre[j])));
  return (x) => sum(rows.map((row, i) => stretch ** (i / (size - 1)) * along(row, x) ** 2));
}

function peaks(dice: RandomSource, size: number, depths: number[], sharpness: number): Formula {
  const bowls = depths.map(() => bowl(dice, size));
  return (x) =>
    1 - Math.max(...bowls.map((each, k) => depths[k] * Math.exp((-sharpness * each(x)) / size)));
}

/** A classic function from `low` to `high`, with a random margin, mirrored at random. */
const classic =
  (low: number, high: number, formula: Formula): Shape['draw'] =>
  (dice, size) => {
    const [flips, margins] = [uniforms(dice, size), uniforms(dice, size)];
    const place = (share: number, i: number): number =>
      low + (high - low) * (1.2 * (flips[i] < 0.5 ? share : 1 - share) - 0.2 * margins[i]);
    return (x) => formula(x.map(place));
  };

const camel: Formula = ([a, c]) => {
  const b = c / 2;
  return (4 - 2.1 * a * a + a ** 4 / 3) * a * a + a * b + 4 * (b * b - 1) * b * b + 1.0316285;
};
const rosenbrock: Formula = (x) =>
  sum(x.slice(1).map((next, i) => 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2));
const styblinskiTang: Formula = (x) =>
  sum(x.map((v) => (v ** 4 - 16 * v * v + 5 * v) / 2 + 39.16617));

function solvents(dice: RandomSource, size: number): Formula {
  const [shared, own] = [bowl(dice, size), [0, 1, 2, 3].map(() => normals(dice, size))];
  const [first, depths] = [Math.floor(4 * uniforms(dice, 1)[0]), [1, 0.85, 0.7, 0.5]];
  return (x) => {
    const moved = own[x[size]].map((z, i) => x[i] + 0.04 * z);
    return 1 - depths[(x[size] + first) % 4] * Math.exp(-3 * shared(moved));
  };
}

export const shapes: Record<string, Shape> = {
  'Six-hump camel': { size: 2, draw: classic(-2, 2, camel) },
  Rosenbrock: { size: 4, draw: classic(-2, 2, rosenbrock) },
  'Styblinski-Tang': { size: 3, draw: classic(-4, 4, styblinskiTang) },
  'Narrow bowl': { size: 6, draw: (dice, size) => bowl(dice, size, 30) },
  Cone: {
    size: 3,
    draw: (dice, size) =>
      (
        (each) => (x) =>
          Math.sqrt(each(x))
      )(bowl(dice, size)),
  },
  'Two peaks': { size: 2, draw: (dice, size) => peaks(dice, size, [1, 0.7], 25) },
  'Three peaks': { size: 4, draw: (dice, size) => peaks(dice, size, [1, 0.7, 0.5], 15) },
  'Two wide peaks': { size: 6, draw: (dice, size) => peaks(dice, size, [1, 0.6], 10) },
  'One peak': { size: 8, draw: (dice, size) => peaks(dice, size, [1], 10) },
  'Four solvents': { size: 3, labels: 4, draw: solvents },
};

export function studyOf({ size, labels, draw }: Shape, seed: number): Study {
  const dice = { random: seedRandom(2e6 + seed) };
  const truth = draw(dice, size);
  const variables: AnyVariable[] = Array.from({ length: size }, () => ({ min: 0, max: 1 }));
  if (labels) variables.push({ type: 'categorical', values: [...'ABCDEFGH'.slice(0, labels)] });
  const sample = Array.from({ length: 500 }, (_, k) =>
    truth([...uniforms(dice, size), ...(labels ? [k % labels] : [])]),
  );
  return { variables, truth, span: median(sample) };
}
