// Runs stored by releases. Each must open, whole, in every later one.
import { readdirSync, readFileSync } from 'node:fs';
import {
  deserialize,
  init,
  minimize,
  minimizeAsync,
  openStudy,
  readJournal,
  replay,
  result,
  serialize,
  type Problem,
  type Result,
  type Strategy,
} from '../../src';
import { heldBy } from '../../src/machine/changes/refile';
import { machineOf } from '../../src/machine/state';
import { ROOT } from '../support/cli';
import { cooling, exactProblems, recipe } from '../support/exact-problems';
import { STRATEGIES, watched } from '../support/loop';
import { all, memoryStore } from '../support/records';

const foldersOf = (kind: string) =>
  readdirSync(`${ROOT}/spec/fixtures`).filter((name) => name.startsWith(`${kind}-`));
const FOLDERS = foldersOf('format');
const currentOf = (strategy: Strategy) => {
  const { version, revision } = JSON.parse(serialize(init(exactProblems.bracket, { strategy })));
  return `format-${version}-${strategy}-${revision}-`;
};
const paidFor = ({ x, f, counters, points }: Result) => ({ x, f, counters, points });

test.each(STRATEGIES)('this revision of %s has fixtures: see npm run fixtures', (strategy) => {
  expect(FOLDERS).toContain(`${currentOf(strategy)}bracket`);
});

describe.each(FOLDERS)('%s', (folder) => {
  const read = (file: string) => readFileSync(`${ROOT}/spec/fixtures/${folder}/${file}`, 'utf8');
  const { problem: name, halfway, final } = JSON.parse(read('results.json'));
  const problem: Problem = exactProblems[name] ?? recipe.revised;
  const isCurrent = folder.includes(currentOf(final.strategy).replace(/^format-\d+/, ''));

  test('its checkpoint opens and goes on; to the same end, unless the revision was raised', () => {
    const state = deserialize(read('checkpoint.json'));
    expect(paidFor(result(state))).toEqual(paidFor(halfway));
    const found = minimize(problem, { state });
    expect(found.counters.objective).toBeGreaterThan(halfway.counters.objective);
    if (isCurrent) expect(paidFor(found)).toEqual(paidFor(final));
  });

  test('its journal gives its history and best point; exactly, unless the revision was raised', () => {
    const replayed = replay(read('journal.jsonl'), { problem });
    expect(replayed).toMatchObject({ exact: isCurrent, mismatch: null, result: paidFor(final) });
    const { objective, constraints, bounds } = final.counters;
    expect([...readJournal(read('journal.jsonl')).entries]).toHaveLength(
      objective + constraints + bounds,
    );
  });

  if (final.strategy === 'adaptive')
    test('its journal fills the archive', () => {
      const journal = read('journal.jsonl');
      const held = new Set(heldBy(machineOf(replay(journal).state)).flatMap(({ ids }) => ids));
      const paid = [...readJournal(journal).entries].filter(
        ({ request }) => request.kind === 'objective',
      );
      const lost = paid.filter(({ request }) => !held.has(request.id));
      // The recipe's revision takes a category away.
      const wanted = lost.filter(({ request }) => name !== 'recipe' || request.x[2] !== 2);
      expect(wanted).toEqual([]);
    });

  test('as a store it is extended without paying again', async () => {
    const { store } = memoryStore(read('journal.jsonl').trimEnd().split('\n'));
    const seen = watched(problem);
    const found = await minimizeAsync(seen.problem, { store, maxEvaluations: 160 });
    expect(found.counters.objective).toBe(160);
    expect(seen.calls.length).toBeLessThanOrEqual(10);
  });
});

describe.each(foldersOf('study'))('%s', (folder) => {
  const read = (file: string) => readFileSync(`${ROOT}/spec/fixtures/${folder}/${file}`, 'utf8');

  test.each([
    ['with', read('checkpoint.json')],
    ['without', null],
  ])('has its trials %s its checkpoint, and goes on', async (_, checkpoint) => {
    const { store } = memoryStore(read('journal.jsonl').trimEnd().split('\n'), checkpoint);
    const study = await openStudy({ store });
    const done = (trials: { status: string }[]) => trials.filter(({ status }) => status !== 'open');
    const stored = done(JSON.parse(read('trials.json')));
    expect(done(await all(study.trials()))).toEqual(stored);
    const [{ id, values }] = await study.ask();
    await study.tell(id, cooling.measure(values));
    expect((await all(study.trials())).find((trial) => trial.id === id)).toMatchObject({
      results: { ...cooling.measure(values), cost: expect.any(Number) },
    });
  });
});
