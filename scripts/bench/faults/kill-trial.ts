import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { seedRandom, uniform } from '../../../src/numerics/random';

const CLI = resolve(__dirname, '../../../dist/src/cli/main.js');
const BUDGET = 800;
const PROBLEM = `
module.exports = {
  variables: Array.from({ length: 4 }, () => ({ min: -2, max: 3 })),
  constraints: [{ value: (x) => x[0] + x[1], max: 1.5 }],
  objective(x) {
    require('node:fs').appendFileSync('calls.log', x + '\\n');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    return x.slice(1).reduce((sum, next, i) => sum + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);
  },
  options: { maxEvaluations: ${BUDGET} },
};`;

export interface KillTrial {
  kills: number;
  runs: number;
  /** Runs whose result was not that of the unbroken one, or that did not spend the whole budget. */
  differing: number;
  repeats: number;
  /** The most evaluations that one kill caused to be repeated. */
  mostRepeats: number;
}

/** Runs or resumes the CLI, and returns its output, or null if it was killed first. */
async function attempt(
  folder: string,
  flags: string[],
  killAfter?: number,
): Promise<string | null> {
  const args = existsSync(join(folder, 'run/run.json'))
    ? ['resume', 'run']
    : ['run', 'problem.cjs', '--out', 'run', ...flags];
  const child = spawn(process.execPath, [CLI, ...args, '--json'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const timer =
    killAfter === undefined ? undefined : setTimeout(() => child.kill('SIGKILL'), killAfter);
  let output = '';
  child.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
  const [code] = (await once(child, 'close')) as [number | null];
  clearTimeout(timer);
  return code === null ? null : output;
}

function callsIn(folder: string): string[] {
  const log = join(folder, 'calls.log');
  return existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : [];
}

function repeatsIn(folder: string): number {
  const calls = callsIn(folder);
  return calls.length - new Set(calls).size;
}

async function inFreshFolder<Value>(act: (folder: string) => Promise<Value>): Promise<Value> {
  const folder = mkdtempSync(join(tmpdir(), 'evop-kill-'));
  writeFileSync(join(folder, 'problem.cjs'), PROBLEM);
  try {
    return await act(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * Kills the built CLI with SIGKILL at random moments, from start-up to the last checkpoint.
 * With one job, answers come in the order asked, so even a rolling run must end as the unbroken one.
 */
export async function killAtRandom(wanted: number, flags: string[] = []): Promise<KillTrial> {
  const began = Date.now();
  const unbroken = await inFreshFolder((folder) => attempt(folder, flags));
  const duration = Date.now() - began;
  const dice = { random: seedRandom(1) };
  const trial: KillTrial = { kills: 0, runs: 0, differing: 0, repeats: 0, mostRepeats: 0 };
  while (trial.kills < wanted) {
    await inFreshFolder(async (folder) => {
      let output: string | null = null;
      let repeats = 0;
      while (output === null) {
        output = await attempt(
          folder,
          flags,
          trial.kills < wanted ? 0.7 * duration * uniform(dice) : undefined,
        );
        if (output === null) trial.kills++;
        trial.mostRepeats = Math.max(trial.mostRepeats, repeatsIn(folder) - repeats);
        repeats = repeatsIn(folder);
      }
      trial.runs++;
      trial.repeats += repeats;
      if (output !== unbroken || new Set(callsIn(folder)).size !== BUDGET) trial.differing++;
    });
  }
  return trial;
}
