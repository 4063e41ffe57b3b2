import { setTimeout as sleep } from 'node:timers/promises';
import { minimize, minimizeAsync, replay, tune, type AsyncProblem, type Progress } from '../../src';
import { guideProblems } from '../../problems';
import { box, errorFrom, mixed, squares, STRATEGIES, watched } from '../support/loop';
import { memoryStore, recorded, resealed } from '../support/records';

const options = { maxEvaluations: 60 };
const never = () => new Promise<number>(() => undefined);

function hangingAfter(count: number, onHang = () => undefined): AsyncProblem {
  let calls = 0;
  return {
    ...mixed,
    objective: (x) => (++calls > count ? (onHang(), never()) : mixed.objective(x)),
  };
}

test.each(STRATEGIES)(
  'with %s, the result depends on neither concurrency nor timing',
  async (strategy) => {
    for (const concurrency of [1, 3, 16]) {
      let [inFlight, most, turn] = [0, 0, 0];
      const objective = async (x: readonly number[]) => {
        most = Math.max(most, ++inFlight);
        await sleep((turn++ * 7) % 4);
        inFlight--;
        return mixed.objective(x);
      };
      expect(
        await minimizeAsync(
          { ...mixed, objective },
          { ...options, strategy, batch: 4, concurrency },
        ),
      ).toEqual(minimize(mixed, { ...options, strategy, batch: 4 }));
      expect(most).toBe(Math.min(4, concurrency));
    }
  },
);

test('an abort returns the best so far while an evaluation hangs, and the state resumes', async () => {
  const stop = new AbortController();
  const found = await minimizeAsync(
    hangingAfter(20, () => void setTimeout(() => stop.abort())),
    { ...options, signal: stop.signal },
  );
  expect(found).toMatchObject({
    status: 'aborted',
    f: minimize(mixed, { maxEvaluations: 20 }).f,
    counters: { objective: 20 },
  });
  expect(await minimizeAsync(mixed, { state: found.state })).toEqual(minimize(mixed, options));
});

test('a failure caused by the abort is not recorded', async () => {
  const stop = new AbortController();
  const objective = () => (stop.abort(), Promise.reject(new Error('cancelled')));
  expect(
    (await minimizeAsync({ ...mixed, objective }, { signal: stop.signal })).counters.failures,
  ).toBe(0);
});

test('a deadline ends a run that hangs, or that never waits', async () => {
  expect(
    (await minimizeAsync(hangingAfter(3), { deadline: new Date(Date.now() + 100) })).status,
  ).toBe('deadline');
  expect(
    (await minimizeAsync(mixed, { maxEvaluations: 1e9, signal: AbortSignal.timeout(20) })).status,
  ).toBe('aborted');
  const found = minimize(mixed, { maxEvaluations: 1e9, timeLimit: 30 });
  expect([found.status, found.state.requests.length > 0]).toEqual(['deadline', true]);
  expect(errorFrom(() => minimize(mixed, { deadline: 5000 })).message).toContain('use timeLimit');
});

test('a time-out fails an evaluation and aborts its signal; retries ask again', async () => {
  const signals: AbortSignal[] = [];
  const slowOnce: AsyncProblem = {
    ...mixed,
    objective: (x, { signal }) => (signals.push(signal) === 2 ? never() : mixed.objective(x)),
  };
  expect(
    (await minimizeAsync(slowOnce, { maxEvaluations: 3, timeout: 20 })).firstFailure?.message,
  ).toBe('timed out after 0.02 s');
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, true, false]);
  signals.length = 0;
  expect(await minimizeAsync(slowOnce, { ...options, timeout: 20, retries: 1 })).toEqual(
    minimize(mixed, options),
  );
});

test('progress is reported after each answer', async () => {
  const seen: Progress[] = [];
  const { counters, f } = await minimizeAsync(mixed, {
    ...options,
    onProgress: (progress) => seen.push(progress),
  });
  expect(seen).toHaveLength(counters.objective + counters.constraints);
  expect(seen.at(-1)).toMatchObject({ counters, f });
});

test('a resumed run must be the same run', async () => {
  const { state } = minimize(mixed, options);
  await expect(minimizeAsync(mixed, { state, seed: 2 })).rejects.toThrow(
    'options.seed: the run began with 1',
  );
  await expect(minimizeAsync({ ...mixed, sense: 'maximize' }, { state })).rejects.toMatchObject({
    code: 'problem-changed',
    field: 'sense',
  });
  await expect(minimizeAsync(mixed, { concurency: 2 } as never)).rejects.toThrow(
    'Did you mean "concurrency"?',
  );
});

