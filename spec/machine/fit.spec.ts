import { CURVES, fitTo } from '../../scripts/bench/problems/fit-problems';
import { amend, init, minimize, observe, result, skip } from '../../src';
import type { AnyProblem, Fit, Observation, Options, Problem } from '../../src';
import { finish, nextState, run } from '../support/loop';

const ts = Array.from({ length: 20 }, (_, i) => i / 2);
const wiggle = (i: number) => 0.05 * Math.sin(i * i + 1);
const ys = ts.map((t, i) => 1 + 0.3 * t + wiggle(i));
const sum = (list: number[]) => list.reduce((total, value) => total + value, 0);
const fitOf = (problem: AnyProblem, options: Options = {}) =>
  minimize(problem as Problem, { maxEvaluations: 150, ...options }).fit as Fit;
const expectRatio = (got: number | null, right: number, digits = 4) =>
  expect((got ?? NaN) / right).toBeCloseTo(1, digits);

const misses = ([a, b]: readonly number[]) => ts.map((t, i) => a + b * t - ys[i]);
const [a, b, c] = ['a', 'b', 'c'].map((name) => ({ name, start: 0.5 }));
const line: Problem = { variables: [a, b], residuals: misses };

// The textbook's formulas for a straight line.
const [tMean, yMean] = [sum(ts) / 20, sum(ys) / 20];
const spread = sum(ts.map((t) => (t - tMean) ** 2));
const slope = sum(ts.map((t, i) => (t - tMean) * ys[i])) / spread;
const sigma = Math.sqrt(sum(misses([yMean - slope * tMean, slope]).map((r) => r * r)) / 18);
const errorOfB = sigma / Math.sqrt(spread);
const errorOfA = sigma * Math.sqrt(1 / 20 + tMean ** 2 / spread);

const decay = (scatter: number) => ts.map((t, i) => 3 * Math.exp(-0.4 * t) + scatter * wiggle(i));

describe('the errors of a fit', () => {
  test.each<Options>([
    {},
    { maxEvaluations: undefined },
    { batch: 8 },
    { batch: 4, schedule: 'rolling' },
    { finiteDifferences: false },
  ])('are those of the textbook with %j', (options) => {
    const fit = fitOf(line, options);
    expectRatio(fit.errors.a, errorOfA);
    expectRatio(fit.errors.b, errorOfB);
    expectRatio(fit.sigma, sigma);
    expectRatio(fit.correlations.a.b, -tMean / Math.sqrt(sum(ts.map((t) => t * t)) / 20));
    expect(fit).toMatchObject({
      degreesOfFreedom: 18,
      message: null,
      correlations: { a: { a: 1 } },
    });
    expect(fit.reasons).toEqual({});
    expect(fit.residuals).toHaveLength(20);
  });

  test('are not scaled by the scatter with absoluteSigma', () => {
    const fit = fitOf(line, { absoluteSigma: true });
    expectRatio(fit.errors.b, 1 / Math.sqrt(spread));
    expectRatio(fit.sigma, sigma);
  });

  test('are in the units of a parameter on a log scale', () => {
    const variables = [a, { ...b, min: 1e-6, max: 1e3, scale: 'log' as const }];
    expectRatio(fitOf({ ...line, variables }).errors.b, errorOfB);
  });

  test('are found for a single parameter, long after it was', () => {
    const level = { variables: [a], residuals: ([x]: readonly number[]) => misses([x, slope]) };
    const fit = fitOf(level, { maxEvaluations: 600 });
    expectRatio(fit.errors.a, (sigma * Math.sqrt(18 / 19)) / Math.sqrt(20));
  });

  test('are found for a line against seconds since 1970', () => {
    const residuals = ([x, y]: readonly number[]) =>
      ts.map((t, i) => x + y * (1.6e9 + 60 * t) - ys[i]);
    expectRatio(fitOf({ variables: [a, b], residuals }).errors.b, errorOfB / 60, 1);
  });

  test.each([
    ['rounded', (value: number) => Number(value.toPrecision(5))],
    ['rough', (value: number) => value * (1 + 1e-4 * Math.sin(1e13 * value))],
  ])('are found from a %s model', (_, spoil) => {
    const residuals = ([x, y]: readonly number[]) => ts.map((t, i) => spoil(x + y * t) - ys[i]);
    expectRatio(fitOf({ ...line, residuals }, { maxEvaluations: 400 }).errors.b, errorOfB, 1);
  });

  test.each<[string, (value: number) => number, Options]>([
    ['two decimals', (value) => Number(value.toFixed(2)), {}],
    [
      'three digits, by hand',
      (value) => Number(value.toPrecision(3)),
      { finiteDifferences: false },
    ],
    ['four digits', (value) => Number(value.toPrecision(4)), {}],
    ['five digits', (value) => Number(value.toPrecision(5)), {}],
    [
      'noise',
      (value) => value + 0.01 * Math.sin(1e13 * value),
      { noise: true, maxEvaluations: 30 },
    ],
  ])('are right or missing, and never undetermined, with %s', (_, spoil, options) => {
    const readings = [2.9, 5.2, 6.8, 9.1, 11.2, 12.7, 15.1, 17];
    const fits = [1, 2, 3, 4, 5].map((seed) =>
      fitOf(
        {
          variables: ['a', 'b'].map((name) => ({ name, min: 0, max: 5 })),
          residuals: ([slope, offset]) =>
            readings.map((y, i) => spoil(slope * (i + 1) + offset) - y),
        },
        { seed, maxEvaluations: 100, ...options },
      ),
    );
    const given = fits.filter(({ reasons }) => reasons.b !== 'unmeasured');
    expect(given.length).toBeGreaterThan(2);
    for (const { errors } of given) expect(Math.abs(errors.b! / 0.156 - 1)).toBeLessThan(0.2);
  });

  test('hold the truth within two of them about 19 times in 20', () => {
    const within = Object.values(CURVES).flatMap((curve) =>
      Array.from({ length: 20 }, (_, seed) => {
        const { x, fit } = minimize(fitTo(curve, seed), { maxEvaluations: 70 });
        return Number(Math.abs(x![1] - curve.truth[1]) <= 2 * (fit!.errors.p1 ?? NaN));
      }),
    );
    expect(sum(within)).toBeGreaterThanOrEqual(90);
    expect(sum(within)).toBeLessThanOrEqual(99);
  });
});

