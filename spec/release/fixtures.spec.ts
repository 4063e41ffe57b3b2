// Runs stored by releases. Each must open, whole, in every later one.
import { readdirSync, readFileSync } from 'node:fs';
import {
  deserialize,
  init,
  minimize,
  minimizeAsync,
  readJournal,
  replay,
  result,
  serialize,
  type Result,
  type Strategy,
} from '../../src';
import { ROOT } from '../support/cli';
import { exactProblems } from '../support/exact-problems';
import { STRATEGIES, watched } from '../support/loop';
import { memoryStore } from '../support/records';

const FOLDERS = readdirSync(`${ROOT}/spec/fixtures`).filter((name) => name.startsWith('format-'));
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
  const problem = exactProblems[name];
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

  test('as a store it is extended without paying again', async () => {
    const { store } = memoryStore(read('journal.jsonl').trimEnd().split('\n'));
    const seen = watched(problem);
    const found = await minimizeAsync(seen.problem, { store, maxEvaluations: 160 });
    expect(found.counters.objective).toBe(160);
    expect(seen.calls.length).toBeLessThanOrEqual(10);
  });
});