describe('a store', () => {
  const longer = { maxEvaluations: 90 };

  test.each<[string, (data: ReturnType<typeof memoryStore>['data']) => unknown]>([
    ['that is whole', () => undefined],
    ['with no checkpoint', (data) => (data.checkpoint = null)],
    ['with a damaged checkpoint', (data) => (data.checkpoint = data.checkpoint!.slice(0, 500))],
    ['with a short journal', (data) => data.lines.splice(-9)],
    ['with no journal', (data) => (data.lines = [])],
  ])('%s goes on, paying for nothing twice', async (_, damage) => {
    const { data, store } = memoryStore();
    await minimizeAsync(mixed, { ...options, store });
    damage(data);
    const { problem, calls } = watched(mixed);
    await minimizeAsync(problem, { store });
    expect(calls).toHaveLength(0);
    const found = await minimizeAsync(problem, { ...longer, store });
    expect([found, calls.length]).toEqual([minimize(mixed, longer), 30]);
    expect(replay(data.lines)).toMatchObject({ exact: true, result: found });
  });

  test('that fails stops the run, and it resumes from the journal', async () => {
    const { data, store } = memoryStore();
    const appendJournal = (line: string) =>
      data.lines.length < 50
        ? store.appendJournal(line)
        : Promise.reject(new Error('database down'));
    await expect(
      minimizeAsync(mixed, { ...options, store: { ...store, appendJournal } }),
    ).rejects.toThrow('database down');
    expect(await minimizeAsync(mixed, { store })).toEqual(minimize(mixed, options));
    expect(data.lines).toEqual(recorded(mixed, options).lines);
  });

  test.each([true, false])(
    'of another revision goes on from its best point (checkpoint: %s)',
    async (hasCheckpoint) => {
      const { data, store } = memoryStore();
      const first = watched(mixed);
      const before = await minimizeAsync(first.problem, { ...options, store });
      data.lines[0] = data.lines[0].replace('"revision":1', '"revision":0');
      data.checkpoint = hasCheckpoint
        ? resealed(data.checkpoint!, (checkpoint) => (checkpoint.revision = 0))
        : null;
      const second = watched(mixed);
      const after = await minimizeAsync(second.problem, { ...longer, store });
      expect(after.counters.objective).toBe(90);
      expect(after.f).toBeLessThanOrEqual(before.f!);
      expect(second.calls.filter((x) => first.calls.map(String).includes(String(x)))).toEqual([]);
      expect(replay(data.lines).result).toEqual(after);
    },
  );
});

describe('tune', () => {
  test('follows the ten steps within its budget, and its controls reach what the printed ones miss', () => {
    const { problem, calls } = watched(guideProblems.mm5_v1.problem);
    const tuned = tune(problem, { maxEvaluations: 150_000 });
    expect([...new Set(tuned.runs.map(({ step }) => step))].filter((step) => step !== 7)).toEqual([
      3, 4, 5, 6, 8, 9, 10,
    ]);
    expect(tuned.runs[0].controls).toMatchObject({
      nrstrt: 10,
      phi: 1e-14,
      phicpx: 1e-9,
      alpha: 1.2,
      beta: 0.5,
      gama: 2,
    });
    expect([tuned.complete, tuned.objectiveCalls]).toEqual([true, calls.length]);
    expect(minimize(problem, { strategy: 'classic', controls: tuned.controls }).f).toBeCloseTo(
      1,
      4,
    );
  });

  test('keeps a change only once it has held on three seeds', () => {
    const { runs, controls } = tune({ variables: box(2, -5, 5, 3), objective: squares });
    const kept = runs.filter((run) => run.kept);
    expect(kept.length).toBeGreaterThan(3);
    expect(kept.map(({ seed }) => seed)).toEqual(kept.map((_, i) => [1, 1001, 2001][i % 3]));
    expect(kept.slice(-3).map((run) => run.controls)).toEqual([controls, controls, controls]);
  });

  test('says when the budget ran out', () => {
    expect(
      tune({ variables: box(2, -5, 5, 3), objective: squares }, { maxEvaluations: 700 }),
    ).toMatchObject({ complete: false, objectiveCalls: 700 });
  });
});
