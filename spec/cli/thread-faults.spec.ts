import { execFileSync } from 'node:child_process';
import { ROOT, until, workspace } from '../support/cli';

const moduleWith = (body: string, top = '') => `const fs = require('node:fs'); ${top}
  module.exports = { variables: [{ min: 0, max: 1 }], options: { maxEvaluations: 4 },
    objective: async ([x]) => { ${body} } };`;
const ON_A_THREAD = ['--timeout', '60'];

test('a thread serves the code that it was made for, or nothing', async () => {
  const space = workspace({
    'p.cjs': moduleWith(
      "return x === 1 ? process.exit() : require('./k.cjs') + k;",
      "const k = require('./k.cjs'); fs.writeFileSync('loaded', '');",
    ),
    'k.cjs': 'module.exports = 1;',
    'main.cjs': `const fs = require('node:fs');
      const threads = require('${ROOT}/dist/src/node').threadEvaluator('p.cjs', { threads: 1 });
      const at = (x) => threads.evaluate({ id: 1, kind: 'objective', x: [x] }, new AbortController())
        .then((answer) => console.log(answer.value ?? answer.error), (error) => console.log(error.code));
      (async () => {
        for (let i = 0; i < 300 && !fs.existsSync('loaded'); i++) await new Promise((go) => setTimeout(go, 50));
        await new Promise((go) => setTimeout(go, 300));
        fs.writeFileSync('k.cjs', 'module.exports = 5;');
        for (const x of [0, 1, 0]) await at(x);
        await threads.close();
      })();`,
  });
  const { stdout } = await space.launch(process.execPath, ['main.cjs']).done;
  expect(stdout).toMatch(/^2\nthe thread crashed.*\nproblem-changed\n$/);
});

test.each(["Promise.reject(new Error('late'))", "{ throw new Error('late'); }"])(
  'a late %s fails no other point',
  async (raise) => {
    const body = `await new Promise((go) => setTimeout(go, 40)); setTimeout(() => ${raise}, 10); return x;`;
    const space = workspace({ 'p.cjs': moduleWith(body) });
    const { stdout, stderr } = await space.evop('run', 'p.cjs', '--json', ...ON_A_THREAD);
    expect(JSON.parse(stdout).counters).toMatchObject({ objective: 4, failures: 0 });
    expect(stderr).toContain('after its answer, which stands: late');
  },
);

test('a stray error of the evaluation under way fails that one', async () => {
  const body = `if (x === 0.5) await new Promise(() => void Promise.reject(new Error('own'))); return x;`;
  const found = await workspace({ 'p.cjs': moduleWith(body) }).json('run', 'p.cjs', ...ON_A_THREAD);
  expect(found.firstFailure).toMatchObject({ x: [0.5], message: 'the thread crashed: own' });
});

test('a module that ends every thread as it loads stops the run, and fails no point', async () => {
  const top = "if (!require('node:worker_threads').isMainThread) process.exit(3);";
  const space = workspace({ 'p.cjs': moduleWith('return x;', top) });
  expect(await space.evop('run', 'p.cjs', ...ON_A_THREAD)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot be loaded on a thread'),
  });
});

function blocking(read: string) {
  const space = workspace({
    'p.cjs': moduleWith(
      `if (x === 0.5) { fs.writeFileSync('began', '1'); ${read}('fifo'); } return x;`,
    ),
  });
  execFileSync('mkfifo', [space.path('fifo')]);
  return space;
}

test.each([
  ['SIGINT', 'fs.readFileSync', ON_A_THREAD, 130],
  ['SIGTERM', 'fs.readFileSync', ON_A_THREAD, 130],
  ['SIGTERM', 'await fs.promises.readFile', [], null],
] as const)('%s ends a run that is blocked in %s', async (signal, read, flags, code) => {
  const space = blocking(read);
  const { child, done } = space.start('run', 'p.cjs', '--out', 'r', ...flags);
  await until(() => space.read('began'));
  child.kill(signal);
  expect(await done).toMatchObject({ code, stdout: expect.stringContaining('To resume') });
});

test('a run ends with its own exit code although a thread that timed out is still blocked', async () => {
  const found = await blocking('fs.readFileSync').json('run', 'p.cjs', '--timeout', '0.5');
  expect(found.counters).toMatchObject({ objective: 4, failures: 1 });
});

test("a TypeScript problem imports by its tsconfig's paths, and those files count as its code", async () => {
  const space = workspace({
    'base.json': '{ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } }',
    'tsconfig.json': '\ufeff{ // shared\r\n "extends": "./base.json", }',
    'lib/offset.ts': 'export const offset: number = 4;',
    'src/p.ts': `import { offset } from '@lib/offset';
      export default { variables: [{ min: 0, max: 1 }], objective: () => offset };`,
  });
  const flags = ['--max-evaluations', '1', '--out', 'r', ...ON_A_THREAD];
  expect((await space.json('run', 'src/p.ts', ...flags)).f).toBe(4);
  space.write('lib/offset.ts', 'export const offset = 5;');
  expect((await space.evop('resume', 'r')).stderr).toContain('lib/offset.ts: changed');
  space.write('tsconfig.json', '{ "extends": "./gone.json" }');
  expect((await space.evop('run', 'src/p.ts')).stderr).toContain('tsconfig.json could not be read');
  space.write(
    'src/p.ts',
    'export default { variables: [{ min: 0, max: 1 }], objective: () => 6 };',
  );
  expect((await space.json('run', 'src/p.ts', '--max-evaluations', '1')).f).toBe(6);
});
