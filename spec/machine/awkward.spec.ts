import { minimize, type Problem } from '../../src';
import { box, squares, STRATEGIES, watched } from '../support/loop';

describe.each(STRATEGIES)('inputs that trip optimizers, with %s', (strategy) => {
  const solve = (problem: Problem, options = {}) => minimize(problem, { strategy, ...options });

  test('NaN on half the range', () => {
    const found = solve({
      variables: box(1, -1, 1, 0.8),
      objective: ([x]) => (x < 0 ? NaN : x * x),
    });
    expect(found.f).toBeLessThan(1e-8);
    expect(found.counters.failures).toBeGreaterThan(0);
    expect(found.firstFailure?.message).toBe('the objective is NaN');
  });

  test('an objective that throws above 0.5', () => {
    let thrown = 0;
    const objective = ([x]: readonly number[]) => {
      if (x > 0.5) throw new Error(`too hot ${++thrown}`);
      return (x - 0.7) ** 2;
    };
    const found = solve({ variables: box(1, -1, 1), objective });
    expect(found.x![0]).toBeCloseTo(0.5, 4);
    expect(found.counters.failures).toBe(thrown);
    expect(found.message).toMatch(/too hot 1$/);
  });

  test('an objective that fails at the start only', () => {
    const found = solve({
      variables: box(2, -1, 1, 0.5),
      objective: (x) => (x[0] === 0.5 && x[1] === 0.5 ? NaN : squares(x, 0.2)),
    });
    expect(found.f).toBeLessThan(1e-8);
    expect(found.counters.failures).toBe(1);
  });

  test.each(['objective', 'constraint', 'bounds'])(
    'a broken %s function ends the run soon',
    (broken) => {
      const fail = (): never => {
        throw new Error('no licence');
      };
      const parts = {
        objective: { objective: fail },
        constraint: { constraints: [{ value: fail, max: 0 }] },
        bounds: { bounds: fail },
      };
      const found = solve({
        variables: box(3, -1, 1),
        objective: squares,
        ...parts[broken as 'bounds'],
      });
      expect(found).toMatchObject({ status: 'failed', x: null, f: null });
      expect(found.message).toContain('no licence');
      expect(found.counters.failures).toBeLessThan(100);
    },
  );

  test('one fixed variable', () => {
    const found = solve({
      variables: [{ min: 0.1, max: 0.1 }, ...box(2, -3, 3)],
      objective: (x) => squares(x, 1),
    });
    expect(found.x![0]).toBe(0.1);
    expect(found.f).toBeCloseTo(0.81, 6);
  });

  test('all variables fixed', () => {
    const found = solve({ variables: box(3, 2, 2), objective: squares });
    expect([found.x, found.f, found.counters.objective]).toEqual([[2, 2, 2], 12, 1]);
  });

  test('all variables fixed, at a point that fails', () => {
    const found = solve({ variables: box(3, 2, 2), objective: () => NaN });
    expect([found.status, found.counters.objective]).toEqual(['failed', 1]);
  });

  test.each([-4, 5])('one variable, started on the bound %d', (start) => {
    const found = solve({ variables: box(1, -4, 5, start), objective: (x) => squares(x, 1.5) });
    expect(found.x![0]).toBeCloseTo(1.5, 4);
    expect(found.status).toBe('converged');
  });

  test('1 - x² on [0, 1] is never called outside it', () => {
    const { problem, calls } = watched({ variables: box(1, 0, 1), objective: ([x]) => 1 - x * x });
    expect(solve(problem).f).toBeLessThan(1e-9);
    expect(calls.filter(([x]) => x < 0 || x > 1)).toEqual([]);
  });

  test.each([0, 1])('ten variables with a budget of %d', (maxEvaluations) => {
    const found = solve({ variables: box(10, -1, 3), objective: squares }, { maxEvaluations });
    expect([found.status, found.counters.objective, found.f]).toEqual([
      'budget',
      maxEvaluations,
      maxEvaluations ? 10 : null,
    ]);
  });

  test('a constant objective ends, and a seed fixes the run', () => {
    const [first, again, other] = [5, 5, 6].map((seed) => {
      const { problem, calls } = watched({ variables: box(3, 0, 1), objective: () => 7 });
      expect(solve(problem, { seed })).toMatchObject({ status: 'converged', f: 7 });
      return calls;
    });
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test.each([undefined, 0.5])('constraints that nothing satisfies, from the start %s', (start) => {
    const constraints = [
      { name: 'easy', value: ([x]: readonly number[]) => x, min: 0.2 },
      { name: 'hopeless', value: squares, max: -1 },
    ];
    const found = solve({ variables: box(2, -1, 1, start), objective: squares, constraints });
    expect([found.status, found.x, found.counters.objective]).toEqual(['infeasible', null, 0]);
    expect(found.message).toContain('"hopeless"');
    expect(found.message).not.toContain('"easy"');
  });

  test.each([1e-30, 1, 1e30])('a minimum of zero, with values scaled by %d', (scale) => {
    const found = solve({ variables: box(2, -5, 5, 4), objective: (x) => scale * squares(x, 1) });
    expect(found.status).toBe('converged');
    expect(found.f! / scale).toBeLessThan(1e-7);
  });

  test('maximizing stops at a target', () => {
    const found = solve(
      { variables: box(2, -5, 5, 4), sense: 'maximize', objective: (x) => 3 - squares(x) },
      { target: 2.9 },
    );
    expect(found.status).toBe('target');
    expect(found.f).toBeGreaterThanOrEqual(2.9);
  });

  test('open sides', () => {
    const found = solve({
      variables: [{ start: 1 }, { min: 0, start: 5 }],
      objective: ([a, b]) => 1 + squares([a - 300, b - 2]),
    });
    expect(found.f).toBeCloseTo(1, 4);
    expect(found.bounds.map(({ min, max }) => [min, max])).toEqual([
      [null, null],
      [0, null],
    ]);
  });

  test.each(['bounds', 'limits'])('%s that move with x', (moving) => {
    const roof = ([a]: readonly number[]) => 1 - a * a;
    const part: Partial<Problem> =
      moving === 'bounds'
        ? { bounds: (x) => ({ min: [-2, -2], max: [2, roof(x)] }) }
        : { constraints: [{ value: (x) => ({ value: x[1], max: roof(x) }) }] };
    const found = solve({ variables: box(2, -2, 2, 0), objective: ([a, b]) => -a - b, ...part });
    expect(found.f).toBeCloseTo(-1.25, 3);
    expect([...found.bounds, ...found.constraints].at(-1)).toMatchObject({
      max: roof(found.x!),
      active: 'max',
    });
  });

  test('a start between allowed values snaps, and names come back', () => {
    const variables = [
      { name: 'n', type: 'integer', min: -5, max: 5, start: -1.2 },
      { name: '__proto__', type: 'discrete', values: [11, 9.2, 10.5], start: 10 },
    ] as const;
    const found = solve({ variables, objective: squares }, { maxEvaluations: 1 });
    expect(Object.entries(found.values!)).toEqual([
      ['n', -1],
      ['__proto__', 10.5],
    ]);
  });

  test('functions may change the x they are given', () => {
    const tidy = { variables: box(2, -5, 5), objective: (x: readonly number[]) => squares(x, 1) };
    const messy = (x: readonly number[]) =>
      [tidy.objective(x), (x as number[]).fill(NaN)][0] as number;
    expect(solve({ ...tidy, objective: messy })).toEqual(solve(tidy));
  });
});

test.each(['constraints', 'bounds'])('a run ends when its %s begin to fail for good', (part) => {
  let asked = 0;
  const fails = (own: string) => own === part && ++asked > 20;
  const found = minimize(
    {
      variables: box(2, -5, 5),
      objective: (x) => squares(x, 1),
      constraints: [{ value: ([a]) => (fails('constraints') ? NaN : a), max: 4 }],
      bounds: () => ({ min: [-4, fails('bounds') ? NaN : -4], max: [4, 4] }),
    },
    { maxEvaluations: 100, timeLimit: 60_000 },
  );
  expect([found.status, found.x]).toEqual(['exhausted', expect.any(Array)]);
});
