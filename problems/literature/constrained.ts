import { alike, sum } from '../formulas';
import { withStarts } from './with-starts';

const CEC = 'The CEC 2006 set of constrained problems';

export const g01 = withStarts({
  description: 'A concave quadratic under nine linear constraints',
  source: CEC,
  best: -15,
  problem: {
    variables: [
      ...alike(9, { min: 0, max: 1 }),
      ...alike(3, { min: 0, max: 100 }),
      { min: 0, max: 1 },
    ],
    objective: (x) => 5 * sum(x.slice(0, 4).map((value) => value - value ** 2)) - sum(x.slice(4)),
    constraints: [
      { value: (x) => 2 * x[0] + 2 * x[1] + x[9] + x[10], max: 10 },
      { value: (x) => 2 * x[0] + 2 * x[2] + x[9] + x[11], max: 10 },
      { value: (x) => 2 * x[1] + 2 * x[2] + x[10] + x[11], max: 10 },
      { value: (x) => x[9] - 8 * x[0], max: 0 },
      { value: (x) => x[10] - 8 * x[1], max: 0 },
      { value: (x) => x[11] - 8 * x[2], max: 0 },
      { value: (x) => x[9] - 2 * x[3] - x[4], max: 0 },
      { value: (x) => x[10] - 2 * x[5] - x[6], max: 0 },
      { value: (x) => x[11] - 2 * x[7] - x[8], max: 0 },
    ],
  },
  starts: [
    [
      0.8329, 0.1077, 0.0686, 0.4063, 0.2143, 0.7389, 0.6418, 0.3508, 0.6626, 69.8015, 34.62,
      61.1299, 0.2488,
    ],
    [
      0.0017, 0.0216, 0.1626, 0.277, 0.598, 0.1433, 0.148, 0.8001, 0.5772, 67.1309, 27.5442,
      22.9669, 0.0829,
    ],
    [
      0.2377, 0.6168, 0.2301, 0.0838, 0.003, 0.4426, 0.5039, 0.8003, 0.2886, 19.1325, 27.4994,
      83.7112, 0.4442,
    ],
    [
      0.8532, 0.1784, 0.9584, 0.4013, 0.5309, 0.2122, 0.0436, 0.499, 0.818, 32.3393, 94.5813, 66.4,
      0.5317,
    ],
    [
      0.6858, 0.4902, 0.1664, 0.8467, 0.603, 0.4271, 0.4694, 0.5609, 0.2439, 11.7203, 43.9396,
      84.8242, 0.7558,
    ],
  ],
});

export const g06 = withStarts({
  description: 'A cubic in a thin crescent',
  source: CEC,
  best: -6961.813876,
  problem: {
    variables: [
      { min: 13, max: 100 },
      { min: 0, max: 100 },
    ],
    objective: ([x1, x2]) => (x1 - 10) ** 3 + (x2 - 20) ** 3,
    constraints: [
      { value: ([x1, x2]) => (x1 - 5) ** 2 + (x2 - 5) ** 2, min: 100 },
      { value: ([x1, x2]) => (x1 - 6) ** 2 + (x2 - 5) ** 2, max: 82.81 },
    ],
  },
  starts: [
    [35.4545, 60.4304],
    [48.5396, 17.8845],
    [65.7479, 46.2801],
    [50.8029, 14.1618],
    [74.1047, 24.9188],
  ],
});

