import fc from 'fast-check';
import {
  answer,
  extend,
  init,
  minimize,
  result,
  step,
  type EvopState,
  type Request,
} from '../../src';
import { isFeasible } from '../../scripts/bench/measure';
import { build, recipes, searching } from '../support/generated';
import {
  box,
  deepFreeze,
  finish,
  nextState,
  run,
  squares,
  STRATEGIES,
  watched,
} from '../support/loop';

const holds = (check: (built: ReturnType<typeof build>) => void, runs = 30) =>
  fc.assert(
    fc.property(recipes, (recipe) => check(build(recipe))),
    searching(runs),
  );
const text = (state: EvopState) => JSON.stringify(state);

/** The path of the first thing that JSON would lose or change. */
function firstImpurity(value: unknown, seen: WeakSet<object>): string | null {
  if (typeof value === 'number')
    return Number.isFinite(value) && !Object.is(value, -0)
      ? null
      : ` = ${Object.is(value, -0) ? '-0' : value}`;
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return null;
  if (!Array.isArray(value) && Object.prototype.toString.call(value) !== '[object Object]')
    return ` is ${String(value)}`;
  if (seen.has(value as object)) return null;
  seen.add(value as object);
  for (const [key, item] of Object.entries(value as object)) {
    const found = firstImpurity(item, seen);
    if (found !== null) return `.${key}${found}`;
  }
  return null;
}

test('1. pure: step changes neither argument, and gives the same state each time', () =>
  holds(({ problem, options }) => {
    let state = deepFreeze(init(problem, options));
    for (let turn = 0; state.ijk < 9; turn++) {
      const answers = deepFreeze(state.requests.map((request) => answer(problem, request)));
      const next = deepFreeze(step(state, answers));
      if (turn % 20 === 0) expect(text(step(state, answers))).toBe(text(next));
      state = next;
    }
    expect(text(state)).toBe(text(minimize(problem, options).state));
  }));

test('2. plain data: the state holds nothing that JSON loses, and a copy continues bit for bit', () =>
  holds(({ problem, options }) => {
    const seen = new WeakSet<object>();
    let turn = 0;
    const copied = run(problem, options, (state) => {
      const impurity = firstImpurity(state, seen);
      if (impurity !== null) throw new Error(`state${impurity}`);
      return ++turn % 7 === 0
        ? JSON.parse(text(state))
        : turn % 31 === 0
          ? structuredClone(state)
          : state;
    });
    expect(text(copied)).toBe(text(run(problem, options)));
  }));

test.each(STRATEGIES)('2. plain data: the size of a %s state levels off', (strategy) => {
  const problem = { variables: box(3, -5, 5), objective: (x: readonly number[]) => squares(x, 1) };
  const options = { strategy, controls: { phi: 1, limit: 1e9, nrstrt: 0, icon: 1e9 } };
  const calls = strategy === 'classic' ? 15_000 : 4000;
  const [short, long] = [calls, 3 * calls].map((maxEvaluations) =>
    minimize(problem, { ...options, maxEvaluations }),
  );
  expect(long.counters.objective).toBe(3 * calls);
  expect(text(long.state).length).toBeLessThan(1.3 * text(short.state).length);
});

test('3. portable: no inexact function, clock or Math.random is used', () =>
  holds(({ problem, options }) => {
    const exact = ['abs', 'ceil', 'floor', 'imul', 'max', 'min', 'round', 'sign', 'sqrt', 'trunc'];
    const names = Object.getOwnPropertyNames(Math).filter(
      (name) => typeof Math[name as 'abs'] === 'function' && !exact.includes(name),
    );
    const first = init(problem, options);
    const spies = [
      ...names.map((name) => jest.spyOn(Math, name as 'abs')),
      jest.spyOn(Date, 'now'),
    ];
    finish(problem, first);
    const used = spies.flatMap((spy, i) =>
      spy.mock.calls.length > 0 ? [names[i] ?? 'Date.now'] : [],
    );
    jest.restoreAllMocks();
    expect(used).toEqual([]);
  }, 20));

test('4. safe: requests carry allowed values inside their bounds, and the objective only feasible ones', () =>
  holds(({ problem, options }) => {
    const insideBounds = new Set<string>();
    const bare = { ...problem, constraints: [] };
    const isSafe = (request: Request) => {
      const { x, kind } = request;
      if (kind !== 'bounds')
        return (
          (!problem.bounds || insideBounds.has(x.join())) &&
          isFeasible(kind === 'objective' ? problem : bare, x)
        );
      if (request.centroid) return true;
      const { min, max } = problem.bounds!(x, request);
      if (x.every((value, i) => value >= min[i] && value <= max[i])) insideBounds.add(x.join());
      return isFeasible(bare, x);
    };
    const unsafe: Request[] = [];
    run(
      problem,
      options,
      (state) => (unsafe.push(...state.requests.filter((request) => !isSafe(request))), state),
    );
    expect(unsafe).toEqual([]);
  }, 100));

