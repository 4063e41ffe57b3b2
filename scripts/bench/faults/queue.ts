// Runs on a real Redis, while its workers and the server are stopped at random moments.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { minimize, minimizeAsync, type Problem } from '../../../src';
import { evaluatorFor } from '../../../src/node/sources/run-evaluator';
import { loadSource } from '../../../src/node/sources/source';
import { oncePerPoint } from '../../../src/host/evaluator';
import { descendantsOf } from '../../../src/node/processes/descendants';
import { orElse } from '../../../src/node/text/files';
import { seedRandom, uniform, type RandomSource } from '../../../src/numerics/random';
import { freePort, launch } from '../servers';
import { audit, pick, VARIANTS, type Verdict } from './audit';

const CLI = resolve(__dirname, '../../../dist/src/cli/main.js');
const [WORKERS, JOBS, LEASE_SECONDS, BUDGET] = [2, 2, 1, 16];
/** A run that takes longer has hung. */
const LONGEST_MILLISECONDS = 120_000;

/** It agrees with the function to the last bit, and notes its worker's pid, which is in its folder's name. */
const PROGRAM = `#!/bin/sh
sleep 0.04
awk -v a="$1" -v b="$2" 'BEGIN { if (a < -0.5) exit 2; printf "%.17g\\n", (a - 1) * (a - 1) + 3 * (b - a) * (b - a) }'
code=$?; echo "$(basename "$EVOP_SCRATCH" | cut -d- -f3) $1,$2" >> paid.log; exit $code
`;
const variables = ['a', 'b'].map((name) => ({ name, min: -2, max: 3 }));
const problem: Problem = {
  variables,
  objective([a, b]) {
    if (a < -0.5) throw new Error('./f.sh exited with code 2.');
    return (a - 1) * (a - 1) + 3 * (b - a) * (b - a);
  },
};

const isOver = (child: ChildProcess): boolean => (child.exitCode ?? child.signalCode) !== null;
const ended = async (child: ChildProcess): Promise<unknown> => isOver(child) || once(child, 'exit');

/** A server and its workers, which serve one run after another. */
export class Cluster {
  readonly folder = mkdtempSync(join(tmpdir(), 'evop-faults-'));
  private readonly children = new Set<ChildProcess>();
  private readonly workers: ChildProcess[] = [];
  private redis!: ChildProcess;
  private port = 0;

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  private launch(program: string, args: string[], greeting: string): Promise<ChildProcess> {
    return launch(this.children, this.folder, [program, ...args], greeting);
  }

  private async startRedis(): Promise<void> {
    const flags = [
      '--bind',
      '127.0.0.1',
      '--port',
      `${this.port}`,
      '--save',
      '',
      '--appendonly',
      'yes',
    ];
    this.redis = await this.launch('redis-server', flags, 'Ready to accept');
  }

  private async startWorker(index: number): Promise<void> {
    const flags = ['--redis', this.url, '--jobs', `${JOBS}`, '--lease', `${LEASE_SECONDS}`];
    const args = [CLI, 'worker', 'p.json', ...flags];
    this.workers[index] = await this.launch(process.execPath, args, 'Serving');
  }

  async start(): Promise<void> {
    const programs = [{ command: ['./f.sh', '{a}', '{b}'], outputs: ['objective'] }];
    writeFileSync(join(this.folder, 'p.json'), JSON.stringify({ variables, programs }));
    writeFileSync(join(this.folder, 'f.sh'), PROGRAM, { mode: 0o755 });
    this.port = await freePort();
    await this.startRedis();
    await Promise.all(Array.from({ length: WORKERS }, (_, index) => this.startWorker(index)));
  }

  /** Stops a worker, with its programs before it as a scheduler may, and starts another. Gives its pid. */
  async stopWorker(dice: RandomSource, signal: 'SIGKILL' | 'SIGTERM'): Promise<number> {
    const index = Math.floor(uniform(dice) * WORKERS);
    const worker = this.workers[index];
    const pid = worker.pid as number;
    if (signal === 'SIGTERM') {
      for (const each of descendantsOf(`${pid}/task/${pid}`))
        orElse(() => process.kill(each, signal), false);
      await sleep(100 * uniform(dice));
    }
    worker.kill(signal);
    await ended(worker);
    await this.startWorker(index);
    return pid;
  }

