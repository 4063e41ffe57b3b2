import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import {
  amend,
  answer,
  init,
  journalAmendment,
  journalAnswer,
  journalCache,
  journalObservations,
  journalRetry,
  journalRevision,
  journalStart,
  minimizeAsync,
  observe,
  openRun,
  readJournal,
  replay,
  result,
  retryFailed,
  revise,
  step,
  type Problem,
  type Progress,
} from '../../src';
import { csvOf } from '../../src/report/csv';
import { growingRun } from '../../src/node/run-folders/growing-run';
import { Summarizer } from '../../src/report/summarizer';
import { Reading } from '../../src/study';
import { ROOT, workspace } from '../support/cli';
import { box, squares } from '../support/loop';
import { all, memoryStore, rowsOf } from '../support/records';

const bowl: Problem = { variables: box(2, -5, 5), objective: (x) => squares(x, 1) };
const at = (...x: number[]) => ({ x, objective: squares(x, 1) });

async function stored(problem: Problem, options: object) {
  const { store, data } = memoryStore();
  return { store, data, found: await minimizeAsync(problem, { ...options, store }) };
}

test('a stored run recalls what has aged out, to amend it or to find the best in a narrowed range', async () => {
  const near = Array.from({ length: 4000 }, (_, k) => at(1 + k / 1e4, 1));
  const known = [at(-4, 1), at(-3, 1), ...near];
  const { store, data, found } = await stored(bowl, { known, maxEvaluations: 0 });
  const narrow = {
    ...bowl,
    variables: box(2, -5, 5).with(0, { min: -5, max: 0, start: undefined }),
  };
  expect(result(revise(found.state, narrow)).x).toBeNull();
  expect((await minimizeAsync(narrow, { store, acceptChanges: true })).x).toEqual([-3, 1]);
  const run = await openRun(store);
  await run.amend(2, null);
  expect(result(run.state).x).toEqual([-4, 1]);
  expect(replay(data.lines)).toMatchObject({ exact: true, result: result(run.state) });
});

test("a loop of one's own journals each change, and the cache and the points follow them", async () => {
  let state = init(bowl, { known: [at(4, 4)], batch: 4 });
  const lines = journalStart(state);
  const [first, second] = state.requests;
  for (const evaluation of [
    { id: first.id, value: 99 },
    { id: second.id, error: 'no licence' },
  ]) {
    lines.push(journalAnswer(state, evaluation));
    state = step(state, [evaluation]);
  }
  lines.push(journalObservations(state, [at(3, 3)]));
  state = observe(state, [at(3, 3)]);
  const truth = answer(bowl, first);
  lines.push(journalAmendment(state, first.id, truth), journalRetry());
  state = retryFailed(amend(state, first.id, truth));
  const wide = { ...bowl, variables: box(2, -9, 9) };
  lines.push(journalRevision(state, wide));
  expect(replay(lines, { problem: wide })).toMatchObject({
    exact: true,
    mismatch: null,
    state: revise(state, wide),
  });
  expect([first, second].map(journalCache(lines))).toEqual([truth, undefined]);
  const standing = (await rowsOf(lines)).filter(({ status }) => status === 'feasible');
  expect(standing.map(({ x, objectives: [objective] }) => ({ x, objective }))).toEqual([
    at(4, 4),
    at(...first.x),
    at(3, 3),
  ]);
});

describe('a journal edited by hand', () => {
  const edited = (lines: string[], index: number) =>
    (lines[index] = lines[index].replace(/"value":[^,}]+/, '"value":-7'));

  test.each([true, false])(
    'is refused until accepted, and then loses nothing (checkpoint: %s)',
    async (hasCheckpoint) => {
      const { store, data } = await stored(bowl, { maxEvaluations: 12 });
      edited(data.lines, 3);
      if (!hasCheckpoint) data.checkpoint = null;
      await expect(minimizeAsync(bowl, { store })).rejects.toThrow(
        'Line 4 of the journal was edited',
      );
      const expected = { f: -7, counters: { objective: 12 } };
      expect(replay(data.lines)).toMatchObject({ exact: false, result: expected });
      expect(await minimizeAsync(bowl, { store, acceptChanges: true })).toMatchObject(expected);
      expect(await minimizeAsync(bowl, { store })).toMatchObject(expected);
    },
  );

  test('is not one that a tool has only laid out anew', async () => {
    const { store, data, found } = await stored(bowl, { maxEvaluations: 12 });
    data.lines = data.lines.map((line) => line.replaceAll('":', '": '));
    expect((await minimizeAsync(bowl, { store })).state).toEqual(found.state);
  });
});

