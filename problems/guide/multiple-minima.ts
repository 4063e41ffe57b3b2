import { alike, product, sum } from '../formulas';
import type { KnownProblem } from '../known-problem';
import { capAbove, movingTwin, towardZero } from './moving-bounds';
import { printed } from './printed';
import { uc1_v1 } from './unconstrained';

const GOLDSTEIN = 'A. A. Goldstein and J. F. Price, Mathematics of Computation 25 (1971)';
const TORN = 'in A. Törn and A. Žilinskas, Global Optimization, p. 186';

const offRing = ([x1, x2]: readonly number[]): number => 0.25 * (x1 ** 2 + x2 ** 2 - 25) ** 2;

/** The guide caps the exponent to keep a VAX from overflowing. */
export const ringValley =
  (exponentCap: number) =>
  (x: readonly number[]): number =>
    Math.sin(4 * x[0] - 3 * x[1]) ** 4 +
    Math.exp(Math.min(offRing(x), exponentCap)) +
    0.5 * (2 * x[0] + x[1] - 10) ** 2;

export const mm1_v1: KnownProblem = {
  description: 'A ring-shaped valley with many dips',
  source: GOLDSTEIN,
  best: 1,
  problem: {
    variables: [
      { min: -1, max: 5, start: 4.3 },
      { min: -1, max: 5, start: 2.5 },
    ],
    objective: ringValley(88),
    constraints: [{ name: 'ring', value: offRing, max: 174.673 }],
  },
  options: printed({ k: 4 }),
};
export const mm1m_v1 = movingTwin(mm1_v1, towardZero());

export const mm2_v1: KnownProblem = {
  description: 'The Goldstein-Price polynomial',
  source: GOLDSTEIN,
  best: 3,
  problem: {
    ...uc1_v1.problem,
    objective: ([x1, x2]) => {
      const first = 19 - 14 * x1 + 3 * x1 ** 2 - 14 * x2 + 6 * x1 * x2 + 3 * x2 ** 2;
      const second = 18 - 32 * x1 + 12 * x1 ** 2 + 48 * x2 - 36 * x1 * x2 + 27 * x2 ** 2;
      const factors = [1 + (x1 + x2 + 1) ** 2 * first, 30 + (2 * x1 - 3 * x2) ** 2 * second];
      return product(factors.map((factor) => Math.min(factor, 1e19)));
    },
  },
  options: printed({ k: 4, alpha: 1.3, beta: 0.7, gama: 1.5, phicpx: 1e-10, nrstrt: 10 }),
};
export const mm2m_v1 = movingTwin(mm2_v1, towardZero(), { nrstrt: 2 });

export const mm3_v1: KnownProblem = {
  description: "Treccani's function, with two equal minima",
  source: 'L. C. W. Dixon and G. P. Szegő (eds), Towards Global Optimisation (1975)',
  best: 1,
  problem: {
    ...uc1_v1.problem,
    objective: ([x1, x2]) => x1 ** 4 + 4 * x1 ** 3 + 4 * x1 ** 2 + x2 ** 2 + 1,
  },
  options: printed({ k: 4 }),
};
export const mm3m_v1 = movingTwin(mm3_v1, towardZero());

export const mm4_v1: KnownProblem = {
  description: "Hesse's concave function, with minima in many corners",
  source: `Hesse (1973), ${TORN}`,
  best: -310,
  problem: {
    variables: [
      { min: 0, max: 1000, start: 1.875 },
      { min: 0, max: 1000, start: 0.375 },
      { min: 1, max: 5, start: 5 },
      { min: 0, max: 6, start: 0.95 },
      { min: 1, max: 5, start: 5 },
      { min: 0, max: 10, start: 8 },
    ],
    objective: ([x1, x2, x3, x4, x5, x6]) =>
      -25 * (x1 - 2) ** 2 - sum([x2 - 2, x3 - 1, x4 - 4, x5 - 1, x6 - 4].map((term) => term ** 2)),
    constraints: [
      { value: ([x1, x2]) => x1 + x2, min: 2, max: 6 },
      { value: ([x1, x2]) => x2 - x1, min: -1000, max: 2 },
      { value: ([x1, x2]) => x1 - 3 * x2, min: -1000, max: 2 },
      { value: (x) => (x[2] - 3) ** 2 + x[3], min: 4, max: 1000 },
      { value: (x) => (x[4] - 3) ** 2 + x[5], min: 4, max: 1000 },
    ],
  },
  options: printed({ k: 7, alpha: 1.1, beta: 0.6, phi: 1e-8, phicpx: 1e-6, limit: 60_000 }),
};
export const mm4m_v1 = movingTwin(
  mm4_v1,
  (value, i) => (i === 2 || i === 4 ? capAbove(1, 1.1) : capAbove(0, 0.1))(value, i),
  { alpha: 1.2, beta: 0.5, phicpx: 1e-7 },
);

function griewank(count: number, reach: number, divisor: number): Omit<KnownProblem, 'options'> {
  return {
    description: `Griewank's rippled bowl in ${count} variables, within ±${reach}`,
    source: `Griewank (1981), ${TORN}`,
    best: 1,
    problem: {
      variables: alike(count, { min: -reach, max: reach, start: 10 }),
      objective: (x) =>
        sum(x.map((value) => value ** 2)) / divisor -
        product(x.map((value, i) => Math.cos(value / Math.sqrt(i + 1)))) +
        2,
    },
  };
}

export const mm5_v1: KnownProblem = {
  ...griewank(2, 100, 200),
  options: printed({ k: 4, phicpx: 1e-12 }),
};
export const mm5m_v1 = movingTwin(mm5_v1, towardZero(), { phicpx: 1e-11 });

export const mm6_v1: KnownProblem = {
  ...griewank(10, 100, 200),
  options: printed({ k: 11, alpha: 1.1, beta: 0.4, limit: 60_000 }),
};
export const mm6m_v1 = movingTwin(mm6_v1, towardZero(), { phicpx: 1e-16 });

export const mm7_v1: KnownProblem = {
  ...griewank(10, 600, 4000),
  options: printed({ k: 11, alpha: 1.1, beta: 0.6, phicpx: 1e-12, limit: 60_000 }),
};
export const mm7m_v1 = movingTwin(mm7_v1, towardZero(1e4), { phi: 1e-9, phicpx: 1e-10 });
