import type { KnownProblem } from '../known-problem';
import { printed } from './printed';

const SOURCE = "S. N. Ghani, User's Guide to Subroutine EVOP (2007)";

export const rectifier_filter_v1: KnownProblem = {
  description: 'The cheapest filter for an AC to DC power supply',
  source: SOURCE,
  best: 111.500947,
  problem: {
    variables: [
      { min: -99999, max: 99999, start: 1 },
      { min: -99999, max: 99999, start: -1 },
    ],
    objective: ([x1, x2]) => {
      const squares = x1 ** 2 + x2 ** 2;
      return 60 + squares + (346 / (x1 * x2) ** 2) * (5 + 346 / squares);
    },
  },
  options: printed({ k: 4, nrstrt: 10 }),
};

/** The guide's value, on which its minimum depends. */
const PI = 3.1415;

export const grain_silo_v1: KnownProblem = {
  description: 'The cheapest grain silo that holds 200 cubic units',
  source: SOURCE,
  best: 52259.1853,
  problem: {
    variables: [
      { name: 'diameter', min: 0, max: 100_000, start: 100 },
      { name: 'height', min: 0, max: 100_000, start: 100 },
    ],
    objective: ([diameter, height]) => {
      const footprint = (PI / 4) * (diameter + 4) ** 2;
      const base = 5000 + 400 * footprint;
      const roof = 1000 + 20 * footprint;
      const walls = 3000 + 40 * PI * diameter * height + 1000 * height;
      return base + roof + walls;
    },
    constraints: [
      {
        name: 'capacity',
        value: ([diameter, height]) => diameter ** 2 * height,
        min: 254.655,
        max: 1_000_000,
      },
    ],
  },
  options: printed({ k: 4, alpha: 1.3, nrstrt: 10 }),
};
