import { guideProblems, literatureProblems } from '../../problems';
import { goalOf, shifted } from '../../scripts/bench/measure';
import { init, minimize, result, step, type Problem } from '../../src';
import { box, run, squares, watched } from '../support/loop';

const known = { ...guideProblems, ...literatureProblems };

test('there are 46 problems of the guide and 18 more', () => {
  expect([guideProblems, literatureProblems].map((set) => Object.keys(set).length)).toEqual([
    46, 18,
  ]);
});

test.each(Object.keys(known))('%s is reached, and not undercut', (name) => {
  const { problem, best } = known[name];
  const found = minimize(problem, {
    target: goalOf({ best }),
    maxEvaluations: 2000 * (problem.variables.length + 1),
  });
  expect(found.status).toBe('target');
  expect(found.f).toBeGreaterThan(2 * best - goalOf({ best }));
});

test.each(['uc1_v1', 'mm5_v1', 'c5_v1', 'mv2_v1'])(
  '%s is reached as well far from the origin',
  (name) => {
    const { problem, best } = known[name];
    const found = minimize(shifted(problem, 1000), {
      target: goalOf({ best }),
      maxEvaluations: 100 * (problem.variables.length + 1),
    });
    expect(found.status).toBe('target');
  },
);

test('it finds feasibility with constraint calls alone, and holds two equalities', () => {
  const { problem, calls } = watched({
    variables: box(3, -10, 10, 9),
    objective: ([a]) => a,
    constraints: [
      { value: squares, equals: 1 },
      { value: ([a, b, c]) => a + b + c, equals: 0 },
    ],
  });
  expect(minimize(problem, { maxEvaluations: 100 }).f).toBeCloseTo(-Math.sqrt(2 / 3), 5);
  expect(Math.max(...calls.map((x) => Math.abs(squares(x) - 1)))).toBeLessThanOrEqual(1e-6);
});

test('a start outside the bounds is brought inside', () => {
  expect(init({ variables: box(2, 0, 1, 7) }).requests[0].x).toEqual([1, 1]);
});

test('scales that differ by many orders of magnitude', () => {
  const variables = [
    { min: 1e-9, max: 1e-6 },
    { min: 1e3, max: 1e9 },
  ];
  const { x } = minimize({
    variables,
    objective: ([a, b]) => 1e-12 * (1 + squares([a / 3e-8, b / 2e5], 1)),
  });
  expect(squares([x![0] / 3e-8, x![1] / 2e5], 1)).toBeLessThan(1e-6);
});

test('a large constant in the objective does not end the search early', () => {
  const { x } = minimize({ variables: box(3, -5, 5), objective: (x) => 1e9 + squares(x, 1) });
  expect(squares(x!, 1)).toBeLessThan(1e-5);
});

test('one integer in 1..5 takes at most 5 calls, and ends', () => {
  const found = minimize(
    { variables: [{ type: 'integer', min: 1, max: 5 }], objective: (x) => squares(x, 4) },
    { maxEvaluations: 100 },
  );
  expect([found.status, found.x, found.counters.objective]).toEqual(['exhausted', [4], 5]);
});

test('a knapsack', () => {
  const total = (parts: number[]) => (x: readonly number[]) =>
    x.reduce((sum, taken, i) => sum + taken * parts[i], 0);
  const problem: Problem = {
    sense: 'maximize',
    variables: box(10, 0, 1).map((range) => ({ ...range, type: 'integer' })),
    objective: total([92, 57, 49, 68, 60, 43, 67, 84, 87, 72]),
    constraints: [{ value: total([23, 31, 29, 44, 53, 38, 63, 85, 89, 82]), max: 165 }],
  };
  expect(minimize(problem, { maxEvaluations: 100 }).f).toBe(309);
});

test('a minimum on the edge of a region that fails', () => {
  const objective = (x: readonly number[]) => (x[0] + x[1] + x[2] > 1 ? NaN : squares(x, 1));
  expect(
    minimize({ variables: box(4, -5, 5, -2), objective }, { maxEvaluations: 1500 }).f,
  ).toBeCloseTo(4 / 3, 2);
});

test.each(['grain_silo_v1', 'welded_beam', 'hartmann6', 'g07'])(
  'with 0.1%% noise it ends near the minimum of %s',
  (name) => {
    const { problem, best } = known[name];
    let dice = 1;
    const noisy = (value: number) =>
      value * (1 + 1e-3 * ((dice = (dice * 48271) % 2147483647) / 1073741823.5 - 1));
    const found = minimize(
      {
        ...problem,
        objective: (x) => noisy(problem.objective(x)),
        constraints: problem.constraints?.map((each) => ({
          ...each,
          value: (x) => noisy(each.value(x) as number),
        })),
      },
      { maxEvaluations: 1000 },
    );
    expect(Math.abs(problem.objective(found.x!) / best - 1)).toBeLessThan(0.005);
  },
);