  /** The outage may be longer than a lease. */
  async restartRedis(dice: RandomSource, forgets: boolean): Promise<void> {
    this.redis.kill('SIGKILL');
    await ended(this.redis);
    if (forgets) rmSync(join(this.folder, 'appendonlydir'), { recursive: true, force: true });
    await sleep(1500 * LEASE_SECONDS * uniform(dice));
    await this.startRedis();
  }

  async close(): Promise<void> {
    await Promise.all([...this.children].map((child) => (child.kill('SIGKILL'), ended(child))));
    rmSync(this.folder, { recursive: true, maxRetries: 3 });
  }
}

const FAULTS = [
  'worker killed',
  'worker and programs terminated',
  'Redis restarted',
  'Redis wiped',
];

/** Strikes once, and gives the pid of any worker that is stopped. */
async function strike(cluster: Cluster, dice: RandomSource, fault: string): Promise<number | void> {
  await sleep(60 * uniform(dice));
  return fault.startsWith('Redis')
    ? cluster.restartRedis(dice, fault === 'Redis wiped')
    : cluster.stopWorker(dice, fault === 'worker killed' ? 'SIGKILL' : 'SIGTERM');
}

/** Evaluations that ended and were made again. Only those in a stopped worker's hands may be. */
function repeatsIn(log: string, stopped: readonly unknown[]): { inFlight: number; lost: string[] } {
  const text = existsSync(log) ? readFileSync(log, 'utf8') : '';
  const paid = text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '));
  const repeated = paid.filter(([, x], i) => paid.slice(i + 1).some(([, later]) => later === x));
  const inHand = stopped.flatMap((pid) => paid.filter(([by]) => by === `${pid}`).slice(-JOBS));
  const lost = repeated
    .filter((entry) => !inHand.includes(entry))
    .map(([by, x]) => `lost: ${x}, by worker ${by} (stopped: ${stopped.join(' ')})`);
  return { inFlight: repeated.length - lost.length, lost };
}

export async function queueTrial(cluster: Cluster, seed: number): Promise<Verdict> {
  const dice = { random: seedRandom(seed) };
  const variant = VARIANTS[seed % VARIANTS.length];
  const options = { seed, maxEvaluations: BUDGET, ...variant.options };
  const log = join(cluster.folder, 'paid.log');
  rmSync(log, { force: true });
  // Each fault comes a moment after some answer, and after the one before it has been mended.
  const plan = [0, 1].map((half) => ({
    afterAnswer: 1 + Math.floor((half + uniform(dice)) * (BUDGET / 3)),
    fault: pick(dice, FAULTS),
  }));
  const faults: string[] = [];
  const stopped: unknown[] = [];
  let striking = Promise.resolve();
  let isRunning = true;
  let answers = 0;
  const onProgress = (): void => {
    answers++;
    for (const { fault } of plan.filter(({ afterAnswer }) => afterAnswer === answers)) {
      striking = striking.then(async () => {
        if (!isRunning) return;
        faults.push(fault);
        stopped.push(await strike(cluster, dice, fault));
      });
    }
  };

  const source = await loadSource(join(cluster.folder, 'p.json'));
  const evaluator = await evaluatorFor(source, { redis: cluster.url }, `seed ${seed}`, String);
  const journal: string[] = [];
  const found = await minimizeAsync(problem, {
    ...options,
    evaluator: { ...evaluator, evaluate: oncePerPoint(evaluator.evaluate) },
    concurrency: 16,
    timeLimit: LONGEST_MILLISECONDS,
    journal: (line) => journal.push(line),
    onProgress,
  }).finally(async () => {
    isRunning = false;
    await striking;
    await evaluator.close();
  });
  const { inFlight, lost } = repeatsIn(log, stopped);
  const unbroken = variant.dependsOnOrder ? null : minimize(problem, options);
  // A failure that is true of its point must also be recorded for the true reason.
  const untrue = journal.filter((line) =>
    /"error":(?!"\.\/f\.sh exited with code 2\.")/.test(line),
  );
  const broken = [...lost, ...untrue.map((line) => `false failure: ${line}`)];
  return {
    seed,
    faults,
    inFlight,
    broken: [...broken, ...audit(problem, journal, found, unbroken)],
  };
}
