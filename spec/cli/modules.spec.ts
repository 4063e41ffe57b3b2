// Modules that reach beyond their own values: to programs, signals and the process.
import { CTRL_C, isRunning, simulatorFiles, ROOT, workspace } from '../support/cli';

test.each([[[]], [['--timeout', '60']]])(
  'Ctrl-C, which ends the simulator too, records no failure (flags %j)',
  async (flags) => {
    const space = workspace(simulatorFiles(CTRL_C));
    expect((await space.evop('run', 'sim.cjs', '--out', 'r', ...flags)).code).toBe(130);
    expect(await space.json('resume', 'r')).toEqual(await space.json('run', 'sim.cjs'));
  },
);

test("a module's program that hears the signal a moment before evop has not failed", async () => {
  const space = workspace(simulatorFiles('(sleep 0.1; kill $PPID) >/dev/null 2>&1 & kill $$'));
  const { code, stdout } = await space.evop('run', 'sim.cjs', '--json');
  expect([code, JSON.parse(stdout).counters.failures]).toEqual([130, 0]);
});

test('off a terminal, as under nohup, a hang-up does not stop the run', async () => {
  const found = await workspace(simulatorFiles('kill -HUP $PPID')).json('run', 'sim.cjs');
  expect(found.status).toBe('budget');
});

test('a time-out ends the program that a thread is waiting for', async () => {
  const space = workspace(simulatorFiles('sleep 1000 & echo $! > child.pid; wait'));
  const { firstFailure } = await space.json('run', 'sim.cjs', '--timeout', '1');
  expect(firstFailure.message).toBe('timed out after 1 s');
  expect(isRunning(space.lines('child.pid')[0])).toBe(false);
});

const problem = (objective: string) =>
  `export default { variables: [{ min: 0, max: 1 }], objective: ${objective} };`;

test.each([
  [
    `${problem('() => 0')} export const sense = 'maximize';`,
    2,
    'sense: is exported beside the problem',
  ],
  [`${problem('() => 0')} export const Options = {};`, 2, 'Did you mean "options"?'],
  [`${problem('() => 0')} process.chdir('..');`, 2, 'calls process.chdir'],
  [problem('() => process.exit(0)'), 1, 'ended the process'],
])('%s is not passed over in silence', async (code, exit, words) => {
  expect(await workspace({ 'p.mjs': code }).evop('run', 'p.mjs')).toMatchObject({
    code: exit,
    stderr: expect.stringContaining(words),
  });
});

test('an objective that changes the working folder does not move the run', async () => {
  const space = workspace({
    'p.mjs': problem("([x]) => (process.chdir(import.meta.dirname + '/in'), x)"),
    'in/deck': '',
  });
  await space.json('run', 'p.mjs', '--out', 'r', '--max-evaluations', '3');
  expect(JSON.parse(space.read('r/checkpoint.json')).state.counters.objective).toBe(3);
});

test("threads refuse a module with other variables than the run's", async () => {
  const space = workspace({
    'one.cjs': 'module.exports = { variables: [{ min: 0, max: 1 }], objective: ([x]) => x };',
    'main.cjs': `
      const evaluator = require('${ROOT}/dist/src/node').threadEvaluator('one.cjs', { threads: 1 });
      require('${ROOT}').minimizeAsync({ variables: [{ start: 0 }, { start: 0 }] }, { evaluator })
        .catch((error) => console.log(error.message)).finally(evaluator.close);`,
  });
  const { stdout } = await space.launch(process.execPath, ['main.cjs']).done;
  expect(stdout).toContain('has another number of variables than the run: 1, not 2');
});

test('on threads, an objective that changes the working folder stops the run', async () => {
  const space = workspace({ 'p.mjs': problem("([x]) => (process.chdir('..'), x)") });
  expect(await space.evop('run', 'p.mjs', '--jobs', '2')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('calls process.chdir'),
  });
});

test('an edit to a file that a module depends on stops the run', async () => {
  const edit = "([x]) => (appendFileSync('model.py', '#'), x)";
  const space = workspace({
    'p.mjs': `import { appendFileSync } from 'node:fs'; ${problem(edit)} export const dependsOn = ['model.py'];`,
    'model.py': '',
  });
  expect((await space.evop('run', 'p.mjs')).stderr).toContain('model.py: changed during the run');
});
