import { alike, product, sum } from '../formulas';
import type { KnownProblem } from '../known-problem';
import { capAbove, movingTwin, towardZero } from './moving-bounds';
import { printed } from './printed';

export const c1_v1: KnownProblem = {
  description: 'A bell inside a circle',
  source:
    'W. R. Klingman and D. M. Himmelblau, Journal of the ACM 11 (1964), as modified in the guide',
  best: -1,
  problem: {
    variables: alike(2, { min: 0.2, max: 2, start: 1 }),
    objective: ([x1, x2]) => -Math.exp(-((x1 - 1) ** 2) - (x2 ** 2 - 0.5) ** 2 / 0.132),
    constraints: [{ name: 'circle', value: ([x1, x2]) => x1 ** 2 + x2 ** 2, max: 4 }],
  },
  options: printed({ k: 4, alpha: 1.3, beta: 0.3, del: 1e-10, phicpx: 1e-10 }),
};
export const c1m_v1 = movingTwin(c1_v1, (value) => [0.2, 1.001 * value]);

export const c2_v1: KnownProblem = {
  description: 'The largest parcel that the post office accepts',
  source: 'H. H. Rosenbrock, Computer Journal 3 (1960), as modified in the guide',
  best: -3300,
  problem: {
    variables: [
      { name: 'length', min: 0, max: 20, start: 10 },
      { name: 'width', min: 0, max: 11, start: 10 },
      { name: 'height', min: 0, max: 42, start: 10 },
    ],
    objective: (sides) => -product(sides),
    constraints: [
      {
        name: 'length and girth',
        value: ([length, width, height]) => length + 2 * width + 2 * height,
        min: 0,
        max: 72,
      },
    ],
  },
  options: printed({ k: 6, phicpx: 1e-8 }),
};
export const c2m_v1 = movingTwin(c2_v1, capAbove(0, 0.1));

const SCHWEFEL = 'H.-P. Schwefel, Numerical Optimization of Computer Models (1981)';
const sumAndProduct = (x: readonly number[]): number =>
  sum(x.map(Math.abs)) + product(x.map(Math.abs));
const largest = (x: readonly number[]): number => Math.max(...x.map(Math.abs));
const twentyNearOne = alike(20, { min: -1.01, max: 1.01, start: 1 });

export const c3_v1: KnownProblem = {
  description: 'The sum and product of 20 absolute values',
  source: `${SCHWEFEL}, problem 3.6`,
  best: 1,
  problem: { variables: twentyNearOne, objective: (x) => sumAndProduct(x) + 1 },
  options: printed({ k: 21, alpha: 1.1, beta: 0.3, phi: 1e-12, phicpx: 1e-15, limit: 50_000 }),
};
export const c3m_v1 = movingTwin(c3_v1, towardZero(), {
  phi: 1e-10,
  phicpx: 1e-16,
  limit: 120_000,
});

export const c4_v1: KnownProblem = {
  description: 'The largest of 20 absolute values',
  source: `${SCHWEFEL}, problem 3.5`,
  best: 1,
  problem: { variables: twentyNearOne, objective: (x) => largest(x) + 1 },
  options: printed({ k: 21, phicpx: 1e-15, limit: 200_000 }),
};
export const c4m_v1 = movingTwin(c4_v1, towardZero(), { phicpx: 1e-16, limit: 240_000 });

export const c5_v1: KnownProblem = {
  description: 'The sum and product of 20 absolute values, with an active constraint',
  source: `${SCHWEFEL}, problem 3.6, as modified in the guide`,
  best: 5,
  problem: {
    variables: twentyNearOne,
    objective: sumAndProduct,
    constraints: [{ name: 'sum', value: sum, min: 5, max: 21 }],
  },
  options: printed({ k: 21, alpha: 1.1, beta: 0.6 }),
};
export const c5m_v1 = movingTwin(c5_v1, towardZero());

export const c6_v1: KnownProblem = {
  description: 'The largest of 20 values, with every lower bound active',
  source: `${SCHWEFEL}, problem 3.5, as modified in the guide`,
  best: 0.25,
  problem: {
    variables: alike(20, { min: 0.25, max: 10.1, start: 10 }),
    objective: largest,
    constraints: [{ name: 'sum', value: sum, min: 5, max: 201 }],
  },
  options: printed({ k: 21, beta: 0.4, phicpx: 1e-8, limit: 120_000 }),
};
export const c6m_v1 = movingTwin(c6_v1, capAbove(0.25, 0.2502), { limit: 60_000 });
