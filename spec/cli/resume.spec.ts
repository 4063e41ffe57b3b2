import { existsSync, renameSync } from 'node:fs';
import { killAtRandom } from '../../scripts/bench/faults/kill-trial';
import { CLI, loggingModule, until, workspace } from '../support/cli';

const BUDGET = ['--max-evaluations', '60'];
const unbroken = workspace({ 'p.cjs': loggingModule() }).json('run', 'p.cjs', ...BUDGET);
const STALL_AT_20 =
  "if (fs.existsSync('stall') && fs.readFileSync('calls.log', 'utf8').split('\\n').length > 20) return new Promise(() => {});";

test('killed at random moments, the run ends the same and repeats only what was in flight', async () => {
  const { kills, differing, mostRepeats } = await killAtRandom(6);
  expect([kills >= 6, differing, mostRepeats <= 1]).toEqual([true, 0, true]);
});

test('Ctrl-C saves and prints the command to resume; meanwhile a second process is refused, and a report works', async () => {
  const space = workspace({ 'p.cjs': loggingModule(STALL_AT_20), stall: '' });
  const { child, done } = space.start('run', 'p.cjs', ...BUDGET, '--out', 'my run');
  await until(() => space.lines('calls.log').length === 20);
  expect(await space.evop('resume', 'my run')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`in use by process ${child.pid}`),
  });
  await space.evop('report', 'my run');
  expect(space.read('my run/report.html')).toContain('The run is not finished');
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    code: 130,
    stdout: expect.stringContaining("To resume: evop resume 'my run'"),
  });
  renameSync(space.path('stall'), space.path('go'));
  expect(await space.json('resume', 'my run')).toEqual(await unbroken);
  expect(space.lines('calls.log')).toHaveLength(61);
});

test('a run extends, replays, survives damage and is never overwritten', async () => {
  const space = workspace({ 'p.cjs': loggingModule() });
  expect(
    (await space.evop('run', 'p.cjs', '--max-evaluations', '30', '--out', 'r')).stdout,
  ).toContain('evop resume r --max-evaluations 60');
  const journal = space.read('r/journal.jsonl');
  expect(await space.evop('run', 'p.cjs', '--out', 'r')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('already holds a run'),
  });
  expect((await space.evop('resume', 'r', '--max-evaluations', '5')).code).toBe(2);
  expect(space.read('r/journal.jsonl')).toBe(journal);

  space.write('r/checkpoint.json', space.read('r/checkpoint.json').slice(0, 99));
  space.write('r/journal.jsonl', `${journal}{"request":{"i`);
  const resumed = await space.evop('resume', 'r', ...BUDGET, '--json');
  expect(resumed.stderr).toContain('rebuilt from the journal');
  expect([
    JSON.parse(resumed.stdout),
    await space.json('resume', 'r'),
    await space.json('replay', 'r'),
  ]).toEqual(Array(3).fill(await unbroken));
  expect(space.lines('calls.log')).toHaveLength(60);
  expect((await space.json('replay', 'r', '--until', '2')).counters).toMatchObject({
    objective: 1,
    constraints: 1,
  });
  expect((await space.evop('replay', 'r', '--check')).stdout).toContain('gives the same answers');
});

test('a changed problem is noticed and named', async () => {
  const module = loggingModule("a += require('./offset.cjs');");
  const space = workspace({ 'p.cjs': module, 'offset.cjs': 'module.exports = 0;' });
  await space.evop('run', 'p.cjs', '--max-evaluations', '5', '--out', 'r');
  space.write('p.cjs', module.replace('max: 3, start: 0', 'max: 4, start: 0'));
  expect(await space.evop('resume', 'r')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/variables\[1\]\.max: .* was 3, and is now 4/),
  });
  space.write('p.cjs', module);
  space.write('offset.cjs', 'module.exports = 1;');
  expect(await space.evop('resume', 'r')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('offset.cjs: changed'),
  });
  expect(await space.evop('replay', 'r', '--check')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Entry 2 differs'),
  });
  expect(
    (await space.json('resume', 'r', '--accept-changes', '--max-evaluations', '6')).counters
      .objective,
  ).toBe(6);
});

test('a full disk stops the run with what was saved intact', async () => {
  const space = workspace({ 'p.cjs': loggingModule() });
  // A limit on file size fails a write halfway, as a full disk does.
  const full = await space.launch('bash', [
    '-c',
    'ulimit -f 12; exec "$@"',
    '-',
    process.execPath,
    CLI,
    'run',
    'p.cjs',
    ...BUDGET,
    '--out',
    'r',
  ]).done;
  expect(full).toMatchObject({ code: 1, stderr: expect.stringContaining('the disk is full') });
  expect(space.read('r/journal.jsonl')).toMatch(/"sum":"\w+"\}\n$/);
  expect(await space.json('resume', 'r')).toEqual(await unbroken);
  expect(space.lines('calls.log').length).toBeLessThanOrEqual(61);
});

test('bad input leaves no folder behind', async () => {
  const space = workspace();
  expect((await space.evop('run', 'c1_v1', '--tolerance', '7', '--out', 'r')).code).toBe(2);
  expect(existsSync(space.path('r'))).toBe(false);
});