describe('an experiment of format 1, with open trials', () => {
  const read = (file: string) => readFileSync(`${ROOT}/spec/fixtures/experiment-1/${file}`, 'utf8');
  const opened = () =>
    memoryStore(read('journal.jsonl').trimEnd().split('\n'), read('checkpoint.json'));

  test('keeps them open, and any of its answers can be amended', async () => {
    const { state } = JSON.parse(read('checkpoint.json'));
    const { store, data } = opened();
    const run = await openRun(store);
    expect([run.state.requests, run.state.counters]).toEqual([state.requests, state.counters]);
    await run.tell({ id: state.requests[0].id, value: 50 });
    const early = [...readJournal(data.lines).entries].find(
      ({ request }) => request.kind === 'objective',
    )!;
    await run.amend(early.request.id, { value: -1 });
    expect(result((await openRun(store)).state).x).toEqual(early.request.x);
    expect(run.state.requests).toEqual(state.requests.slice(1));
  });

  test('shows an edit that changes its best point', async () => {
    const { store, data } = opened();
    const index = data.lines.findLastIndex((line) => line.includes('"value":'));
    data.lines[index] = data.lines[index].replace(/"value":[^,}]+/, '"value":-7');
    await expect(openRun(store)).rejects.toThrow('The journal was edited');
  });
});

describe('rolling', () => {
  const options = { schedule: 'rolling', batch: 4 } as const;

  test('keeps the workers full, and cancels a hung evaluation at the target', async () => {
    let [calls, hung] = [0, null as AbortSignal | null];
    const busy: number[] = [];
    const objective = (x: readonly number[], { signal }: { signal: AbortSignal }) =>
      ++calls === 2 ? new Promise<number>(() => (hung = signal)) : Promise.resolve(squares(x, 1));
    const { store, data } = memoryStore();
    const onProgress = (progress: Progress) => busy.push(progress.busy);
    const found = await minimizeAsync(
      { ...bowl, objective },
      { ...options, store, target: 1e-6, onProgress },
    );
    expect([found.status, hung!.aborted, new Set(busy)]).toEqual(['target', true, new Set([4, 0])]);
    // Answers that had come by then are kept.
    expect(found.counters.objective).toBe(calls - 1);
    expect(replay(data.lines).state).toEqual(found.state);
  });

  test('goes on with another batch, which a run in rounds cannot', async () => {
    const { store, data } = await stored(bowl, { ...options, maxEvaluations: 10 });
    const workers = new Set<number>();
    const onProgress = (progress: Progress) => workers.add(progress.workers);
    const found = await minimizeAsync(bowl, { store, batch: 7, maxEvaluations: 30, onProgress });
    expect([found.counters.objective, workers]).toEqual([30, new Set([7])]);
    expect(replay(data.lines)).toMatchObject({ exact: true, state: found.state });
    const rounds = await stored(bowl, { maxEvaluations: 3 });
    await expect(minimizeAsync(bowl, { store: rounds.store, batch: 7 })).rejects.toThrow('rolling');
  });
});

test('a watched history shows each change, also in the rows that it had read', async () => {
  const study = (values: string[]) => ({
    variables: [
      { name: 'gas', type: 'categorical' as const, values },
      { name: 'flow', min: 0, max: 5 },
    ],
  });
  const known = [0, 1, 1].map((gas, k) => ({ x: [gas, k], objective: k + 1 }));
  const { store, data } = memoryStore();
  const evaluator = { evaluate: async ({ id }: { id: number }) => ({ id, error: 'leak' }) };
  await minimizeAsync(study(['Ar', 'He']), { store, known, evaluator, maxEvaluations: 1 });
  const space = workspace({ 'journal.jsonl': data.lines.join('\n') + '\n' });
  const reading = (await Reading.open(growingRun(space.folder)))!;
  const summarizer = new Summarizer(reading);
  await summarizer.catchUp();
  const run = await openRun(store);
  await run.amend(2, null);
  await run.amend(3, { objective: 30 });
  await run.retryFailed();
  await run.revise(study(['He', 'Ne']));
  space.write('journal.jsonl', data.lines.join('\n') + '\n');
  const { spec, digest } = (await summarizer.catchUp())!;
  const rows: Record<string, string>[] = parse(
    (await all(csvOf(spec, digest, reading.rows()))).join(''),
    {
      columns: true,
    },
  );
  expect(
    rows
      .slice(0, 3)
      .map(({ status, gas, objective, change }) => [status, gas, objective, change].join()),
  ).toEqual(['outside,Ar,1,', 'withdrawn,He,2,', 'feasible,He,30,amended']);
  expect(rows[3]).toMatchObject({ status: 'withdrawn', change: 'retried', call: '', id: '4' });
  expect(digest.chosen?.point).toBe(3);
});
