// Wall time with slow objectives: one that sleeps, in this process, and one that computes, on threads.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { minimizeAsync } from '../../../src';
import type * as NodeHosts from '../../../src/node';
import { printTable } from '../measure';
import { cases, runEvop } from '../calls/runs';

// Threads run compiled code.
const { threadEvaluator } = createRequire(__filename)('evop/node') as typeof NodeHosts;

async function seconds(act: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await act();
  return (performance.now() - began) / 1000;
}

async function sleeping(): Promise<void> {
  const [run] = cases.further(1).filter(({ name }) => name === 'g07');
  const objective = (x: readonly number[]): Promise<number> => sleep(100, run.problem.objective(x));
  const rows: (string | number)[][] = [];
  for (const batch of [1, 2, 4, 8]) {
    const time = await seconds(() =>
      minimizeAsync({ ...run.problem, objective }, { batch, concurrency: batch, target: run.goal }),
    );
    rows.push([batch, runEvop(run, 1000, { batch }).rounds, time.toFixed(2)]);
  }
  printTable(['`batch` and `concurrency`', 'Objective rounds', 'Seconds'], rows);
}

async function computing(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'evop-bench-'));
  const variables = Array.from({ length: 8 }, () => ({ min: -2, max: 3 }));
  const path = join(folder, 'busy.cjs');
  const objective =
    '(x) => { let sum = 0; for (let i = 1; i < 2e6; i++) sum += Math.sin(x[i % 8] + 1 / i); return sum; }';
  writeFileSync(
    path,
    `module.exports = { variables: ${JSON.stringify(variables)}, objective: ${objective} };`,
  );
  const rates: number[] = [];
  for (const threads of [1, 2]) {
    const evaluator = threadEvaluator(path, { threads });
    rates.push(
      400 /
        (await seconds(() =>
          minimizeAsync(
            { variables },
            { evaluator, batch: 8, concurrency: threads, maxEvaluations: 400 },
          ),
        )),
    );
    await evaluator.close();
  }
  rmSync(folder, { recursive: true });
  printTable(
    ['Threads', 'Evaluations a second'],
    rates.map((rate, i) => [i + 1, `${rate.toFixed(1)} (${(rate / rates[0]).toFixed(2)}×)`]),
  );
}

void sleeping().then(computing);
