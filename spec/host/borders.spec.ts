// What the hosts make of users' evaluators, caches, stores and problem objects.
import { setTimeout as sleep } from 'node:timers/promises';
import { answer, init, minimize, minimizeAsync, replay, serialize, tune } from '../../src';
import { box, errorFrom, squares } from '../support/loop';
import { memoryStore } from '../support/records';

const problem = { variables: box(2, -5, 5, 3), objective: (x: readonly number[]) => squares(x) };
const options = { maxEvaluations: 8 };
const expected = minimize(problem, options);

describe.each([{}, { timeout: 60_000, retries: 2 }])('an evaluator, with %j', (host) => {
  test.each([undefined, null, 0, 3, { value: 3 }])('that returns %j is refused', (returned) =>
    expect(
      minimizeAsync(problem, { ...host, evaluator: { evaluate: async () => returned } }),
    ).rejects.toMatchObject({ code: 'invalid-evaluation', state: { ijk: 1 } }),
  );

  test('may answer at once, change x and leave error undefined', async () => {
    const evaluate = jest.fn(({ id, x }) => ({
      id,
      value: squares(x.splice(0)),
      error: undefined,
    }));
    const { store, data } = memoryStore();
    const found = await minimizeAsync(problem, {
      ...options,
      ...host,
      store,
      evaluator: { evaluate },
    });
    expect(found).toEqual(expected);
    expect(evaluate).toHaveBeenCalledTimes(options.maxEvaluations);
    expect(replay(data.lines)).toMatchObject({ exact: true, result: expected });
  });
});

test('a cache may give null or a promise', async () => {
  expect(minimize(problem, { ...options, cache: () => null })).toEqual(expected);
  expect(await minimizeAsync(problem, { ...options, cache: async () => null })).toEqual(expected);
});

test("a store's journal may come as a promise", async () => {
  const { store: plain, data } = memoryStore();
  const store = { ...plain, readJournal: async (skip: number) => data.lines.slice(skip) };
  await minimizeAsync(problem, { store, maxEvaluations: 3 });
  expect(await minimizeAsync(problem, { store, ...options })).toEqual(expected);
});

test('no further constraint is called after an abort', async () => {
  const stop = new AbortController();
  const value = jest.fn(async () => (stop.abort(), sleep(5, 0)));
  const constraints = [1, 2, 3].map((max) => ({ value, max }));
  await minimizeAsync({ ...problem, constraints }, { signal: stop.signal });
  await sleep(50);
  expect(value).toHaveBeenCalledTimes(1);
});

test('tune takes a class with private fields, and says why it found no point', () => {
  class Bowl {
    #centre = 1;
    variables = problem.variables;
    objective(x: readonly number[]) {
      return squares(x, this.#centre);
    }
  }
  const tuned = tune(new Bowl(), { maxEvaluations: 2000 });
  expect(tuned.f).toBeCloseTo(0);
  expect(tuned.reason).toBeNull();
  expect(tune({ ...problem, constraints: [{ value: squares, max: 1 }] }).reason).toContain(
    'The start is infeasible',
  );
});

const reading = (given: object) => () =>
  minimize({ ...problem, constraints: [{ value: () => given }] });

test.each<[string, string, () => unknown]>([
  ['maximize', 'Write sense', () => minimize({ ...problem, maximize: true })],
  ['maxEvaluations', 'to the options', () => minimize({ ...problem, ...options })],
  ['request', 'one at a time', () => answer(problem, init(problem).requests)],
  ['state', 'deserialize first', () => minimize(problem, { state: serialize(expected.state) })],
  ['constraints[0].value(x).maximum', 'not a known key', reading({ value: 1, maximum: 0 })],
  ['constraints[0].value(x).max', 'a number', reading({ value: 1, max: '0' })],
])('a wrong %s is named', (field, fix, act) => {
  expect(errorFrom(act)).toMatchObject({ field, message: expect.stringContaining(fix) });
});
