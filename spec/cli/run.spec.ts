import { guideProblems } from '../../problems';
import { minimize } from '../../src';
import { CLI, loggingModule, needing, workspace } from '../support/cli';

const space = workspace({
  'impossible.cjs': loggingModule().replace('max: 3 }]', 'max: -9 }]').replace('a + b', 'a * a'),
});

test('list names every built-in problem', async () => {
  expect((await space.evop('list')).stdout).toMatch(/grain_silo_v1 +2 +1 +52259.1853/);
  expect(await space.json('list')).toHaveLength(64);
});

test('the summary gives named variables, active constraints and why it stopped, and a pipe gets no bar', async () => {
  const { code, stdout, stderr } = await space.evop('run', 'grain_silo_v1');
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(
    /Lowest objective: 52259\.1[\s\S]*diameter +4\.84[\s\S]*capacity .* active: at its min[\s\S]*Status: converged/,
  );
});

test('--json is the result that the library gives', async () => {
  const { problem, options } = guideProblems.c1_v1;
  expect(
    await space.json(
      'run',
      'c1_v1',
      '--strategy',
      'classic',
      '--seed',
      '-4',
      '--control',
      'alpha=1.5',
    ),
  ).toEqual(
    minimize(problem, {
      strategy: 'classic',
      seed: -4,
      controls: { ...options.controls, alpha: 1.5 },
    }),
  );
});

test('--print 0, 1 and 2', async () => {
  const [none, summary, complexes] = await Promise.all(
    ['0', '1', '2'].map((level) =>
      space.evop('run', 'c1_v1', '--strategy', 'classic', '--print', level),
    ),
  );
  expect(none.stdout).toBe('');
  expect(summary.stdout).toContain('(ier 8)');
  expect(complexes.stdout).toMatch(
    /^First complex\n.*\n +1 +-0.150477\d+ +1 +1\n(.+\n){3}\nLast complex\n(.+\n){5}\n/,
  );
  expect(complexes.stdout.endsWith(summary.stdout)).toBe(true);
});

test.each([
  [['run', 'grain_silo'], 'Did you mean "grain_silo_v1"?'],
  [['run', 'absent.yaml'], 'absent.yaml: does not exist'],
  [['run', 'c1_v1', '--max-evaluations', '1,000'], 'with no comma'],
  [['run', 'c1_v1', '--sede', '1'], 'Did you mean --seed?'],
  [['run', 'c1_v1', '--control', 'beta=2'], 'controls.beta: must be above 0'],
  [['resume', 'nowhere'], 'holds no run'],
])('%j is bad input', async (args, words) => {
  expect(await space.evop(...args)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
});

test('no feasible point has its own exit code', async () => {
  const problem = workspace({
    'p.mjs':
      "export default { variables: [{ min: 0, max: 1 }], objective: () => 0, constraints: [{ name: 'far\\x1b[2J', value: ([x]) => x, min: 2 }] };",
  });
  expect(await problem.evop('run', 'p.mjs')).toMatchObject({
    code: 3,
    stdout: expect.stringContaining('"far\\x1b[2J" is 1 and must be at least 2'),
  });
});

const BODY =
  "{ variables: [{ min: -1, max: 1 }], objective: async (x) => (console.log('noise'), x[0]) }";
test.each([
  [
    'p.ts',
    `import { EvopError, type Options } from 'evop';\nexport const options: Options = { maxEvaluations: EvopError ? 7 : 0 };\nexport default ${BODY};`,
  ],
  ['p.mjs', `export const options = { maxEvaluations: 7 };\nexport default ${BODY};`],
  ['p.js', `export const options = { maxEvaluations: 7 };\nexport default ${BODY};`],
  ['p.js', `exports.options = { maxEvaluations: 7 };\nexports.default = ${BODY};`],
  ['p.cjs', `module.exports = ${BODY};\nmodule.exports.options = { maxEvaluations: 7 };`],
])(
  'a module in %s runs outside the checkout, and what it prints stays off the JSON',
  async (name, code) => {
    expect(await workspace({ [name]: code }).json('run', name)).toMatchObject({
      f: -1,
      counters: { objective: 7 },
    });
  },
);

const PARTS =
  'const variables = [{ min: -1, max: 1 }], objective = ([x]) => x, constraints = [{ value: ([x]) => x, min: 0.5 }];';
test.each([
  [
    'p.cjs',
    `${PARTS} module.exports = { variables: Array.from(variables), objective, constraints };`,
  ],
  ['p.js', `${PARTS} module.exports = { variables, objective, constraints: [...constraints] };`],
  ['p.mjs', `${PARTS} export { variables }; export default { variables, objective, constraints };`],
  ['p.ts', `${PARTS} export { variables }; export default { variables, objective, constraints };`],
  ['p.mjs', `${PARTS} export { variables, objective, constraints };`],
  ['p.ts', `${PARTS} export = { variables, objective, constraints };`],
])('%s gives its whole problem when parts have names of their own (%#)', async (name, code) => {
  const found = await workspace({ [name]: code }).json('run', name, '--max-evaluations', '20');
  expect(found.f).toBeCloseTo(0.5, 4);
});

describe('--jobs on a module', () => {
  const flags = ['run', 'p.cjs', '--batch', '4', '--max-evaluations', '40'];

  test('uses threads, and gives the same result', async () => {
    const problem = workspace({
      'p.cjs': loggingModule(
        "fs.appendFileSync('threads.log', require('node:worker_threads').threadId + '\\n'); pause(20);",
      ),
    });
    expect(await problem.json(...flags, '--jobs', '2')).toEqual(await problem.json(...flags));
    expect(new Set(problem.lines('threads.log')).size).toBe(3);
  });

  test.each([
    ['process.exit(1);', 'the thread crashed'],
    ['for (;;);', 'timed out after 1 s'],
  ])('survives a thread that does %s', async (crash, message) => {
    const problem = workspace({ 'p.cjs': loggingModule(`if (a === 1 && b === 0) ${crash}`) });
    const found = await problem.json(...flags, '--jobs', '2', '--timeout', '1');
    expect(found.counters).toMatchObject({ objective: 40, failures: 1 });
    expect(found.firstFailure.message).toContain(message);
  });
});

test('tune prints what it tried, and flags that can be pasted', async () => {
  const { stdout } = await space.evop('tune', 'mm3_v1', '--max-evaluations', '6000');
  expect(stdout).toMatch(/Step +Seed +alpha +beta +gama +phi +phicpx[\s\S]*\n +4 +1 +1\.1 /);
  expect(
    (await space.json('run', 'mm3_v1', ...stdout.trim().split('\n').at(-1)!.trim().split(' '))).f,
  ).toBeCloseTo(1, 4);
});

needing('python3')('on a terminal', () => {
  test('a bar shows the calls, the best value and the time left', async () => {
    const problem = workspace({ 'p.cjs': loggingModule('pause(30);') });
    const { stdout } = await problem.launch('python3', [
      '-c',
      'import pty, sys; pty.spawn(sys.argv[1:])',
      process.execPath,
      CLI,
      'run',
      'p.cjs',
      '--max-evaluations',
      '30',
    ]).done;
    expect(stdout).toMatch(
      /█+░+ \d+ calls \| best [\d.e-]+ \| \d+ s left \| found at call \d+, confirmed 0×/,
    );
  });
});
