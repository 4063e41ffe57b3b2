// Problems outside both published sets, to keep the moves from being fitted to those.
// The formulas are the usual ones of each name; the unconstrained ones are moved off the origin.
import type { KnownProblem } from '../../../problems';
import { alike, product, rosenbrock, sum } from '../../../problems/formulas';
import type { Constraint, Problem, Variable } from '../../../src';

type Formula = (x: readonly number[]) => number;
type Entry = Pick<KnownProblem, 'problem' | 'best'>;

const { abs, cos, exp, sin, sqrt, PI } = Math;
const ranges = (...sides: [number, number][]): Variable[] =>
  sides.map(([min, max]) => ({ min, max }));
const integers = (count: number, min: number, max: number): Variable[] =>
  Array.from({ length: count }, () => ({ type: 'integer', min, max }));
const atMostZero = (...formulas: Formula[]): Constraint[] =>
  formulas.map((value) => ({ value, max: 0 }));
const squares = (x: readonly number[]): number => sum(x.map((value) => value ** 2));
const shift = (x: readonly number[]): number[] => x.map((value, i) => value - 2 * sin(3 * i + 1));

/** Shifts x, then turns it by two reflections. */
function turn(x: readonly number[]): number[] {
  return [1, 2].reduce((z, seed) => {
    const normal = z.map((_, i) => cos(seed * 7 + i * i * 1.3));
    const share = (2 * sum(z.map((value, i) => value * normal[i]))) / squares(normal);
    return z.map((value, i) => value - share * normal[i]);
  }, shift(x));
}

function entry(
  best: number,
  variables: Variable[],
  objective: Formula,
  constraints?: Problem['constraints'],
): Entry {
  return { best, problem: { variables, objective, constraints } };
}
const cube = (count: number, reach: number): Variable[] =>
  alike(count, { min: -reach, max: reach });

