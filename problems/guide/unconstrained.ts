import { rosenbrock, sum } from '../formulas';
import type { KnownProblem } from '../known-problem';
import { movingTwin, towardZero } from './moving-bounds';
import { printed } from './printed';

export const uc1_v1: KnownProblem = {
  description: "Rosenbrock's curved valley",
  source: 'H. H. Rosenbrock, Computer Journal 3 (1960), as modified in the guide',
  best: 1,
  problem: {
    variables: [
      { min: -1e5, max: 1e5, start: -1.2 },
      { min: -1e5, max: 1e5, start: 1 },
    ],
    objective: (x) => rosenbrock(x) + 1,
    constraints: [{ name: 'sum', value: sum, min: -1e5, max: 1e5 }],
  },
  options: printed({ k: 4 }),
};
export const uc1m_v1 = movingTwin(uc1_v1, towardZero());

export const uc2_v1: KnownProblem = {
  ...uc1_v1,
  description: "Rosenbrock's valley with jumps in its steepness",
  problem: {
    ...uc1_v1.problem,
    objective: ([x1, x2]) => {
      const steepness = x1 > 500 ? 1000 : x1 > 100 ? 500 : x1 > 10 ? 300 : 100;
      return steepness * (x1 ** 2 - x2) ** 2 + (1 - x1) ** 2 + 1;
    },
  },
};
export const uc2m_v1 = movingTwin(uc2_v1, towardZero());
