import fc from 'fast-check';
import { deserialize, init, minimize, serialize, step, type LinearLimit } from '../../src';
import { branchAndBound } from '../../src/numerics/integer/branch-and-bound';

const list = <T>(n: number, f: (i: number) => T): T[] => Array.from({ length: n }, (_, i) => f(i));
const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);
const dot = (a: readonly number[], b: readonly number[]) => sum(a.map((v, i) => v * b[i]));
const whole = (n: number, max = 1) => list(n, () => ({ type: 'integer' as const, min: 0, max }));
const pick = (n: number, equals: number) => ({
  variables: whole(n),
  linear: [{ coefficients: list(n, () => 1), equals }],
});
const wave = (k: number) => ((k * k * 7919 + k * 31) % 1009) / 1009;
const runs = { seed: 1, numRuns: Number(process.env.RUNS ?? 40) };

describe.each([1, 2, 3])('on seed %d', (seed) => {
  test('picks the best 10 of 40, with or without a start', () => {
    const costs = list(40, (i) => 1 + ((i * 7) % 41));
    const problem = { ...pick(40, 10), objective: (x: readonly number[]) => dot(x, costs) };
    expect(minimize(problem, { seed })).toMatchObject({ f: 55, status: 'converged' });
    const variables = problem.variables.map((each, i) => ({ ...each, start: +(i < 10) }));
    expect(minimize({ ...problem, variables }, { seed, maxEvaluations: 120 }).f).toBe(55);
  });

  test('solves an 8 × 8 assignment, and asks only for permutations', () => {
    const lines = (of: (i: number) => number) =>
      list(8, (k) => ({ coefficients: list(64, (i) => +(of(i) === k)), equals: 1 }));
    const linear = [...lines((i) => i >> 3), ...lines((i) => i % 8)];
    const costs = list(64, (i) => (i % 8 === (3 * (i >> 3) + 5) % 8 ? 1 : 2 + 9 * wave(i)));
    const sums = new Set<number>();
    const objective = (x: readonly number[]) => {
      for (const { coefficients } of linear) sums.add(dot(x, coefficients));
      return dot(x, costs);
    };
    const options = { seed, target: 8, maxEvaluations: 200 };
    expect(minimize({ variables: whole(64), linear, objective }, options).f).toBe(8);
    expect([...sums]).toEqual([1]);
  });

  test('under 100 equalities, a step of 200 continuous variables prepares only a few points', () => {
    const linear = list(100, (r) => {
      const coefficients = list(200, (i) => wave(200 * r + i + r * r * i) - 0.5);
      return { coefficients, equals: dot(coefficients, list(200, wave)) };
    });
    const first = init({ variables: list(200, () => ({ min: 0, max: 1 })), linear }, { seed });
    const state = step(first, [{ id: first.requests[0].id, value: 1 }]);
    expect(state.requests.length).toBeGreaterThan(0);
    expect(state.requests.length).toBeLessThanOrEqual(10);
    const misses = state.requests.flatMap(({ x }) =>
      linear.map(({ coefficients, equals }) => Math.abs(dot(coefficients, x) - equals)),
    );
    expect(Math.max(...misses)).toBeLessThan(1e-9);
  });

  test('comes near both ends of the front of 24 choices under one limit', () => {
    const worths = [7, 11].map((m) => list(24, (i) => 1 + ((i * m) % 25)));
    const { front } = minimize(
      {
        ...pick(24, 6),
        objectives: worths.map((worth) => ({ value: (x: readonly number[]) => dot(x, worth) })),
      },
      { seed, maxEvaluations: 150 },
    );
    for (const worth of worths) {
      const least = sum(worth.toSorted((a, b) => a - b).slice(0, 6));
      expect(Math.min(...front!.map(({ x }) => dot(x, worth))) / least).toBeLessThan(1.2);
    }
  });
});

test('exhausted is said once every point within the limits has been tried, and no sooner', () => {
  const seen = new Set<string>();
  const objective = (x: readonly number[]) => wave(seen.add(x.join('')).size);
  const result = minimize({ ...pick(20, 2), objective }, { maxEvaluations: 1000, batch: 3 });
  expect([result.status, seen.size, result.counters.objective]).toEqual(['exhausted', 190, 190]);
});

test('infeasible is said where that is proved, and limit where the search gave up', () => {
  const even = (n: number) => ({
    variables: whole(n, 3),
    linear: [{ coefficients: list(n, (i) => 2 * (i + 1)), equals: 2 * n * Math.ceil(n / 2) + 1 }],
    objective: sum,
  });
  expect(minimize(even(9)).status).toBe('infeasible');
  expect(minimize(even(30))).toMatchObject({
    status: 'limit',
    message: expect.stringContaining('gave up, though there may be some'),
  });
});

