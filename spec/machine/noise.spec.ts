import { shapes, studyOf } from '../../scripts/bench/problems/few-functions';
import { noisyRun } from '../../scripts/bench/calls/few-runs';
import { seedsUpTo } from '../../scripts/bench/measure';
import { amend, init, minimize, observe, result, type Options } from '../../src';
import { normals, seedRandom, uniforms } from '../../src/numerics/random';
import { box, squares } from '../support/loop';

type Truth = (x: readonly number[]) => number;

function noisy(truth: Truth, deviation: number, seed = 1) {
  const dice = { random: seedRandom(1000 + seed) };
  const calls: { x: number[]; f: number }[] = [];
  const objective = (x: readonly number[]) => {
    const f = truth(x) + deviation * normals(dice, 1)[0];
    calls.push({ x: [...x], f });
    return f;
  };
  return { calls, objective };
}
const bowl: Truth = (x) => squares(x, 0.3);

describe('a study of three solvents', () => {
  const variables = [
    { name: 'temperature', min: 20, max: 120, unit: '°C' },
    { name: 'loading', min: 0.5, max: 5 },
    { name: 'solvent', type: 'categorical', values: ['DMF', 'THF', 'toluene'] },
  ] as const;
  const truth: Truth = ([temperature, loading, k]) =>
    [58, 45, 80][k] *
    Math.exp(-squares([(temperature - [70, 55, 95][k]) / 45, (loading - 2.8) / 2.5]));

  test.each([1, 2, 3])('finds the best one, and takes no tiny steps, seed %d', (seed) => {
    const { objective, calls } = noisy(truth, 2, seed);
    const { x, f, values, estimate } = minimize(
      { sense: 'maximize', variables, objective },
      { seed, noise: true, maxEvaluations: 36 },
    );
    expect(values!.solvent).toBe('toluene');
    expect(truth(x!)).toBeGreaterThan(77);
    expect(Math.abs(estimate!.value - truth(x!))).toBeLessThan(3 * estimate!.error);
    expect(estimate!.error).toBeLessThan(2);

    const readings = calls.filter((call) => String(call.x) === String(x)).map((call) => call.f);
    expect(f).toBeCloseTo(readings.reduce((a, b) => a + b) / readings.length, 9);
    const steps = calls.flatMap(({ x: a }, i) =>
      calls
        .slice(0, i)
        .map(({ x: b }) => Math.hypot((a[0] - b[0]) / 100, (a[1] - b[1]) / 4.5, a[2] - b[2])),
    );
    expect(steps.filter((length) => length > 0 && length < 0.01)).toEqual([]);
  });
});

test('the truth is mostly within two errors of the estimate, which does not flatter', () => {
  const runs = seedsUpTo(20).map((seed) =>
    noisyRun(studyOf(shapes['Two peaks'], seed), { seed, maxEvaluations: 24 }, 0.06),
  );
  const within = (errors: number) =>
    runs.filter(({ flattery, error }) => Math.abs(flattery) <= errors * error).length;
  expect(within(2)).toBeGreaterThanOrEqual(16);
  // Nor is the error so wide that it says nothing.
  expect(within(0.5)).toBeLessThan(14);
  expect(Math.abs(runs.reduce((sum, { flattery }) => sum + flattery / 20, 0))).toBeLessThan(0.4);
});

test('two values that are close are measured until the budget is spent', () => {
  const { objective } = noisy(([k]) => 10 - 0.6 * k, 1);
  const variables = [{ type: 'categorical', values: ['old', 'new'] }] as const;
  const found = minimize({ variables, objective }, { noise: 1, maxEvaluations: 80 });
  expect([found.status, found.counters.objective, found.x]).toEqual(['budget', 80, [1]]);
  expect(found.estimate!.error).toBeLessThan(0.25);
});

test.each<Options>([{ noise: true }, { noise: 0.02, batch: 4, schedule: 'rolling' }])(
  'a run with no budget ends, with %j',
  (options) => {
    const { objective } = noisy(bowl, 0.02);
    const { status, x, counters } = minimize({ variables: box(1, 0, 1), objective }, options);
    expect(status).toBe('converged');
    expect(counters.objective).toBeLessThan(500);
    expect(bowl(x!)).toBeLessThan(0.01);
  },
);