describe('a parameter has no error, and a reason', () => {
  test.each([1, 0])('where only a product is determined, at a scatter of %d', (scatter) => {
    const data = decay(scatter);
    const fit = fitOf({
      variables: [a, b, { ...c, start: 2 }],
      residuals: ([x, k, y]) => ts.map((t, i) => x * Math.exp(-k * y * t) - data[i]),
    });
    const plain = fitOf({
      variables: [a, b],
      residuals: ([x, k]) => ts.map((t, i) => x * Math.exp(-k * t) - data[i]),
    });
    expect(fit.reasons).toEqual({ b: 'undetermined', c: 'undetermined' });
    expect(fit).toMatchObject({ errors: { b: null, c: null }, degreesOfFreedom: 18 });
    expect(fit.errors.a).toBeCloseTo(plain.errors.a as number, 6);
    expect(fit.correlations).toEqual({ a: { a: 1 } });
    expect(fit.message).toMatch(/do not determine b and c/);
  });

  test('where only a sum is, or it has no effect', () => {
    const variables = [a, b, c, { name: 'idle', start: 1 }];
    const fit = fitOf({ variables, residuals: ([x, y, z]) => misses([x + z, y]) });
    expect(fit.reasons).toEqual({ a: 'undetermined', c: 'undetermined', idle: 'undetermined' });
    expectRatio(fit.errors.b, errorOfB);
  });

  test.each<[string, Partial<Problem>]>([
    ['a bound', { variables: [{ ...a, max: 0.9 }, b] }],
    ['a constraint', { constraints: [{ value: ([x]) => x * x, max: 0.81 }] }],
    ['a linear limit', { linear: [{ coefficients: [1, 0], max: 0.9 }] }],
  ])('at %s', (_, more) => {
    const fit = fitOf({ ...line, ...more } as Problem);
    expect(fit).toMatchObject({ reasons: { a: 'limited' }, degreesOfFreedom: 19 });
    expectRatio(fit.errors.b, fit.sigma! / Math.sqrt(sum(ts.map((t) => t * t))));
  });

  test('but not for being small beside a bound of 0', () => {
    const variables = [a, { name: 'b', min: 0, start: 1e-6 }];
    const fit = fitOf({ variables, residuals: ([x, y]) => misses([x, 1e6 * y]) });
    expectRatio(fit.errors.b, 1e-6 * errorOfB);
  });

  test.each<[string, Partial<Problem>]>([
    ['linear', { linear: [{ coefficients: [1, 1], equals: 1 }] }],
    ['computed', { constraints: [{ value: ([x, y]) => x + y, equals: 1 }] }],
  ])('nor for sharing a %s equality', (_, more) => {
    const fit = fitOf({ ...line, ...more } as Problem);
    expectRatio(fit.errors.a, fit.sigma! / Math.sqrt(sum(ts.map((t) => (1 - t) ** 2))), 3);
    expect(fit.correlations.a.b).toBeCloseTo(-1, 6);
    expect(fit.degreesOfFreedom).toBe(19);
  });

  test('if it is fixed, or not continuous', () => {
    const fit = fitOf(
      {
        variables: [
          a,
          b,
          { name: 'c', min: 2, max: 2 },
          { name: 'n', type: 'integer', min: 1, max: 3 },
        ],
        residuals: ([x, y, , n]) => ts.map((t, i) => x + y * t ** n - ys[i]),
      },
      { maxEvaluations: 400 },
    );
    expect(fit.reasons).toEqual({ c: 'fixed', n: 'discrete' });
    expectRatio(fit.errors.b, errorOfB);
  });

  test('with as many residuals as parameters, unless their errors are given', () => {
    const exact = { variables: [a, b], residuals: ([x, y]: readonly number[]) => [x - 1, 2 * y] };
    expect(fitOf(exact)).toMatchObject({ errors: { a: null }, sigma: null, degreesOfFreedom: 0 });
    expect(fitOf(exact).message).toMatch(/too few residuals/);
    expectRatio(fitOf(exact, { absoluteSigma: true }).errors.b, 0.5);
  });

  test.each<[Options, RegExp]>([
    [{ maxEvaluations: 1 }, /Extend it/],
    [{ maxEvaluations: 3 }, /Extend it/],
    [{ strategy: 'classic' }, /classic/],
  ])('in a run with %j', (options, message) => {
    const variables = [a, b].map((variable) => ({ ...variable, min: -9, max: 9 }));
    const fit = fitOf({ ...line, variables }, options);
    expect(fit.reasons).toEqual({ a: 'unmeasured', b: 'unmeasured' });
    expect(fit.message).toMatch(message);
  });
});

