import fc from 'fast-check';
import { isFeasible } from '../../scripts/bench/measure';
import { answer, deserialize, extend, init, minimize, result, serialize, step } from '../../src';
import type { EvopState, Options, Problem } from '../../src';
import { hashNumbers } from '../../src/numerics/hash';
import { build, recipes, searching } from '../support/generated';
import { finish, run } from '../support/loop';

const additions = fc.record({
  noise: fc.constantFrom(true, true, 0.05, undefined),
  labels: fc.constantFrom(0, 1, 2, 5),
  schedule: fc.constantFrom('rounds', 'rolling'),
});

/** The generated problems, with noise, a category or both. The noise depends only on the point. */
const studies = fc.tuple(recipes, additions).map(([recipe, { noise, labels, schedule }]) => {
  const { problem: plain, options } = build({ ...recipe, strategy: 'adaptive' });
  const values = [...'edcba'.slice(0, labels || (noise ? 0 : 3))];
  const size = plain.variables.length;
  const own = (x: readonly number[]) => x.slice(0, size);
  const bounds: Problem['bounds'] = (x, context) => {
    const { min, max } = plain.bounds!(own(x), context);
    const open = x.slice(size).map(() => Infinity);
    return { min: [...min, ...open.map((side) => -side)], max: [...max, ...open] };
  };
  const problem = {
    ...plain,
    variables: [...plain.variables, ...(values.length ? [{ type: 'categorical', values }] : [])],
    objective: (x) =>
      plain.objective(own(x)) + (x[size] ?? 0) / 4 + (noise ? (hashNumbers(x) % 100) / 600 : 0),
    constraints: plain.constraints!.map((each) => ({ ...each, value: (x) => each.value(own(x)) })),
    ...(plain.bounds && { bounds }),
  } as Problem;
  const budgets = { maxEvaluations: recipe.maxEvaluations % 35, maxPoints: recipe.maxPoints % 70 };
  const isUsable = (x: readonly number[]) => isFeasible(plain, own(x));
  return { problem, isUsable, options: { ...options, ...budgets, noise, schedule } as Options };
});

const holds = (check: (study: typeof studies extends fc.Arbitrary<infer S> ? S : never) => void) =>
  fc.assert(fc.property(studies, check), searching(14));
const text = (state: EvopState) => JSON.stringify(state);

test('states are plain, steps are pure, and a checkpoint goes on bit for bit', () =>
  holds(({ problem, options }) => {
    let state = init(problem, options);
    while (state.ijk < 9) {
      const [saved, before] = [serialize(state), text(state)];
      const answers = state.requests.map((request) => answer(problem, request));
      const next = step(state, answers);
      expect(text(state)).toBe(before);
      if (answers[0].id % 4 === 0) expect(step(deserialize(saved), answers)).toEqual(next);
      state = next;
    }
  }));

test('the objective is asked only at feasible points, and the result is one of them', () =>
  holds(({ problem, options, isUsable }) => {
    const calls: number[][] = [];
    const objective = (x: readonly number[]) => (calls.push([...x]), problem.objective(x));
    const { x, estimate, counters } = minimize({ ...problem, objective }, options);
    expect(calls.filter((point) => !isUsable(point))).toEqual([]);
    expect(counters.objective).toBeLessThanOrEqual(options.maxEvaluations!);
    if (!options.noise) expect(new Set(calls.map(String)).size).toBe(calls.length);
    if (x !== null) expect(calls).toContainEqual(x);
    const figures = estimate ? [estimate.value, estimate.error] : [];
    expect(figures.map(Number.isFinite)).toEqual(x && options.noise ? [true, true] : []);
  }));

test('in rounds, neither the order of the answers nor an extension changes the outcome', () =>
  holds(({ problem, options: given }) => {
    const options = { ...given, schedule: 'rounds' } as const;
    const { maxEvaluations, maxPoints } = options;
    let state = init(problem, { ...options, maxEvaluations: maxEvaluations! >> 1 });
    while (state.ijk < 9) state = step(state, [answer(problem, state.requests.at(-1)!)]);
    const extended = finish(problem, extend(state, { maxEvaluations, maxPoints }));
    expect(result(extended)).toEqual(result(run(problem, options)));
  }));
