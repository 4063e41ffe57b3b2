// Runs each page's examples in order, in an empty folder with evop installed.
// - A block that opens with a file name in a comment is saved as that file, for a later block to use.
// - A csv block is saved under the name that ends the paragraph before it.
// - Any other js or sh block is run, and a text block after it must be what it prints.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CLI, needing, ROOT, workspace } from '../support/cli';
import { freePort, launchRedis } from '../support/redis';

const PAGES = [
  'README.md',
  ...readdirSync(`${ROOT}/docs`).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const TOOLS = {
  perl: /perl/,
  python3: /python/,
  gfortran: /gfortran/,
  ngspice: /ngspice/,
  'redis-server': /--redis/,
};
const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const blocksOf = (page: string) =>
  [...read(page).matchAll(/(?:`([\w.-]+)`:\n\n)?^```(\w*)\n([^]*?)^```$/gm)]
    .map(([, named, language, code]) => ({ named, language, code }))
    .filter(({ language }) => language !== 'mermaid');

function installed() {
  const space = workspace({ 'package.json': '{}', 'bin/npx.sh': '#!/bin/sh\nexec "$@"\n' });
  mkdirSync(space.path('node_modules'));
  symlinkSync(ROOT, space.path('node_modules/evop'));
  const jest = `${ROOT}/node_modules/jest/bin/jest.js`;
  for (const [name, target] of Object.entries({ evop: CLI, jest, npx: 'npx.sh' })) {
    symlinkSync(target, space.path(`bin/${name}`));
  }
  return space;
}

async function runPage(page: string) {
  const space = installed();
  const port = await freePort();
  const env = {
    PATH: `${space.path('bin')}:${ROOT}/.venv/bin:${process.env.PATH}`,
    REDIS_URL: `redis://127.0.0.1:${port}`,
    npm_command: 'exec',
  };
  const unused = new Set<string>();
  let printed = '';
  for (const { named, language, code } of blocksOf(page)) {
    for (const name of unused) if (code.includes(name.split('.')[0])) unused.delete(name);
    const file = language === 'csv' ? named : /^(?:\/\/|#) ([\w.-]+\.\w+)\n/.exec(code)?.[1];
    if (file) {
      space.write(file, code);
      unused.add(file);
    } else if (language === 'text') {
      expect(printed).toContain(code);
    } else if (code.startsWith('npm ')) {
      // A test cannot run the tests, so these are CI's own steps.
      for (const command of code
        .replace(/ *#.*/g, '')
        .trim()
        .split(/\n| && /)) {
        expect(read('.ci/run').split('\n')).toContain(command);
      }
    } else if (code.startsWith('pip install')) {
      // It is too slow for a test, so check:python runs it.
      expect(read('scripts/check-python.ts')).toContain(code.trim().split(' ').at(-1));
    } else if (code.startsWith('npx evop worker')) {
      await launchRedis(space, port);
      space.launch('bash', ['-c', `exec ${code}`], env);
    } else {
      const runners = { js: ['node', '--input-type=module', '-e'], sh: ['bash', '-ec'] };
      const [program, ...args] = runners[language as keyof typeof runners];
      const { code: exit, stdout, stderr } = await space.launch(program, [...args, code], env).done;
      if (exit !== 0) throw new Error(`${code}\nended with ${exit}:\n${stdout}${stderr}`);
      printed = stdout;
    }
  }
  expect([...unused]).toEqual([]);
}

for (const page of PAGES.filter((each) => blocksOf(each).length > 0)) {
  const code = blocksOf(page)
    .map((block) => block.code)
    .join();
  const tool = Object.entries(TOOLS).findLast(([, sign]) => sign.test(code))?.[0] ?? 'bash';
  needing(tool)(page, () => test('its examples run, and print what it shows', () => runPage(page)));
}

test.each(PAGES)('the links and npm scripts that %s names exist', (page) => {
  const anchorsIn = (path: string) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].filter(([, to, anchor]) => {
    const path = to ? join(dirname(page), to) : page;
    return !existsSync(join(ROOT, path)) || (anchor && !anchorsIn(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
  const named = [...read(page).matchAll(/npm run ([\w:-]+)/g)].map(([, script]) => script);
  expect(Object.keys(JSON.parse(read('package.json')).scripts)).toEqual(
    expect.arrayContaining(named),
  );
});
