import {
  fitMisses,
  frontMisses,
  marginOf,
  noisyStudyRun,
  swingMisses,
} from '../../scripts/bench/calls/doubt-runs';
import { seedsUpTo } from '../../scripts/bench/measure';
import { curves, limited, tradeOffs } from '../../scripts/bench/problems/doubt-problems';
import { init, minimize, result, type Observation, type Options } from '../../src';
import { isNoWorse } from '../../src/machine/adaptive/archive/front';
import { normals, seedRandom, uniforms } from '../../src/numerics/random';
import { boundsWith } from '../../src/numerics/upper-bounds';
import { box, squares } from '../support/loop';

const flasks = [{ type: 'categorical', values: ['A', 'B'] }] as const;
const resultOf = (spec: object, known: Observation[], options: Options = { noise: true }) =>
  result(init({ variables: flasks, ...spec }, { known, maxEvaluations: 0, ...options }));

describe('a noisy limit', () => {
  const spec = { constraints: [{ name: 'impurity', max: 2 }] };
  const readings = (k: number, objective: number, impurities: number[]) =>
    impurities.map((each, i) => ({ x: [k], objective: objective + i / 10, constraints: [each] }));
  const lucky = readings(0, 1, [1.9, 3.5, 1.2]);

  test('is truly kept, and not by much', () => {
    const study = limited['Geometric mean'];
    const runs = seedsUpTo(4).map((seed) => noisyStudyRun(study, { seed, maxEvaluations: 25 }));
    for (const { x, chance, constraints } of runs) {
      expect(marginOf(study, x!)).toBeGreaterThan(0);
      expect(marginOf(study, x!)).toBeLessThan(2);
      expect(chance).toBeGreaterThanOrEqual(0.95);
      expect(constraints[0].chance).toBe(chance);
    }
  });

  test('is shown by its mean reading, with the doubt', () => {
    const { constraints, chance, message } = resultOf(spec, lucky);
    expect(constraints[0].value).toBeCloseTo(2.2, 12);
    expect(chance).toBeLessThan(0.5);
    expect(message).toMatch(/No point is sure.*"impurity" with a chance of \d+%/);
  });

  test('prefers a worse point that is sure to a lucky one', () => {
    const known = [...lucky, ...readings(1, 5, [0.3, 0.8, 0.1, 0.6])];
    expect(resultOf(spec, known)).toMatchObject({ x: [1], constraints: [{ value: 0.45 }] });
  });

  test('keeps a target from being reached by luck', () => {
    expect(resultOf(spec, lucky, { noise: true, target: 50 }).status).toBe('budget');
  });

  test('leads to a hint without the option', () => {
    const known = lucky.map((each) => ({ ...each, objective: 1 }));
    expect(resultOf(spec, known, {}).message).toMatch(/"impurity".*from 1.2 to 3.5.*set noise/);
  });

  test('may move with the variables', () => {
    const dice = { random: seedRandom(1) };
    const value = ([a]: readonly number[]) => ({
      value: 11 * a + 0.02 * normals(dice, 1)[0],
      min: 10 * a + 0.5,
    });
    const problem = {
      variables: box(1, 0, 1),
      objective: ([a]: readonly number[]) => a,
      constraints: [{ value }],
    };
    const { x, constraints } = minimize(problem, { noise: true, maxEvaluations: 20 });
    expect(x![0]).toBeGreaterThan(0.5);
    expect(x![0]).toBeLessThan(0.54);
    expect(constraints[0].estimate!.value).toBeCloseTo(11 * x![0], 1);
  });
});

test('an exact constraint stays exact beside a noisy objective, though it has a kink', () => {
  const dice = { random: seedRandom(1) };
  const value = ([a, b]: readonly number[]) => Math.abs(a - b) + Math.min(a, b);
  const objective = (x: readonly number[]) => squares(x, 1) + 0.01 * normals(dice, 1)[0];
  const problem = {
    variables: box(2, 0, 1),
    objective,
    constraints: [{ name: 'c', value, max: 0.6 }],
  };
  const { x, chance, constraints } = minimize(problem, { noise: true, maxEvaluations: 20 });
  expect(chance).toBeUndefined();
  expect(Object.keys(constraints[0])).toEqual(['name', 'value', 'min', 'max', 'active']);
  expect(constraints[0].value).toBe(value(x!));
});

test('readings that agree at the end of a scale do not make a lone objective exact', () => {
  const known = [
    ...[100, 100, 100].map((objective) => ({ x: [0], objective })),
    { x: [1], objective: 61 },
  ];
  expect(resultOf({}, known).estimate!.error).toBeGreaterThan(0);
});

describe('a noisy front', () => {
  const spec = { objectives: [{ name: 'yield', sense: 'maximize' }, { name: 'cost' }] };
  const known = [
    [60, 90, 58],
    [75, 76],
  ].flatMap((yields, k) => yields.map((each) => ({ x: [k], objectives: [each, 10] })));

  test('has no place for one lucky reading', () => {
    const { front, f } = resultOf(spec, known);
    expect(front).toMatchObject([
      { x: [1], objectives: [expect.any(Number), 10], errors: [expect.any(Number), 0] },
    ]);
    expect(front![0].objectives[0]).toBeLessThan(76);
    expect(front![0].errors![0]).toBeGreaterThan(3);
    expect(f).toBe(75.5);
    expect(resultOf(spec, known, {}).message).toMatch(/"yield".*from 58 to 90.*set noise/);
  });

  test('has the best label, an exact cost, and errors that cover the truth, of effects too', () => {
    const study = tradeOffs['Yield against an exact cost'];
    const runs = seedsUpTo(3).map((seed) => noisyStudyRun(study, { seed, maxEvaluations: 24 }));
    const misses = runs.flatMap((run) => [...frontMisses(study, run), ...swingMisses(study, run)]);
    expect(misses.filter((miss) => Math.abs(miss) <= 2).length).toBeGreaterThan(
      0.85 * misses.length,
    );
    for (const { front } of runs) {
      expect(front![0].x[2]).toBe(1);
      for (const { x, objectives, errors } of front!)
        expect([objectives[1], errors![1]]).toEqual([study.objectives[1][0](x), 0]);
    }
  });

  test('ends with no budget', () => {
    const study = { ...tradeOffs['A concave front'], variables: box(1, 0, 1) };
    const { status, counters } = noisyStudyRun(study, { maxEvaluations: undefined, batch: 4 });
    expect(status).toBe('converged');
    expect(counters.objective).toBeLessThan(400);
  });
});

test.each([1, 2, 4])('the upper bounds hold just what no point beats, in %d dimensions', (size) => {
  const dice = { random: seedRandom(size) };
  const draw = (count: number) => Array.from({ length: count }, () => uniforms(dice, size));
  const points = draw(12);
  const bounds = points.reduce(boundsWith, [Array(size).fill(1)]);
  for (const probe of draw(200)) {
    const isBeaten = points.some((point) => isNoWorse(point, probe));
    expect(bounds.some((bound) => isNoWorse(probe, bound))).toBe(!isBeaten);
  }
});

test("a fit's errors cover the truth, and are no wider than that needs", () => {
  const misses = seedsUpTo(15)
    .flatMap((seed) => fitMisses(curves.Saturation, seed))
    .map(Math.abs);
  expect(misses.filter((miss) => miss <= 2).length).toBeGreaterThan(25);
  expect(misses.filter((miss) => miss <= 0.5).length).toBeLessThan(18);
});
