// Runs of the command line, each struck by a kill, a short write or an I/O error at a random write.
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, readJournal, type Problem, type Result } from '../../../src';
import { holdsRun } from '../../../src/node/run-folders/run-record';
import { seedRandom, uniform, type RandomSource } from '../../../src/numerics/random';
import { audit, pick, surplus, VARIANTS, type Variant, type Verdict } from './audit';

/** Part of its range truly fails. `paid` notes each evaluation as it ends. */
const problemWith = (paid: (line: string) => void): Problem => ({
  variables: [0, 1].map(() => ({ min: -2, max: 3 })),
  constraints: [{ value: (x) => (paid(`constraints ${x}`), x[0] + x[1]), max: 2.5 }],
  objective: (x) => {
    paid(`objective ${x}`);
    if (x[0] < -0.5) throw new Error('diverged');
    return 9 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]) + (2 - x[0]) * (2 - x[0]);
  },
});
const moduleWith = (options: object): string => `
  const paid = (line) => require('node:fs').appendFileSync(__dirname + '/events.log', line + '\\n');
  module.exports = { ...(${problemWith})(paid), options: ${JSON.stringify(options)} };`;

interface Fault {
  kind: 'kill' | 'short write' | 'I/O error';
  /** A file and an operation, and which call of it is struck. */
  place: string;
  nth: number;
  /** How much of the write gets through. */
  share: number;
  /** Whether the disk stays full or broken until the command ends. */
  lasts: boolean;
}

interface Reply {
  stdout: string;
  stderr: string;
  error: { name: string; code: string; message: string } | null;
  counts: Record<string, number>;
  isLeaving: boolean;
}

/** The process that runs the commands. It is replaced when it dies. */
export class Victim {
  private child: ChildProcess | null = null;

  /** Null if it was killed. */
  async command(cwd: string, args: string[], fault?: Fault): Promise<Reply | null> {
    const child = (this.child ??= fork(join(__dirname, 'victim.cjs'), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    }));
    const settled = new AbortController();
    const exit = once(child, 'exit', settled).catch(() => []);
    child.send({ cwd, args, fault });
    const [reply] = await Promise.race([once(child, 'message', settled), exit]);
    if (typeof reply === 'number') throw new Error(`The victim exited with code ${reply}.`);
    if (reply === null || reply.isLeaving) this.child = (await exit, null);
    settled.abort();
    return reply as Reply | null;
  }

  close(): void {
    this.child?.kill('SIGKILL');
  }
}

/** Files are drawn evenly, or nearly every fault would fall on the journal. */
function drawFault(dice: RandomSource, counts: Record<string, number>): Fault {
  const kind = pick(dice, ['kill', 'short write', 'I/O error'] as const);
  const places = Object.keys(counts).filter((each) => kind !== 'short write' || /write/.test(each));
  const place = uniform(dice) < 0.4 ? 'journal writeSync' : pick(dice, places.sort());
  const nth = 1 + Math.floor(uniform(dice) * counts[place]);
  return { kind, place, nth, share: uniform(dice), lasts: uniform(dice) < 0.7 };
}

const linesOf = (path: string): string[] =>
  existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];

function recordedIn(folder: string): string[] {
  const lines = linesOf(join(folder, 'r/journal.jsonl'));
  if (lines.length < 2) return [];
  return [...readJournal(lines).entries].map(({ request }) => `${request.kind} ${request.x}`);
}

const START = ['run', 'p.cjs', '--out', 'r', '--json'];
const MOST_FAULTS = 3;

async function inFolder<Value>(
  options: object,
  act: (at: string) => Promise<Value>,
): Promise<Value> {
  const folder = mkdtempSync(join(tmpdir(), 'evop-faults-'));
  writeFileSync(join(folder, 'p.cjs'), moduleWith(options));
  return act(folder).finally(() => rmSync(folder, { recursive: true }));
}

async function struckRun(
  victim: Victim,
  folder: string,
  dice: RandomSource,
  unbroken: Reply,
  { dependsOnOrder }: Variant,
): Promise<Omit<Verdict, 'seed'>> {
  const verdict = { faults: [] as string[], inFlight: 0, broken: [] as string[] };
  const wanted = 1 + Math.floor(uniform(dice) * MOST_FAULTS);
  const log = join(folder, 'events.log');
  for (let tries = 0; ; tries++) {
    const fault = tries < wanted ? drawFault(dice, unbroken.counts) : undefined;
    const before = recordedIn(folder);
    rmSync(log, { force: true });
    const args = holdsRun(join(folder, 'r')) ? ['resume', 'r', '--json'] : START;
    const reply = await victim.command(folder, args, fault);

    const events = linesOf(log);
    const struck = events.find((line) => line.startsWith('struck'));
    if (fault && struck) verdict.faults.push(fault.kind);
    const after = recordedIn(folder);
    const paid = events.filter((line) => line !== struck);
    const lost = [...surplus(before, after), ...surplus(paid, surplus(after, before))];
    // Only the answer whose own write was struck may be missing, and a live process must give it.
    const isGiven = (line: string): boolean =>
      reply?.error?.message.includes(`"x":[${line.split(' ')[1]}]`) ?? false;
    const isExcused =
      lost.length === 1 &&
      lost[0] === paid.at(-1) &&
      (reply === null ? struck === 'struck journal writeSync' : isGiven(lost[0]));
    if (isExcused) verdict.inFlight++;
    else if (lost.length > 0) verdict.broken.push(`lost: ${lost.join('; ')}`);
    if (reply?.stderr.includes('was damaged')) verdict.broken.push('a checkpoint was damaged');
    if (reply?.error && !(struck && reply.error.code === 'storage'))
      return { ...verdict, broken: [...verdict.broken, `stopped by: ${reply.error.message}`] };
    if (fault !== undefined || reply === null) continue;

    const found = JSON.parse(reply.stdout) as Result;
    const expected = dependsOnOrder ? null : (JSON.parse(unbroken.stdout) as Result);
    const journal = linesOf(join(folder, 'r/journal.jsonl'));
    verdict.broken.push(...audit(problemWith(String), journal, found, expected));
    const saved = deserialize(readFileSync(join(folder, 'r/checkpoint.json'), 'utf8'));
    if (saved.counters.objective !== found.counters.objective)
      verdict.broken.push('the last checkpoint is behind');
    const files = readdirSync(join(folder, 'r'));
    if (files.length !== 3) verdict.broken.push(`left behind: ${files.join(', ')}`);
    return verdict;
  }
}

export async function diskTrial(victim: Victim, seed: number): Promise<Verdict> {
  const dice = { random: seedRandom(seed) };
  const variant = VARIANTS[seed % VARIANTS.length];
  const options = { seed, maxEvaluations: 24, ...variant.options };
  const unbroken = await inFolder(options, (folder) => victim.command(folder, START));
  if (unbroken === null || unbroken.error) throw new Error(unbroken?.error?.message);
  // How often the journal is flushed depends on the clock, so a fault may wait for a call that never comes.
  for (;;) {
    const verdict = await inFolder(options, (at) => struckRun(victim, at, dice, unbroken, variant));
    if (verdict.faults.length > 0 || verdict.broken.length > 0) return { seed, ...verdict };
  }
}
