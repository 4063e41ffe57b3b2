import { guideProblems } from '../../problems';
import type { Problem } from '../../src';

export interface PlaneProblem extends Problem {
  variables: { name: string; type?: 'continuous'; min: number; max: number; start: number }[];
}

export const problems: Record<string, PlaneProblem> = {
  'Curved valley, round an obstacle': {
    variables: [
      { name: 'x', min: -2, max: 2, start: -1.5 },
      { name: 'y', min: -1, max: 3, start: 2.5 },
    ],
    objective: ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
    constraints: [{ name: 'clearance', value: ([x, y]) => Math.hypot(x, y - 0.1), min: 0.45 }],
  },
  'Grain silo': {
    ...guideProblems.grain_silo_v1.problem,
    variables: [
      { name: 'diameter', min: 1, max: 15, start: 12 },
      { name: 'height', min: 1, max: 30, start: 25 },
    ],
  },
  'Four basins, in a disc': {
    variables: [
      { name: 'x', min: -6, max: 6, start: -1 },
      { name: 'y', min: -5, max: 5, start: -1 },
    ],
    objective: ([x, y]) => (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2 - 3 * x,
    constraints: [{ name: 'radius', value: ([x, y]) => Math.hypot(x, y), max: 4.6 }],
  },
  'A ridge with a kink': {
    variables: [
      { name: 'x', min: -3, max: 3, start: -2.5 },
      { name: 'y', min: -2, max: 2, start: 1.5 },
    ],
    objective: ([x, y]) => 4 * Math.abs(y - 0.4 * x) + Math.abs(x - 2.5),
    constraints: [{ name: 'sum', value: ([x, y]) => x + y, max: 2.5 }],
  },
};
