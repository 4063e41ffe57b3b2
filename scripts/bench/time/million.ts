// A run of a million evaluations in a run folder: its memory, checkpoint size, replay and table of trials.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { literatureProblems } from '../../../problems';
import {
  minimizeAsync,
  openStudy,
  replay,
  serialize,
  type EvopState,
  type RunStore,
} from '../../../src';
import { openRunFolder, readLines } from '../../../src/node';
import { printTable } from '../measure';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function heapMegabytes(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed / 1e6;
}

function timedReplay(journal: string, expected: EvopState): string[] {
  let peak = 0;
  function* lines(): Generator<string> {
    let count = 0;
    for (const line of readLines(journal)) {
      if (++count % 100_000 === 0) peak = Math.max(peak, heapMegabytes());
      yield line;
    }
  }
  const began = performance.now();
  const { state } = replay(lines());
  if (serialize(state) !== serialize(expected)) throw new Error('The replay differs from the run.');
  return [((performance.now() - began) / 1000).toFixed(1), peak.toFixed(0)];
}

async function timedTrials(store: RunStore, expected: EvopState): Promise<string[]> {
  const study = await openStudy({ store });
  const began = performance.now();
  let [count, peak] = [0, 0];
  for await (const { status } of study.trials())
    if (status !== 'open' && ++count % 100_000 === 0) peak = Math.max(peak, heapMegabytes());
  if (count !== expected.counters.objective) throw new Error('The trials differ from the run.');
  return [((performance.now() - began) / 1000).toFixed(1), peak.toFixed(0)];
}

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'evop-bench-'));
  const [journal, checkpoint] = ['journal.jsonl', 'checkpoint.json'].map((name) =>
    join(folder, name),
  );
  const store = openRunFolder(folder);
  const rows: string[][] = [];
  for (const maxEvaluations of [100_000, 250_000, 500_000, 1_000_000]) {
    const { state } = await minimizeAsync(literatureProblems.shifted_rastrigin4.problem, {
      store,
      maxEvaluations,
    });
    const sizes = [
      heapMegabytes(),
      statSync(checkpoint).size / 1e3,
      statSync(journal).size / 1e6,
    ].map((size) => size.toFixed(0));
    rows.push([
      state.counters.objective.toLocaleString('en-US'),
      ...sizes,
      ...timedReplay(journal, state),
      ...(await timedTrials(store, state)),
    ]);
  }
  store.close();
  rmSync(folder, { recursive: true });
  printTable(
    [
      'Evaluations',
      'Heap, MB',
      'Checkpoint, kB',
      'Journal, MB',
      'Replay, s',
      'Heap in replay, MB',
      'trials(), s',
      'Heap in trials(), MB',
    ],
    rows,
  );
}

void main();