test('5. any order: the outcome does not depend on the order or grouping of the answers', () =>
  fc.assert(
    fc.property(recipes, fc.infiniteStream(fc.nat()), (recipe, dice) => {
      const { problem, options } = build(recipe);
      let state = init(problem, options);
      while (state.ijk < 9) {
        const pending = [...state.requests];
        const count = 1 + (dice.next().value % pending.length);
        const chosen = Array.from(
          { length: count },
          () => pending.splice(dice.next().value % pending.length, 1)[0],
        );
        state = step(
          state,
          chosen.map((request) => answer(problem, request)),
        );
        if (pending.length > 0) expect(state.requests).toEqual(pending);
        if ((state.requests.length === 0) !== (state.ijk === 9))
          throw new Error(`no requests at ijk ${state.ijk}`);
      }
      expect(text(state)).toBe(text(run(problem, options)));
    }),
    searching(40),
  ));

test('6. never worse: at every moment the result is the best usable value evaluated', () =>
  holds(({ problem, options }) => {
    const better = problem.sense === 'maximize' ? Math.max : Math.min;
    let best: number | null = null;
    let state = init(problem, options);
    while (state.ijk < 9) {
      const evaluation = answer(problem, state.requests.at(-1)!);
      if ('value' in evaluation && Number.isFinite(evaluation.value))
        best = better(best ?? evaluation.value, evaluation.value) + 0;
      state = step(state, [evaluation]);
      if (result(state).f !== best) throw new Error(`${result(state).f} is not ${best}`);
    }
    const { x, f } = result(state);
    expect(x && problem.objective(x) + 0).toBe(f);
  }));

test('7. always ends: budgets are exact, and the counters are true', () =>
  holds(({ problem: bare, options }) => {
    const { problem, calls } = watched(bare);
    const found = minimize(problem, options);
    expect(found.counters.objective).toBe(calls.length);
    expect(calls.length).toBeLessThanOrEqual(options.maxEvaluations!);
    expect(found.points).toBeLessThanOrEqual(options.maxPoints!);
    if (found.status === 'budget')
      expect(calls.length === options.maxEvaluations || found.points === options.maxPoints).toBe(
        true,
      );
  }, 100));

test('7. always ends: also with no budget', () =>
  holds(({ problem, options }) => {
    const found = minimize(problem, {
      ...options,
      maxEvaluations: undefined,
      maxPoints: undefined,
      timeLimit: 60_000,
    });
    expect(['converged', 'exhausted', 'limit', 'infeasible', 'failed']).toContain(found.status);
    expect(firstImpurity(found.state, new WeakSet())).toBeNull();
  }, 12));

test('no more objective requests are pending than the batch', () =>
  holds(({ problem, options }) => {
    let most = 0;
    run(problem, { ...options, batch: options.batch ?? 1 }, (state) => {
      most = Math.max(most, state.requests.filter(({ kind }) => kind === 'objective').length);
      return state;
    });
    expect(most).toBeLessThanOrEqual(options.batch ?? 1);
  }));

test('adaptive evaluates no point twice', () =>
  holds(({ problem: bare, options }) => {
    const { problem, calls } = watched(bare);
    minimize(problem, { ...options, strategy: 'adaptive' });
    expect(new Set(calls.map(String)).size).toBe(calls.length);
  }, 100));

test('an extended run is the run that had the larger budgets from the start', () =>
  holds(({ problem, options }) => {
    const larger = {
      maxEvaluations: 2 * options.maxEvaluations! + 3,
      maxPoints: 2 * options.maxPoints! + 3,
    };
    const extended = finish(problem, extend(run(problem, options), larger));
    expect(result(extended)).toEqual(result(run(problem, { ...options, ...larger })));
  }));

test('ijk is 1 at first, passes through the phases, and is 9 at the end', () => {
  const problem = {
    variables: box(2, -5, 5, 4),
    objective: squares,
    constraints: [{ value: squares, min: 1 }],
  };
  let state = init(problem, { strategy: 'classic' });
  const seen = [state.ijk];
  while (state.ijk < 9) seen.push((state = nextState(problem, state)).ijk);
  expect([...new Set(seen)].sort()).toEqual([1, 2, 3, 4, 5, 6, 9]);
  expect(state.H.map((row) => row.length)).toEqual([2, 2, 2, 2]);
  expect(state.FF).toEqual(state.H.map((row) => squares(row)));
});
