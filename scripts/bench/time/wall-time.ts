// Wall time to a target through the command line, with programs that sleep for a log-normal time.
// npm run bench:wall-time -- [seed]
import { execFile, type ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Result } from '../../../src';
import { geometricMean, printTable } from '../measure';
import { freePort, launch } from '../servers';

const CLI = resolve(__dirname, '../../../dist/src/cli/main.js');
// With shorter times, the cost of starting 32 programs side by side would be what is measured.
const [MEDIAN_SECONDS, SIGMA, WORKERS, TARGET] = [2, 1, 8, 1e-3];
const SEED = process.argv[2] ?? '1';

/** Each is the body of an awk loop over i, and has the minimum 0 away from the middle of its box. */
const PROBLEMS: [name: string, variables: number, term: string][] = [
  ['Valley', 2, 'if (i < n) f += 10 * (x[i + 1] - x[i] ^ 2) ^ 2 + (1 - x[i]) ^ 2'],
  ['Exponentials', 4, 'd = x[i] - i / 3; f += i * (exp(d) - d - 1)'],
  ['Quartic', 5, 's += x[i] - 1.3 + i / 4; f += s ^ 2 + s ^ 4'],
  ['Chain', 6, 's += x[i] - sin(i); f += log(1 + s ^ 2) + s ^ 2 / 10'],
];

/** The time follows from the point, so that every setting meets the same program. */
const programFor = (term: string): string => `BEGIN {
  n = ARGC - 1
  for (i = 1; i <= n; i++) { x[i] = ARGV[i] + 0; key += x[i] * (i + 0.37) }
  for (i = 1; i <= n; i++) { ${term} }
  srand(int(1e9 * (1 + sin(1e6 * key)))); rand()
  time = ${MEDIAN_SECONDS} * exp(${SIGMA} * sqrt(-2 * log(1 - rand())) * cos(6.2831853 * rand()))
  system("exec sleep " time)
  print time >> "slept.log"
  printf "%.17g\\n", f
}`;

interface Timing {
  seconds: number;
  slept: number;
  calls: number;
}

const root = mkdtempSync(join(tmpdir(), 'evop-wall-time-'));
const children = new Set<ChildProcess>();

function setUp(setting: string, [name, count, term]: (typeof PROBLEMS)[number]): string {
  const folder = join(root, setting, name);
  const variables = Array.from({ length: count }, (_, i) => ({ name: `x${i}`, min: -2, max: 3 }));
  const command = ['awk', '-f', 'f.awk', '--', ...variables.map((each) => `{${each.name}}`)];
  const programs = [{ command, outputs: ['objective'] }];
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'p.json'), JSON.stringify({ variables, programs }));
  // Workers tell problems apart by their code, and each setting has workers of its own.
  writeFileSync(join(folder, 'f.awk'), `# ${setting}\n${programFor(term)}`);
  return folder;
}

async function timed(cwd: string, flags: string[]): Promise<Timing> {
  const began = performance.now();
  const args = [CLI, 'run', 'p.json', '--target', `${TARGET}`, '--seed', SEED, '--json', ...flags];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd });
  const seconds = (performance.now() - began) / 1000;
  const { status, counters } = JSON.parse(stdout) as Result;
  if (status !== 'target') throw new Error(`${cwd} ended as "${status}", short of the target.`);
  const times = readFileSync(join(cwd, 'slept.log'), 'utf8').trim().split('\n').map(Number);
  return { seconds, slept: times.reduce((sum, time) => sum + time), calls: counters.objective };
}

/** The problems run side by side, since they mostly sleep. */
async function timeAll(setting: string, flags: string[], url?: string): Promise<Timing[]> {
  const folders = PROBLEMS.map((problem) => setUp(setting, problem));
  const worker = [process.execPath, CLI, 'worker', 'p.json', '--jobs', `${WORKERS / 2}`];
  const workers = await Promise.all(
    (url ? [...folders, ...folders] : []).map((cwd) =>
      launch(children, cwd, [...worker, '--redis', url as string], 'Serving'),
    ),
  );
  const timings = await Promise.all(folders.map((folder) => timed(folder, flags)));
  for (const each of workers) each.kill();
  return timings;
}

async function main(): Promise<void> {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const redis = ['redis-server', '--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
  await launch(children, root, redis, 'Ready to accept');
  const alone = timeAll('alone', []);
  const settings: [label: string, workers: number, Timing[]][] = [];
  for (const place of ['--jobs', 'Redis']) {
    for (const schedule of ['rounds', 'rolling']) {
      const host = place === 'Redis' ? ['--redis', url] : ['--jobs', `${WORKERS}`];
      const flags = ['--batch', `${WORKERS}`, '--schedule', schedule, ...host];
      const timings = await timeAll(place + schedule, flags, place === 'Redis' ? url : undefined);
      settings.push([`${WORKERS} on ${place}, ${schedule}`, WORKERS, timings]);
    }
  }
  const base = await alone;
  settings.unshift(['1', 1, base]);
  const total = (timings: Timing[], key: keyof Timing): number =>
    timings.reduce((sum, timing) => sum + timing[key], 0);
  printTable(
    ['Workers', ...PROBLEMS.map(([name, n]) => `${name} ${n}, s`), 'Calls', 'Busy', 'Sooner'],
    settings.map(([label, workers, timings]) => [
      label,
      ...timings.map(({ seconds }) => seconds.toFixed(1)),
      total(timings, 'calls'),
      `${((100 * total(timings, 'slept')) / (workers * total(timings, 'seconds'))).toFixed(0)}%`,
      `${geometricMean(timings.map(({ seconds }, i) => base[i].seconds / seconds)).toFixed(2)}×`,
    ]),
  );
  console.log('Busy leaves out evaluations that the target cut short.');
}

void main().finally(() => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(root, { recursive: true, force: true, maxRetries: 3 });
});
