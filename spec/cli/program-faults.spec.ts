// What goes wrong around an external program, and must not be taken for its answer.
import { chmodSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { ownName } from '../../src/node/processes/identity';
import { CLI, isRunning, needing, ROOT, until, workspace } from '../support/cli';

function withProgram(body: string, variable = {}) {
  const space = workspace({
    'f.sh': `#!/bin/sh\n${body}\n`,
    'p.json': JSON.stringify({
      variables: [{ name: 'a', min: 1, max: 5, start: 2, ...variable }],
      programs: [{ command: ['./f.sh', '{a}'], outputs: ['objective'] }],
      options: { maxEvaluations: 1 },
    }),
  });
  mkdirSync(space.path('tmp'));
  const start = (...args: string[]) =>
    space.launch(process.execPath, [CLI, ...args], { TMPDIR: space.path('tmp') });
  return { ...space, start, scratches: () => readdirSync(space.path('tmp')) };
}

test('a program can open its standard streams by name, again and again', async () => {
  const space = withProgram(`set -e; cat /dev/stdin > seen; ls -A "$EVOP_SCRATCH" >> seen
    echo one > /dev/stderr; echo two > /dev/stderr; echo a long first line; echo NaN > /dev/stdout`);
  const { firstFailure } = await space.json('run', 'p.json');
  expect(firstFailure.message).toMatch(/gave NaN for objective\. Standard error: one\ntwo$/);
  expect(space.lines('seen')).toEqual(['{"a":2}', 'input.txt']);
});

needing('gfortran')('Fortran', () => {
  test('can open /dev/stdout as a unit', async () => {
    const space = withProgram('exec ./model');
    space.write('m.f90', "open(10, file='/dev/stdout')\nwrite(10, *) 7.5d0\nend\n");
    await space.launch('gfortran', ['-o', 'model', 'm.f90']).done;
    expect((await space.json('run', 'p.json')).f).toBe(7.5);
  });
});

test('a scratch folder that its program locks is removed, also by a user who is not root', async () => {
  const space = withProgram('cd "$EVOP_SCRATCH"; mkdir -p a/b; touch a/b/c; chmod 0 a/b a; echo 3');
  [space.folder, space.path('tmp')].forEach((folder) => chmodSync(folder, 0o777));
  const script = `const { readProblemFile, programEvaluator } = require('${ROOT}/dist/src/node');
    const { minimizeAsync } = require('${ROOT}');
    if (process.getuid() === 0) process.setuid(65534);
    const file = readProblemFile('p.json');
    minimizeAsync(file.spec, { ...file.options, evaluator: programEvaluator(file) })
      .then(({ f }) => console.log(f));`;
  const run = () =>
    space.launch(process.execPath, ['-e', script], { TMPDIR: space.path('tmp') }).done;
  expect([await run(), space.scratches()]).toEqual([{ code: 0, stdout: '3\n', stderr: '' }, []]);

  // Its parent folder is now the obstacle, and the answer counts all the same.
  chmodSync(space.folder, 0o777);
  space.write('f.sh', '#!/bin/sh\nchmod 555 "$EVOP_SCRATCH/.."; echo 4');
  const own = script.replace('const file', "require('fs').mkdirSync('own'); const file");
  const stuck = await space.launch(process.execPath, ['-e', own], { TMPDIR: space.path('own') })
    .done;
  chmodSync(space.path('own'), 0o777);
  expect(stuck).toEqual({
    code: 0,
    stdout: '4\n',
    stderr: expect.stringContaining('cannot remove'),
  });
});

const HANGS_ONCE = 'if [ ! -e pids ]; then setsid sleep 100 & echo $$ $! > pids; wait; fi; echo 1';

test('kill -9 ends the program and its children, and removes the scratch folder', async () => {
  const space = withProgram(HANGS_ONCE);
  const { child } = space.start('run', 'p.json');
  await until(() => space.read('pids').endsWith('\n'));
  child.kill('SIGKILL');
  await until(() => !space.read('pids').trim().split(' ').some(isRunning));
  await until(() => space.scratches().length === 0);
});

test("a dead run's program is ended by the next run, and a process with its pid is not", async () => {
  const space = withProgram('echo 1');
  const bystander = space.launch('sleep', ['100']).child;
  const [machine] = ownName().split('-');
  const [dead, alive] = [`evop-${machine}-${bystander.pid}-1-abc`, `evop-${ownName()}-abc`];
  [dead, alive].forEach((name) => mkdirSync(space.path(`tmp/${name}`)));
  const [orphan, neighbour] = [dead, alive].map(
    (name) => space.launch('sleep', ['100'], { EVOP_SCRATCH: space.path(`tmp/${name}`) }).child,
  );
  await space.start('run', 'p.json').done;
  expect([orphan, neighbour, bystander].map(({ pid }) => isRunning(String(pid)))).toEqual([
    false,
    true,
    true,
  ]);
  expect(space.scratches()).toEqual([alive]);
});

test.each(['kill -TERM $$', 'exit 143'])(
  'a program that hears the signal first, and does %s, has not failed',
  async (end) => {
    const space = withProgram(`(sleep 0.2; kill -TERM $PPID) >/dev/null 2>&1 &\n${end}`);
    const { code, stdout } = await space.evop('run', 'p.json', '--json');
    expect([code, JSON.parse(stdout).counters.failures]).toEqual([130, 0]);
  },
);

test('the first error shows at once, and a run that was not kept is not said to be resumable', async () => {
  const space = withProgram(
    'if [ -e once ]; then exec sleep 100; fi; touch once; echo no licence >&2; exit 2',
  );
  const { child, output, done } = space.start('run', 'p.json', '--max-evaluations', '9');
  await until(() => output.stderr.includes('exited with code 2. Standard error: no licence'));
  child.kill('SIGINT');
  const { stdout } = await done;
  expect(stdout).toContain('This run was not kept');
  expect(stdout).not.toContain('Resume it');
  expect(existsSync(space.path('once'))).toBe(true);
});

needing('script')('on a terminal', () => {
  test('the bar counts failures, and does not blame the constraints', async () => {
    const space = withProgram('sleep 0.2; exit 2');
    const command = `stty cols 100; '${process.execPath}' '${CLI}' run p.json --max-evaluations 3`;
    const { stdout } = await space.launch('script', ['-qec', command, '/dev/null']).done;
    expect(stdout).toContain('no value yet, 1 failed');
  });
});

test.each([
  [{ start: 7 }, 'The start of "a", 7, is above its range, so it starts at 5.\n', 5],
  [{ start: 0 }, 'The start of "a", 0, is below its range, so it starts at 1.\n', 1],
  [
    { type: 'integer', start: 2.2 },
    'The start of "a", 2.2, is not allowed, so it starts at 2.\n',
    2,
  ],
  [{ start: 5 }, '', 5],
])('the variable %j is warned of if its start is moved', async (variable, warning, first) => {
  const { stdout, stderr } = await withProgram('echo $1', variable).evop('run', 'p.json', '--json');
  expect([stderr, JSON.parse(stdout).f]).toEqual([warning, first]);
});

test.each([
  ['run c1_v1 --reddis=URL'],
  ['tune c1_v1 --redis=URL'],
  ['tune c1_v1 --redis URL'],
  ['run URL'],
  ['run c1_v1 --jobs URL'],
  ['URL'],
])('evop %s does not print the password', async (line) => {
  const url = `redis://:${'s3cr@t'.repeat(12)}@127.0.0.1`;
  const { code, stdout, stderr } = await workspace().evop(...line.replace('URL', url).split(' '));
  expect([code, stdout + stderr]).toEqual([2, expect.not.stringContaining('s3cr')]);
});
