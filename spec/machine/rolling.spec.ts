import fc from 'fast-check';
import {
  answer,
  init,
  journalAnswer,
  journalStart,
  replay,
  result,
  serialize,
  step,
  type EvopState,
  type Options,
  type Problem,
  type Request,
} from '../../src';
import { isFeasible } from '../../scripts/bench/measure';
import { build, recipes, searching } from '../support/generated';
import { box, squares } from '../support/loop';

/** Answers one request at a time, as `pick` chooses. */
function roll(problem: Problem, options: Options, pick: (state: EvopState) => Request) {
  const answered: Request[] = [];
  let state = init(problem, { ...options, strategy: 'adaptive', schedule: 'rolling' });
  while (state.ijk < 9) {
    answered.push(pick(state));
    state = step(state, [answer(problem, answered.at(-1)!)]);
  }
  return { state, answered };
}

const costly = (requests: readonly Request[]) =>
  requests.filter(({ kind }) => kind === 'objective');

test('in any order: safe, exact in its budgets, never worse, plain, and the same for the same order', () =>
  fc.assert(
    fc.property(recipes, fc.infiniteStream(fc.nat()), (recipe, dice) => {
      const { problem, options } = build({ ...recipe, batch: recipe.batch ?? 5 });
      let most = 0;
      const { state, answered } = roll(problem, options, ({ requests }) => {
        most = Math.max(most, costly(requests).length);
        return requests[dice.next().value % requests.length];
      });
      const points = costly(answered).map(({ x }) => x);
      const found = result(state);
      expect(most).toBeLessThanOrEqual(options.batch!);
      expect(points.filter((x) => !isFeasible(problem, x))).toEqual([]);
      expect(new Set(points.map(String)).size).toBe(points.length);
      expect(found.counters.objective).toBe(points.length);
      expect(points.length).toBeLessThanOrEqual(options.maxEvaluations!);
      expect(found.points).toBeLessThanOrEqual(options.maxPoints!);
      if (found.status === 'budget')
        expect(points.length === options.maxEvaluations || found.points === options.maxPoints).toBe(
          true,
        );

      const values = costly(answered)
        .map((request) => answer(problem, request))
        .flatMap((each) =>
          'value' in each && Number.isFinite(each.value) ? [each.value + 0] : [],
        );
      const best = problem.sense === 'maximize' ? Math.max : Math.min;
      expect(found.f).toBe(values.length > 0 ? best(...values) : null);

      let copy = init(problem, { ...options, strategy: 'adaptive', schedule: 'rolling' });
      answered.forEach((request, turn) => {
        const from = turn % 23 === 0 ? JSON.parse(JSON.stringify(copy)) : copy;
        copy = step(from, [answer(problem, request)]);
      });
      expect(JSON.stringify(copy)).toBe(JSON.stringify(state));
    }),
    searching(25),
  ));

const bowl: Problem = {
  variables: box(4, -5, 5, 3),
  objective: (x) => squares(x, 1) + squares([x[0] * x[1] - 1]),
};
const limited: Problem = { ...bowl, constraints: [{ value: (x) => squares(x), max: 40 }] };
const unbounded: Problem = { ...limited, variables: [3, 3, 2, 3].map((start) => ({ start })) };

describe.each(Object.entries({ bowl, limited, unbounded }))('%s', (_, problem) => {
  test.each([1, 3, 20])('request %d hangs for good, and holds up nothing', (hung) => {
    const { state } = roll(problem, { batch: 8, target: 1e-6, maxPoints: 2000 }, ({ requests }) =>
      requests.find(({ id }) => id !== hung)!,
    );
    expect(result(state).status).toBe('target');
  });

  test('each answer is replaced at once, and quick checks starve no costly call', () => {
    const pending: number[] = [];
    roll(problem, { batch: 8, maxEvaluations: 300 }, ({ requests, counters }) => {
      const check = requests.find(({ kind }) => kind !== 'objective');
      if (!check && counters.objective < 290) pending.push(requests.length);
      return check ?? requests[0];
    });
    expect(pending.filter((count) => count === 8).length).toBeGreaterThan(0.97 * pending.length);
    expect(pending.length).toBe(290);
  });
});

test('an answer that comes after the target is kept', () => {
  let last: readonly Request[] = [];
  const { state } = roll(bowl, { batch: 8, target: 1 }, ({ requests }) => (last = requests)[0]);
  expect(state.requests).toEqual([]);
  const later = result(step(state, [{ id: last[1].id, value: -1 }]));
  expect([later.status, later.f, later.x]).toEqual(['target', -1, last[1].x]);
});

test('answers that are given together replay exactly', () => {
  const problem = { variables: box(2, -5, 5), objective: (x) => squares(x, 1) };
  let state = init(problem, { schedule: 'rolling', batch: 4, maxEvaluations: 30 });
  const lines = journalStart(state);
  while (state.ijk < 9) {
    const answers = state.requests.map((request) => answer(problem, request));
    lines.push(...answers.map((each) => journalAnswer(state, each)));
    state = step(state, answers);
  }
  expect(serialize(replay(lines).state)).toBe(serialize(state));
});
