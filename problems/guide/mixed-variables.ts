import { rosenbrock } from '../formulas';
import type { KnownProblem } from '../known-problem';
import { c1_v1, c2_v1 } from './constrained';
import { capAbove, movingTwin, towardZero, UNMOVED, type BoundRule } from './moving-bounds';
import { mm1_v1, ringValley } from './multiple-minima';
import { printed } from './printed';
import { uc1_v1 } from './unconstrained';

/** In these twins only the continuous variable has moving bounds. */
function only(index: number, rule: BoundRule): BoundRule {
  return (value, i) => (i === index ? rule(value, i) : UNMOVED);
}

export const mv1_v1: KnownProblem = {
  ...uc1_v1,
  description: "Rosenbrock's valley with one integer",
  problem: {
    variables: [
      { type: 'integer', min: -1000, max: 1000, start: -1.2 },
      { min: -1000, max: 1000, start: 1 },
    ],
    objective: (x) => rosenbrock(x) + 1,
  },
  options: printed({ k: 4, alpha: 1.3, phicpx: 1e-10, limit: 60_000 }),
};
export const mv1m_v1 = movingTwin(
  mv1_v1,
  only(1, (value, i) => (value === 0 ? [-0.01, 0.01] : towardZero()(value, i))),
  { phicpx: 1e-11, limit: 6000 },
);

export const mv2_v1: KnownProblem = {
  ...c2_v1,
  description: 'The largest parcel, with a whole length and a width from stock',
  problem: {
    ...c2_v1.problem,
    variables: [
      { name: 'length', type: 'integer', min: 1, max: 20, start: 10 },
      {
        name: 'width',
        type: 'discrete',
        values: [0.1, 0.8, 1.5, 1.9, 3.5, 6.2, 8.1, 9.2, 10.5, 11],
        start: 10,
      },
      { name: 'height', min: 0, max: 42, start: 10 },
    ],
  },
  options: printed({ k: 6, alpha: 1.3, phicpx: 1e-9, limit: 60_000 }),
};
export const mv2m_v1 = movingTwin(mv2_v1, only(2, capAbove(0, 0.1)), { phicpx: 1e-8 });

export const mv3_v1: KnownProblem = {
  ...mm1_v1,
  description: 'The ring-shaped valley with one integer',
  problem: {
    ...mm1_v1.problem,
    variables: [
      { type: 'integer', min: 1, max: 5, start: 4.3 },
      { min: 0, max: 5, start: 2.5 },
    ],
  },
  options: printed({ k: 4, phicpx: 1e-10 }),
};
export const mv3m_v1 = movingTwin(
  { ...mv3_v1, problem: { ...mv3_v1.problem, objective: ringValley(Infinity) } },
  only(1, capAbove(0, 0.1)),
  { phi: 1e-9, phicpx: 1e-9 },
);

export const mv4_v1: KnownProblem = {
  ...c1_v1,
  description: 'The bell inside a circle, with one integer',
  problem: {
    ...c1_v1.problem,
    variables: [
      { type: 'integer', min: 1, max: 2, start: 1 },
      { min: 0.2, max: 2, start: 1 },
    ],
  },
  options: printed({ k: 4, beta: 0.4 }),
};
export const mv4m_v1 = movingTwin(mv4_v1, only(1, capAbove(0.2, 0.201)));