describe('the errors come from the points alone', () => {
  test('so a stored state gives the same', () => {
    const state = run(line, { maxEvaluations: 40 });
    expect(result(JSON.parse(JSON.stringify(state))).fit).toEqual(result(state).fit);
    expectRatio(result(state).fit!.errors.b, errorOfB);
  });

  test("so another run's points give them with no call", () => {
    const known: Observation[] = [];
    const residuals = (x: readonly number[]) => {
      known.push({ x: [...x], residuals: misses(x) });
      return misses(x);
    };
    minimize({ ...line, residuals }, { maxEvaluations: 40 });
    expectRatio(result(observe(init(line), known)).fit!.errors.b, errorOfB);
  });

  test('so they outlive the withdrawal of an early answer', () => {
    const state = finish(line, amend(run(line, { maxEvaluations: 40 }), 1, null));
    expectRatio(result(state).fit!.errors.b, errorOfB);
  });

  test('and outlast later points where the archive has room for few', () => {
    const variables = Array.from({ length: 20 }, () => ({ start: 1 }));
    const residuals = (x: readonly number[]) =>
      Array.from({ length: 2400 }, (_, i) => x[i % 20] - 2 - wiggle(i));
    const far = Array.from({ length: 160 }, (_, k) => variables.map((_, i) => 9 + k + i));
    const early = run({ variables, residuals }, { maxEvaluations: 50 });
    const fit = result(
      observe(
        early,
        far.map((x) => ({ x, residuals: residuals(x) })),
      ),
    ).fit!;
    expectRatio(fit.errors.x20, fit.sigma! / Math.sqrt(120));
  });

  test.each([2, 3, 4])('and skipping request %d loses nothing', (id) => {
    let state = init(line, { maxEvaluations: 30 });
    while (state.requests[0].id < id) state = nextState(line, state);
    expectRatio(result(finish(line, skip(state, id))).fit!.errors.b, errorOfB);
  });

  test('and a problem with no residuals has none', () => {
    const found = minimize({ variables: [a], objective: ([x]) => x * x }, { maxEvaluations: 9 });
    expect(found).not.toHaveProperty('fit');
  });
});
