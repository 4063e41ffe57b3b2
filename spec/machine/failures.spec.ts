import { minimize, type AnyProblem } from '../../src';
import { box, squares } from '../support/loop';

type Point = readonly number[];
const SEEDS = [1, 2, 3];
const sumOf = (x: Point) => x.reduce((sum, value) => sum + value);
const misses = (x: Point) => x.map((value, i) => value - 0.6 - 0.1 * i);
const isOver = (x: Point) => sumOf(x) > 3;
const variables = box(5, 0, 1);

describe.each(SEEDS)('a minimum on a border that gives no slope, seed %d', (seed) => {
  const returning = (value: number) => ({
    variables,
    objective: (x: Point) => (isOver(x) ? value : squares(misses(x))),
  });
  const limited = (reading: (x: Point) => number) => ({
    variables,
    constraints: [{ max: 0 }],
    evaluate: (x: Point) => ({ objective: squares(misses(x)), constraints: [reading(x)] }),
  });

  test.each<[string, AnyProblem]>([
    ['NaN', returning(NaN)],
    ['1e20', returning(1e20)],
    ['the largest double', returning(Number.MAX_VALUE)],
    ['a constraint that says yes or no', limited((x) => Number(isOver(x)))],
    ['a constraint that is 0 wherever it is kept', limited((x) => Math.max(0, sumOf(x) - 3))],
    ['a constraint that is 1e20 beyond it', limited((x) => (isOver(x) ? 1e20 : -1 - x[0]))],
    [
      'residuals that are NaN',
      { variables, residuals: (x: Point) => misses(x).map((miss) => (isOver(x) ? NaN : miss)) },
    ],
  ])('%s', (_, problem) => {
    expect(minimize(problem, { seed, target: 0.201, maxPoints: 300 }).status).toBe('target');
  });

  test('most calls on the way have a value', () => {
    const { counters } = minimize(returning(NaN), { seed, maxEvaluations: 300 });
    expect(counters.failures).toBeLessThan(150);
  });
});

test('a round value that is not far above the others is a value', () => {
  const objective = ([a]: Point) => 1e10 + 1e9 * Math.abs(Math.round(a) - 7);
  expect(minimize({ variables: box(1, 0, 20, 17), objective }, { maxEvaluations: 30 }).f).toBe(
    1e10,
  );
});

test.each(SEEDS)('failures that come by chance build no wall, seed %d', (seed) => {
  let dice = seed;
  const objective = (x: Point) =>
    (dice = (dice * 48271) % 2147483647) % 7 === 3
      ? NaN
      : squares(x.map((v, i) => (i + 1) * (v - 1)));
  const options = { seed, target: 1e-6, maxEvaluations: 100 };
  expect(minimize({ variables: box(4, -5, 5, -4), objective }, options).status).toBe('target');
});

describe.each(SEEDS)('a feasible set in separate pieces, seed %d', (seed) => {
  test('the better side of a band that a yes-or-no constraint rules out', () => {
    const evaluate = (x: Point) => ({
      objective: squares(x, 0.9),
      constraints: [Number(x[0] > 0.5 && x[0] < 0.8)],
    });
    const problem = { variables: box(4, 0, 1, 0.1), constraints: [{ max: 0 }], evaluate };
    expect(minimize(problem, { seed, target: 1e-4, maxPoints: 250 }).status).toBe('target');
  });

  test('at most two of five amounts above 0', () => {
    const found = minimize(
      {
        variables: box(5, 0, 10),
        objective: (x) => squares([2, 7, 1, 5, 3].map((aim, i) => x[i] - aim)),
        constraints: [{ value: (x) => x.filter((amount) => amount > 0).length, max: 2 }],
      },
      { seed },
    );
    expect([found.status, found.f]).toEqual(['converged', expect.closeTo(14, 4)]);
  });
});