export const g07 = withStarts({
  description: 'A quadratic with six active constraints',
  source: CEC,
  best: 24.306209,
  problem: {
    variables: alike(10, { min: -10, max: 10 }),
    objective: (x) =>
      x[0] ** 2 +
      x[1] ** 2 +
      x[0] * x[1] -
      14 * x[0] -
      16 * x[1] +
      (x[2] - 10) ** 2 +
      4 * (x[3] - 5) ** 2 +
      (x[4] - 3) ** 2 +
      2 * (x[5] - 1) ** 2 +
      5 * x[6] ** 2 +
      7 * (x[7] - 11) ** 2 +
      2 * (x[8] - 10) ** 2 +
      (x[9] - 7) ** 2 +
      45,
    constraints: [
      { value: (x) => 4 * x[0] + 5 * x[1] - 3 * x[6] + 9 * x[7], max: 105 },
      { value: (x) => 10 * x[0] - 8 * x[1] - 17 * x[6] + 2 * x[7], max: 0 },
      { value: (x) => -8 * x[0] + 2 * x[1] + 5 * x[8] - 2 * x[9], max: 12 },
      {
        value: ([x1, x2, x3, x4]) => 3 * (x1 - 2) ** 2 + 4 * (x2 - 3) ** 2 + 2 * x3 ** 2 - 7 * x4,
        max: 120,
      },
      { value: ([x1, x2, x3, x4]) => 5 * x1 ** 2 + 8 * x2 + (x3 - 6) ** 2 - 2 * x4, max: 40 },
      {
        value: (x) => x[0] ** 2 + 2 * (x[1] - 2) ** 2 - 2 * x[0] * x[1] + 14 * x[4] - 6 * x[5],
        max: 0,
      },
      { value: (x) => 0.5 * (x[0] - 8) ** 2 + 2 * (x[1] - 4) ** 2 + 3 * x[4] ** 2 - x[5], max: 30 },
      { value: (x) => -3 * x[0] + 6 * x[1] + 12 * (x[8] - 8) ** 2 - 7 * x[9], max: 0 },
    ],
  },
  starts: [
    [-6.137, -5.8207, 9.0772, 4.5322, -5.6645, 3.4888, -8.1038, -8.535, 7.9702, -0.2782],
    [9.9116, 8.6577, -1.4358, -3.3509, 6.5703, 1.4739, -3.8858, -9.9885, -8.0905, -4.066],
    [-0.327, -3.0511, -1.8857, 3.7023, -8.4849, -6.6595, 8.2448, 6.8729, -0.1742, -2.3656],
    [-2.5025, 8.0223, -0.4149, -4.6268, 9.2647, -9.8194, 9.3657, 5.262, -5.2325, -5.3734],
    [9.0256, -3.8766, -2.4262, 5.2248, -3.1447, -6.3415, -2.5534, 9.3849, 8.2101, -0.7907],
  ],
});

export const g08 = withStarts({
  description: 'Waves in a small lens, scaled by 10',
  source: CEC,
  best: -0.95825041,
  problem: {
    variables: [
      { min: 0.001, max: 10 },
      { min: 0.001, max: 10 },
    ],
    objective: ([x1, x2]) =>
      (-10 * Math.sin(2 * Math.PI * x1) ** 3 * Math.sin(2 * Math.PI * x2)) / (x1 ** 3 * (x1 + x2)),
    constraints: [
      { value: ([x1, x2]) => x1 ** 2 - x2 + 1, max: 0 },
      { value: ([x1, x2]) => 1 - x1 + (x2 - 4) ** 2, max: 0 },
    ],
  },
  starts: [
    [5.1782, 5.7304],
    [8.8998, 3.1231],
    [9.4447, 8.2717],
    [5.853, 5.3173],
    [3.7173, 3.5964],
  ],
});

export const hs071 = withStarts({
  description: 'A quartic with an equality and an inequality',
  source: 'Hock and Schittkowski, problem 71',
  best: 17.0140173,
  problem: {
    variables: alike(4, { min: 1, max: 5 }),
    objective: ([x1, x2, x3, x4]) => x1 * x4 * (x1 + x2 + x3) + x3,
    constraints: [
      { value: ([x1, x2, x3, x4]) => x1 * x2 * x3 * x4, min: 25 },
      { value: ([x1, x2, x3, x4]) => x1 ** 2 + x2 ** 2 + x3 ** 2 + x4 ** 2, equals: 40 },
    ],
  },
  starts: [
    [2.9809, 3.2799, 2.9004, 2.2764],
    [3.6268, 1.3674, 2.0753, 2.7677],
    [3.974, 2.669, 4.0203, 1.5183],
    [3.5501, 3.7446, 3.9512, 1.8924],
    [3.9855, 1.995, 3.3781, 3.0471],
  ],
});

export const g11 = withStarts({
  description: 'The nearest point on a parabola',
  source: CEC,
  best: 0.75,
  problem: {
    variables: [
      { min: -1, max: 1 },
      { min: -1, max: 1 },
    ],
    objective: ([x1, x2]) => x1 ** 2 + (x2 - 1) ** 2,
    constraints: [{ value: ([x1, x2]) => x2 - x1 ** 2, equals: 0 }],
  },
  starts: [
    [-0.8048, -0.7608],
    [-0.6946, -0.1458],
    [-0.3718, -0.1721],
    [0.2726, 0.751],
    [-0.7319, -0.9266],
  ],
});

export const process_synthesis = withStarts({
  description: 'A small process design with one yes-or-no choice',
  source: 'A standard mixed-integer benchmark',
  best: 2,
  problem: {
    variables: [
      { min: 0, max: 1.6 },
      { type: 'integer', min: 0, max: 1 },
    ],
    objective: ([x1, x2]) => 2 * x1 + x2,
    constraints: [
      { value: ([x1, x2]) => 1.25 - x1 ** 2 - x2, max: 0 },
      { value: ([x1, x2]) => x1 + x2, max: 1.6 },
    ],
  },
  starts: [
    [1.2847, 1],
    [0.7208, 0],
    [1.2745, 1],
    [0.9015, 1],
    [1.5653, 1],
  ],
});