export const extraProblems: Record<string, Entry> = {
  branin: entry(
    0.397887,
    ranges([-5, 10], [0, 15]),
    ([a, b]) =>
      (b - (5.1 * a * a) / (4 * PI * PI) + (5 * a) / PI - 6) ** 2 +
      10 * (1 - 1 / (8 * PI)) * cos(a) +
      10,
  ),
  six_hump_camel: entry(
    -1.031628,
    ranges([-3, 3], [-2, 2]),
    ([a, b]) => (4 - 2.1 * a * a + a ** 4 / 3) * a * a + a * b + (4 * b * b - 4) * b * b,
  ),
  wood: entry(
    0,
    cube(4, 10),
    ([a, b, c, d]) =>
      rosenbrock([a, b]) +
      90 * (d - c * c) ** 2 +
      (1 - c) ** 2 +
      10.1 * squares([b - 1, d - 1]) +
      19.8 * (b - 1) * (d - 1),
  ),
  ackley5: entry(
    0,
    cube(5, 15),
    (x) =>
      20 +
      Math.E -
      20 * exp(-0.2 * sqrt(squares(shift(x)) / 5)) -
      exp(sum(shift(x).map((z) => cos(2 * PI * z))) / 5),
  ),
  styblinski5: entry(
    -195.830829,
    cube(5, 5),
    (x) => sum(x.map((z) => z ** 4 - 16 * z * z + 5 * z)) / 2,
  ),
  turned_rastrigin3: entry(0, cube(3, 5), (x) =>
    sum(turn(x).map((z) => 10 + z * z - 10 * cos(2 * PI * z))),
  ),
  turned_ellipsoid10: entry(0, cube(10, 5), (x) =>
    sum(turn(x).map((z, i) => 1e6 ** (i / 9) * z * z)),
  ),
  turned_largest6: entry(0, cube(6, 5), (x) => Math.max(...turn(x).map(abs))),
  turned_kinks5: entry(0, cube(5, 5), (x) => sum(turn(x).map((z, i) => (i + 1) * abs(z)))),
  sharp_ridge6: entry(0, cube(6, 5), (x) => turn(x)[0] ** 2 + 10 * sqrt(squares(turn(x).slice(1)))),
  powers12: entry(0, cube(12, 5), (x) => sum(turn(x).map((z, i) => abs(z) ** (2 + i / 3)))),
  decay_fit: entry(0, ranges([0, 100], [0, 5], [0, 100], [0, 1]), ([a, b, c, d]) =>
    squares(
      [0, 0.5, 1, 2, 3, 5, 8, 12, 20].map(
        (t) => a * exp(-b * t) + c * exp(-d * t) - 30 * exp(-1.7 * t) - 12 * exp(-0.15 * t),
      ),
    ),
  ),
  mixed_valley6: entry(
    0,
    [...integers(3, -5, 10), ...alike(3, { min: -5, max: 10 })],
    (x) => rosenbrock([x[0], x[3], x[1], x[4]]) + (x[2] - x[5] - 2) ** 2 + (x[5] - 3) ** 2,
  ),
  integer_bowl6: entry(0, integers(6, -15, 15), (x) =>
    sum(
      turn(x.map((value, i) => value - 2 * i + 5 + 2 * sin(3 * i + 1))).map(
        (z, i) => 3 ** i * z * z,
      ),
    ),
  ),
  three_bar_truss: entry(
    263.895843,
    alike(2, { min: 0.001, max: 1 }),
    ([a, b]) => 100 * (2 * sqrt(2) * a + b),
    atMostZero(
      ([a, b]) => (2 * (sqrt(2) * a + b)) / (sqrt(2) * a * a + 2 * a * b) - 2,
      ([a, b]) => (2 * b) / (sqrt(2) * a * a + 2 * a * b) - 2,
      ([a, b]) => 2 / (a + sqrt(2) * b) - 2,
    ),
  ),
  cantilever: entry(
    1.339956,
    alike(5, { min: 0.01, max: 100 }),
    (x) => 0.0624 * sum(x),
    atMostZero((x) => sum([61, 37, 19, 7, 1].map((load, i) => load / x[i] ** 3)) - 1),
  ),
  g03: entry(-1, alike(5, { min: 0, max: 1 }), (x) => -(sqrt(5) ** 5) * product(x), [
    { value: squares, equals: 1 },
  ]),
  g04: entry(
    -30665.538672,
    ranges([78, 102], [33, 45], [27, 45], [27, 45], [27, 45]),
    ([a, , c, , e]) => 5.3578547 * c * c + 0.8356891 * a * e + 37.293239 * a - 40792.141,
    [
      {
        value: ([a, b, c, d, e]) =>
          85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e,
        min: 0,
        max: 92,
      },
      {
        value: ([a, b, c, , e]) =>
          80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c * c,
        min: 90,
        max: 110,
      },
      {
        value: ([a, , c, d, e]) =>
          9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d,
        min: 20,
        max: 25,
      },
    ],
  ),
  g05: entry(
    5126.498,
    ranges([0, 1200], [0, 1200], [-0.55, 0.55], [-0.55, 0.55]),
    ([a, b]) => 3 * a + 1e-6 * a ** 3 + 2 * b + (2e-6 / 3) * b ** 3,
    [
      { value: ([, , c, d]) => d - c, min: -0.55, max: 0.55 },
      {
        value: ([a, , c, d]) => 1000 * (sin(-c - 0.25) + sin(-d - 0.25)) + 894.8 - a,
        equals: 0,
        tolerance: 1e-4,
      },
      {
        value: ([, b, c, d]) => 1000 * (sin(c - 0.25) + sin(c - d - 0.25)) + 894.8 - b,
        equals: 0,
        tolerance: 1e-4,
      },
      {
        value: ([, , c, d]) => 1000 * (sin(d - 0.25) + sin(d - c - 0.25)) + 1294.8,
        equals: 0,
        tolerance: 1e-4,
      },
    ],
  ),
  g09: entry(
    680.630057,
    cube(7, 10),
    ([a, b, c, d, e, f, g]) =>
      (a - 10) ** 2 +
      5 * (b - 12) ** 2 +
      c ** 4 +
      3 * (d - 11) ** 2 +
      10 * e ** 6 +
      7 * f * f +
      g ** 4 -
      4 * f * g -
      10 * f -
      8 * g,
    atMostZero(
      ([a, b, c, d, e]) => 2 * a * a + 3 * b ** 4 + c + 4 * d * d + 5 * e - 127,
      ([a, b, c, d, e]) => 7 * a + 3 * b + 10 * c * c + d - e - 282,
      ([a, b, , , , f, g]) => 23 * a + b * b + 6 * f * f - 8 * g - 196,
      ([a, b, c, , , f, g]) => 4 * a * a + b * b - 3 * a * b + 2 * c * c + 5 * f - 11 * g,
    ),
  ),
  g10: entry(
    7049.248021,
    [...ranges([100, 1e4], [1e3, 1e4], [1e3, 1e4]), ...alike(5, { min: 10, max: 1000 })],
    (x) => sum(x.slice(0, 3)),
    atMostZero(
      (x) => 0.0025 * (x[3] + x[5]) - 1,
      (x) => 0.0025 * (x[4] + x[6] - x[3]) - 1,
      (x) => 0.01 * (x[7] - x[4]) - 1,
      (x) => 833.33252 * x[3] + 100 * x[0] - x[0] * x[5] - 83333.333,
      (x) => 1250 * (x[4] - x[3]) + x[1] * (x[3] - x[6]),
      (x) => 1250000 + x[2] * (x[4] - x[7]) - 2500 * x[4],
    ),
  ),
  g13: entry(0.0539498, [...cube(2, 2.3), ...cube(3, 3.2)], (x) => exp(product(x)), [
    { value: squares, equals: 10 },
    { value: ([, b, c, d, e]) => b * c - 5 * d * e, equals: 0 },
    { value: ([a, b]) => a ** 3 + b ** 3, equals: -1 },
  ]),
  g24: entry(
    -5.508013,
    ranges([0, 3], [0, 4]),
    ([a, b]) => -a - b,
    atMostZero(
      ([a, b]) => b - 2 * a ** 4 + 8 * a ** 3 - 8 * a * a - 2,
      ([a, b]) => b - 4 * a ** 4 + 32 * a ** 3 - 88 * a * a + 96 * a - 36,
    ),
  ),
  process_choice7: entry(
    4.579582,
    [...ranges([0, 1.2], [0, 1.8], [0, 2.5]), ...integers(4, 0, 1)],
    ([a, b, c, p, q, r, s]) =>
      squares([p - 1, q - 2, r - 1, a - 1, b - 2, c - 3]) - Math.log(s + 1),
    atMostZero(
      (x) => sum(x.slice(0, 6)) - 5,
      ([a, b, c, , , r]) => squares([a, b, c, r]) - 5.5,
      ([a, , , p]) => a + p - 1.2,
      ([, b, , , q]) => b + q - 1.8,
      ([, , c, , , r]) => c + r - 2.5,
      ([a, , , , , , s]) => a + s - 1.2,
      ([, b, , , q]) => squares([b, q]) - 1.64,
      ([, , c, , , r]) => squares([c, r]) - 4.25,
      ([, , c, , q]) => squares([c, q]) - 4.64,
    ),
  ),
};