test('a run ends though its constraint fails from some time on', () => {
  const { objective, calls } = noisy(bowl, 0.02);
  const constraints = [{ value: () => (calls.length < 3 ? 0 : NaN), max: 1 }];
  const problem = { variables: box(1, 0, 1), objective, constraints };
  const { status, x, estimate } = minimize(problem, { noise: 0.02 });
  expect([status, calls.length]).toEqual(['converged', 3]);
  expect(estimate!.value).toBeCloseTo(bowl(x!), 1);
});

test('faint noise leaves the last digits to a descent', () => {
  const { objective } = noisy(bowl, 1e-7);
  const options = { noise: 1e-7, maxEvaluations: 90 };
  expect(bowl(minimize({ variables: box(3, 0, 1), objective }, options).x!)).toBeLessThan(1e-6);
});

test('one lucky reading does not reach the target', () => {
  const { objective, calls } = noisy(bowl, 0.1);
  const options = { noise: 0.1, target: -0.1, maxEvaluations: 40 };
  const { status } = minimize({ variables: box(1, 0, 1), objective }, options);
  expect(Math.min(...calls.map(({ f }) => f))).toBeLessThan(-0.1);
  expect(status).toBe('budget');
});

test('an equality is held', () => {
  const { objective } = noisy(bowl, 0.01);
  const constraints = [{ value: ([a, b]: readonly number[]) => a * b, equals: 0.25 }];
  const options = { noise: true, maxEvaluations: 20 };
  const { x } = minimize({ variables: box(2, 0, 1), objective, constraints }, options);
  expect(x![0] * x![1]).toBeCloseTo(0.25, 5);
  expect(bowl(x!)).toBeLessThan(0.095);
});

describe('readings that the user repeats', () => {
  const variables = [{ type: 'categorical', values: ['lucky', 'steady', 'poor'] }] as const;
  const known = [[1, 6, 7, 6], [4, 3, 4, 3], [9]].flatMap((readings, k) =>
    readings.map((objective) => ({ x: [k], objective })),
  );

  test('outweigh one lucky reading, and can be corrected', () => {
    const state = observe(init({ variables }, { noise: true, maxEvaluations: 0 }), known);
    expect(result(state)).toMatchObject({ x: [1], f: 3.5 });
    expect(result(state).message).not.toMatch(/luck/);
    expect(result(amend(state, 5, { objective: 2 }))).toMatchObject({ x: [1], f: 3 });
  });

  test('lead to a hint without the option, unless they agree', () => {
    const messageFor = (points: typeof known) =>
      result(init({ variables, sense: 'maximize' }, { known: points })).message;
    expect(messageFor(known)).toMatch(/range from 1 to 7.*set noise/);
    expect(messageFor([...known.slice(-2), { x: [2], objective: 9.0004 }])).not.toMatch(/noise/);
  });

  test('count once when their constraints are checked later', () => {
    const { f, counters } = minimize(
      { variables, objective: () => 0, constraints: [{ value: () => 0, max: 1 }] },
      { noise: 1, known: known.slice(4, 6), maxPoints: 1 },
    );
    expect([f, counters.constraints, counters.objective]).toEqual([3.5, 1, 0]);
  });
});

test('the luckiest of thousands of known readings do not flatter the estimate', () => {
  const flattery = seedsUpTo(4).map((seed) => {
    const [{ objective }, dice] = [noisy(bowl, 0.1, seed), { random: seedRandom(seed) }];
    const points = Array.from({ length: 3000 }, () => uniforms(dice, 2));
    const known = points.map((x) => ({ x, objective: objective(x) }));
    const options = { known, noise: true, maxEvaluations: 0 };
    const { x, estimate } = result(init({ variables: box(2, 0, 1) }, options));
    return (bowl(x!) - estimate!.value) / 0.1;
  });
  expect(flattery.reduce((a, b) => a + b) / 4).toBeLessThan(0.6);
});