test('it stops by itself with no budget, and uses one that is given', () => {
  const { problem } = known.welded_beam;
  const free = minimize(problem);
  expect(free.status).toBe('converged');
  expect(free.counters.objective).toBeLessThan(1500);
  expect(minimize(problem, { maxEvaluations: 2000 }).counters.objective).toBe(2000);
});

test('a batch of 8 needs far fewer rounds', () => {
  const { problem, best } = known.hartmann6;
  const roundsWith = (batch: number) => {
    let rounds = 0;
    for (const seed of [1, 2, 3, 4, 5])
      run(
        problem,
        { batch, seed, target: goalOf({ best }), maxEvaluations: 9000 },
        (state) => (rounds++, state),
      );
    return rounds;
  };
  expect(roundsWith(8)).toBeLessThan(roundsWith(1) / 2);
});

test('a combined spec makes no objective request, and uses the values that come free', () => {
  const { problem, best } = known.g07;
  const spec = {
    variables: problem.variables,
    constraints: problem.constraints!.map(({ min, max }) => ({ min, max })),
    combined: true,
  };
  const pointsNeeded = (givesFreeValues: boolean) => {
    let points = 0;
    for (const seed of [1, 2, 3, 4]) {
      let state = init(spec, { seed, maxPoints: 1000, target: goalOf({ best }) });
      while (state.ijk < 9) {
        const [{ id, x, kind }] = state.requests;
        const values = problem.constraints!.map((each) => each.value(x) as number);
        const isFeasible = spec.constraints.every(
          ({ min = -Infinity, max = Infinity }, j) => values[j] >= min && values[j] <= max,
        );
        expect([kind, state.requests.length]).toEqual(['constraints', 1]);
        state = step(state, [
          { id, values, objective: isFeasible || givesFreeValues ? problem.objective(x) : NaN },
        ]);
      }
      expect(result(state)).toMatchObject({
        status: 'target',
        counters: { objective: result(state).points, failures: 0 },
      });
      points += result(state).points;
    }
    return points;
  };
  expect(pointsNeeded(true)).toBeLessThan(pointsNeeded(false));
});

test.each([60, 300])('%d variables', (count) => {
  const found = minimize(
    { variables: box(count, -5, 5, 3), objective: (x) => squares(x, 1) },
    { maxEvaluations: 3000 },
  );
  expect(found.f).toBeLessThan(count === 60 ? 1e-6 : count);
});

describe('scales that the bounds do not show', () => {
  const valley = ([a, b]: readonly number[]) => squares([10 * (b - a * a), 1 - a]);
  const first = ([a]: readonly number[]) => a;
  const positive = { min: 0, start: 1 };
  const can = (variables: Problem['variables']): Problem => ({
    variables,
    objective: ([r, h]) => 2 * Math.PI * r * (r + h),
    constraints: [{ value: ([r, h]) => Math.PI * r * r * h, min: 500 }],
  });

  test.each<[string, Problem, number]>([
    [
      'a limit far along an open side',
      { variables: [positive], objective: first, constraints: [{ value: first, min: 1e9 }] },
      1e9,
    ],
    [
      'an equality far from the start',
      {
        variables: [{ start: 0 }, { start: 0 }],
        objective: squares,
        constraints: [{ value: ([a, b]) => a + b, equals: 1000 }],
      },
      5e5,
    ],
    [
      'an objective that fails all round the start',
      { variables: [positive], objective: ([a]) => (a < 200 ? NaN : squares([a], 300)) },
      0,
    ],
    ['a valley within ±1e10', { variables: box(2, -1e10, 1e10, -1.2), objective: valley }, 0],
    ['a valley within ±1e30', { variables: box(2, -1e30, 1e30), objective: valley }, 0],
    ['a can up to 1e20', can(box(2, 0, 1e20, 10)), 348.7342],
    ['a can up to 1e8, with no start', can(box(2, 0, 1e8)), 348.7342],
    [
      'two basins within ±1e10',
      { variables: box(1, -1e10, 1e10, 2), objective: ([a]) => squares([a * a - 4, (a + 2) / 4]) },
      0,
    ],
    [
      'an integer up to 1e15',
      {
        variables: [{ type: 'integer', min: 0, max: 1e15 }],
        objective: ([a]) => Math.abs(a - 123_456_789),
      },
      0,
    ],
  ])('%s', (_, problem, best) => {
    for (const seed of [1, 2, 3]) {
      const found = minimize(problem, { seed, target: goalOf({ best }), maxEvaluations: 2000 });
      expect(found.status).toBe('target');
    }
  });

  test('the message says when a problem looks unbounded, or a constraint has no limit', () => {
    expect(minimize({ variables: [{ start: 1 }], objective: first }).message).toContain(
      'looks unbounded: "x1"',
    );
    const idle = { variables: box(1, 0, 1), objective: first, constraints: [{ value: first }] };
    expect(minimize(idle).message).toContain('"c1" has no limit');
    expect(minimize(can(box(2, 1, 20))).message).not.toMatch(/unbounded|no limit/);
  });
});