test('a constraint that rules out the start is met by exchanges, through checkpoints', () => {
  const [costs, weights] = [7, 11].map((m) => list(16, (i) => 1 + ((i * m) % 17)));
  let state = init({ ...pick(16, 4), constraints: [{ max: 16 }] }, { maxPoints: 150 });
  let best = Infinity;
  while (state.requests.length > 0) {
    const answers = state.requests.map(({ id, kind, x }) => {
      if (kind !== 'objective') return { id, values: [dot(x, weights)] };
      best = Math.min(best, dot(x, costs));
      return { id, value: dot(x, costs) };
    });
    state = step(answers[0].id % 20 ? state : deserialize(serialize(state)), answers);
  }
  const subsets = list(1 << 16, (bits) => list(16, (i) => (bits >> i) & 1));
  const allowed = subsets.filter((x) => sum(x) === 4 && dot(x, weights) <= 16);
  expect(best).toBe(Math.min(...allowed.map((x) => dot(x, costs))));
});

const kinds = [
  { variable: { type: 'integer', min: 0, max: 1 }, values: [0, 1] },
  { variable: { type: 'integer', min: -5, max: 20 }, values: list(26, (k) => k - 5) },
  { variable: { type: 'discrete', values: [1, 2.5, 4, 10] }, values: [1, 2.5, 4, 10] },
  { variable: { min: 0, max: 2, step: 0.1 }, values: list(21, (k) => k / 10) },
  { variable: { min: 0, max: 1 }, values: [0, 0.3, 1] },
] as const;

test('limits round a planted point are never infeasible, and no request breaks them', () => {
  const row = (n: number) =>
    fc.tuple(
      fc.array(fc.integer({ min: -9, max: 9 }), { minLength: n, maxLength: n }),
      fc.constantFrom('equals', 'equals', 'min', 'max'),
    );
  const problems = fc
    .array(fc.tuple(fc.constantFrom(...kinds), fc.nat()), {
      minLength: 2,
      maxLength: 12,
      size: 'max',
    })
    .chain((all) => fc.tuple(fc.constant(all), fc.array(row(all.length), { maxLength: 4 })));
  fc.assert(
    fc.property(problems, ([all, rows]) => {
      const planted = all.map(([{ values }, k]) => values[k % values.length]);
      const linear = rows
        .filter(([coefficients]) => coefficients.some(Boolean))
        .map(([coefficients, side]) => ({ coefficients, [side]: dot(coefficients, planted) }));
      const objective = (x: readonly number[]) => {
        for (const {
          coefficients,
          equals,
          min = equals,
          max = equals,
        } of linear as LinearLimit[]) {
          expect(dot(coefficients as number[], x)).toBeGreaterThan((min ?? -Infinity) - 1e-8);
          expect(dot(coefficients as number[], x)).toBeLessThan((max ?? Infinity) + 1e-8);
        }
        return sum(x.map((value, i) => (value - i) ** 2));
      };
      const variables = all.map(([{ variable }]) => variable);
      const result = minimize({ variables, linear, objective }, { maxEvaluations: 6 });
      expect([result.f === null, result.counters.failures]).toEqual([false, 0]);
    }),
    runs,
  );
});

test('branch and bound meets exactly the points that a full listing does', () => {
  const coefficients = fc.array(fc.integer({ min: -6, max: 6 }), { minLength: 4, maxLength: 4 });
  const rows = fc.array(fc.tuple(coefficients, fc.integer({ min: -9, max: 9 }), fc.nat(4)), {
    minLength: 1,
    maxLength: 3,
  });
  const grain = { nearest: Math.round, next: (value: number, by: number) => value + by };
  const axes = list(4, (i) => ({ wish: i, min: 0, max: 5, unit: 1, cost: 1 + i / 9, grain }));
  const all = list(6 ** 4, (k) => list(4, (i) => Math.floor(k / 6 ** i) % 6));
  fc.assert(
    fc.property(rows, (given) => {
      const limits = given.map(([coefficients, min, room]) => ({
        coefficients,
        min,
        max: min + room,
      }));
      const met: string[] = [];
      branchAndBound(axes, limits, { left: 1e8 }, (point) => (met.push(point.join()), null));
      const kept = all.filter((x) =>
        limits.every(({ coefficients: c, min, max }) => dot(c, x) >= min && dot(c, x) <= max),
      );
      expect(met.sort()).toEqual(kept.map(String).sort());
    }),
    runs,
  );
});
