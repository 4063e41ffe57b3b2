import { alike, rosenbrock, sum } from '../formulas';
import { withStarts } from './with-starts';

const SOURCE = 'A standard global optimization benchmark';

const hartmannWells = [
  {
    depth: 1,
    steepness: [10, 3, 17, 3.5, 1.7, 8],
    centre: [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
  },
  {
    depth: 1.2,
    steepness: [0.05, 10, 17, 0.1, 8, 14],
    centre: [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
  },
  {
    depth: 3,
    steepness: [3, 3.5, 1.7, 10, 17, 8],
    centre: [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665],
  },
  {
    depth: 3.2,
    steepness: [17, 8, 0.05, 10, 0.1, 14],
    centre: [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
  },
];

export const hartmann6 = withStarts({
  description: "Hartmann's four wells in six variables",
  source: SOURCE,
  best: -3.322368,
  problem: {
    variables: alike(6, { min: 0, max: 1 }),
    objective: (x) =>
      -sum(
        hartmannWells.map(
          ({ depth, steepness, centre }) =>
            depth * Math.exp(-sum(x.map((value, i) => steepness[i] * (value - centre[i]) ** 2))),
        ),
      ),
  },
  starts: [
    [0.8287, 0.32, 0.3535, 0.1852, 0.1989, 0.9318],
    [0.5716, 0.287, 0.2274, 0.3193, 0.9615, 0.5861],
    [0.0785, 0.8669, 0.1017, 0.44, 0.8235, 0.4038],
    [0.9805, 0.4105, 0.0419, 0.7631, 0.5496, 0.9116],
    [0.8742, 0.4768, 0.625, 0.8268, 0.2742, 0.8724],
  ],
});

const shekelWells = [
  { centre: [4, 4, 4, 4], width: 0.1 },
  { centre: [1, 1, 1, 1], width: 0.2 },
  { centre: [8, 8, 8, 8], width: 0.2 },
  { centre: [6, 6, 6, 6], width: 0.4 },
  { centre: [3, 7, 3, 7], width: 0.4 },
];

export const shekel5 = withStarts({
  description: "Shekel's five narrow wells",
  source: SOURCE,
  best: -10.1532,
  problem: {
    variables: alike(4, { min: 0, max: 10 }),
    objective: (x) =>
      -sum(
        shekelWells.map(
          ({ centre, width }) => 1 / (sum(x.map((value, i) => (value - centre[i]) ** 2)) + width),
        ),
      ),
  },
  starts: [
    [7.8171, 4.2085, 2.5624, 9.4478],
    [0.1474, 5.9708, 2.4856, 3.348],
    [5.7164, 9.3921, 5.5801, 2.4563],
    [1.065, 8.6836, 4.7862, 5.0373],
    [5.3355, 2.256, 9.7696, 6.8176],
  ],
});

export const rosenbrock8 = withStarts({
  description: "Rosenbrock's valley in eight variables",
  source: SOURCE,
  best: 0,
  problem: {
    variables: alike(8, { min: -5, max: 10 }),
    objective: rosenbrock,
  },
  starts: [
    [4.9294, -4.4649, 3.7859, 4.4184, 7.9723, 6.1232, -2.6243, -0.4275],
    [8.6882, 0.3173, 6.7699, -1.931, 2.9289, -1.0402, 6.2787, 4.6609],
    [5.3286, 8.6959, 1.732, 3.9512, 5.0388, 1.0827, 2.8166, 1.9925],
    [1.4825, -4.9301, -3.7623, -3.2084, -4.5645, 6.5711, 8.9025, 2.1735],
    [9.1824, -2.7129, -1.0621, -3.0856, -4.1642, 2.304, -4.8828, 6.2961],
  ],
});

const rastriginCentre = [-0.384, -2.844, 0.298, -0.388];

export const shifted_rastrigin4 = withStarts({
  description: "Rastrigin's egg crate, moved off the origin",
  source: SOURCE,
  best: 0,
  problem: {
    variables: alike(4, { min: -5.12, max: 5.12 }),
    objective: (x) =>
      sum(
        x
          .map((value, i) => value - rastriginCentre[i])
          .map((z) => 10 + z ** 2 - 10 * Math.cos(2 * Math.PI * z)),
      ),
  },
  starts: [
    [1.8207, 1.6174, 4.5224, 1.091],
    [-3.0754, -1.699, -2.0643, -2.9501],
    [-0.51, 0.2674, -4.4626, -3.2409],
    [2.8893, 4.6384, -0.1749, -4.7156],
    [-0.8539, -0.9605, -2.5919, 4.0998],
  ],
});
