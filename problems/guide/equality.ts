// The guide holds an equality h(x) = 0 by keeping h on one side of zero and adding multiplier · h
// to the objective, with the multiplier as one more variable. New problems can use `equals`.
import { sum } from '../formulas';
import type { KnownProblem } from '../known-problem';
import { capAbove, movingTwin } from './moving-bounds';
import { printed } from './printed';

const source = (page: number): string =>
  `K. Schittkowski, More Test Examples for Nonlinear Programming Codes (1987), p. ${page}, as modified in the guide`;

const surface = ([x1, x2, x3]: readonly number[]): number =>
  x1 * (1 + x2 ** 2) + x3 ** 4 - 4 - 3 * Math.SQRT2;

export const ec1_v1: KnownProblem = {
  description: 'A quartic on a curved surface',
  source: source(166),
  best: 0.032568,
  problem: {
    variables: [
      { min: 0, max: 2, start: 0 },
      { min: 0, max: 2, start: 0 },
      { min: 0, max: 2, start: 2 },
      { name: 'multiplier', min: 0, max: 4, start: 1 },
    ],
    objective: (x) => {
      const [x1, x2, x3, multiplier] = x;
      return (x1 - 1) ** 2 + (x1 - x2) ** 2 + (x2 - x3) ** 4 + multiplier * surface(x);
    },
    constraints: [{ name: 'surface', value: surface, min: 0, max: 10 }],
  },
  options: printed({ k: 8, alpha: 1.3, beta: 0.3, phicpx: 1e-9 }),
};
export const ec1m_v1 = movingTwin(ec1_v1, capAbove(0, 0.1));

/** How far the shares before the multiplier are from adding up to one. */
const surplus = (x: readonly number[]): number => sum(x.slice(0, -1)) - 1;

export const ec2_v1: KnownProblem = {
  description: 'A blend of four cattle feeds',
  source: source(173),
  best: -39.9336,
  problem: {
    variables: [
      { min: 0, max: 1, start: 0 },
      { min: 0, max: 1, start: 0 },
      { min: 0, max: 1, start: 0.397519652 },
      { min: 0, max: 1, start: 0.600317377 },
      { name: 'multiplier', min: 0, max: 4, start: 1 },
    ],
    objective: (x) => {
      const [x1, x2, x3, x4, multiplier] = x;
      return -(24.55 * x1 + 26.75 * x2 + 39 * x3 + 40.5 * x4) + multiplier * surplus(x);
    },
    constraints: [
      {
        name: 'fat',
        value: ([x1, x2, x3, x4]) => 2.3 * x1 + 5.6 * x2 + 11.1 * x3 + 1.3 * x4,
        min: 5,
        max: 5.5,
      },
      {
        name: 'protein',
        value: ([x1, x2, x3, x4]) => {
          const variance = sum(
            [0.53 * x1, 0.44 * x2, 4.5 * x3, 0.79 * x4].map((term) => term ** 2),
          );
          return 12 * x1 + 11.9 * x2 + 41.8 * x3 + 52.1 * x4 - 1.645 * Math.sqrt(variance);
        },
        min: 12,
        max: 45.300864,
      },
      { name: 'surplus', value: surplus, min: -0.5, max: 0 },
    ],
  },
  options: printed({ k: 10, alpha: 1.1, phi: 1e-8, phicpx: 1e-9, limit: 50_000 }),
};
export const ec2m_v1 = movingTwin(ec2_v1, capAbove(0, 0.1, 1.01), {
  phicpx: 1e-12,
  limit: 600_000,
});

const threeStages = (firstStart: number): KnownProblem => ({
  description: 'Three shares of a sum of logarithms',
  source: source(168),
  best: 17374.6253,
  problem: {
    variables: [
      { min: 0, max: 1, start: firstStart },
      { min: 0, max: 1, start: 0.2 },
      { min: 0, max: 1, start: 0.1 },
      { name: 'multiplier', min: 0, max: 10, start: 1 },
    ],
    objective: (x) => {
      const [x1, x2, x3, multiplier] = x;
      return (
        8204.37 * Math.log((x1 + x2 + x3 + 0.03) / (0.09 * x1 + x2 + x3 + 0.03)) +
        9008.72 * Math.log((x2 + x3 + 0.03) / (0.07 * x2 + x3 + 0.03)) +
        9330.46 * Math.log((x3 + 0.03) / (0.13 * x3 + 0.03)) +
        multiplier * surplus(x)
      );
    },
    constraints: [{ name: 'surplus', value: surplus, min: 0, max: 10 }],
  },
  options: printed({ k: 8, alpha: 1.1, beta: 0.6, phicpx: 1e-10, limit: 12_000 }),
});
export const ec3_v1 = threeStages(0.7000001);
export const ec3m_v1 = movingTwin(threeStages(0.70000001), capAbove(0, 0.1));
