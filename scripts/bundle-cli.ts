// Links the command into one file. Finding and reading some 300 small ones takes longer than
// `evop ask` itself, and most of zod is never called.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';

const HOME = 'src/cli';
/** The packages that every command needs. */
const LINKED = ['zod', 'yaml', 'commander', 'immer', 'pure-rand', 'shell-quote'];

const fromHome = (path: string): string => relative(HOME, path).replaceAll('\\', '/');

const keepPlaces: Plugin = {
  name: 'keep-places',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === 'entry-point' || LINKED.includes(path.split('/')[0]) ? null : { external: true },
    );
    // A problem module that imports evop must get the same EvopError.
    bundler.onResolve({ filter: /./, namespace: 'shared' }, () => ({ external: true }));
    bundler.onResolve({ filter: /\/errors$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path) === resolve('src/problem/errors')
        ? { path: 'errors', namespace: 'shared' }
        : null,
    );
    // Through one module, so that Node looks for the file once and not for each of its importers.
    bundler.onLoad({ filter: /./, namespace: 'shared' }, () => ({
      contents: `module.exports = require('${fromHome('src/problem/errors')}');`,
    }));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8')
        // A file finds its neighbours in dist, such as a thread's script, from its own folder.
        .replaceAll(
          '__dirname',
          `require('node:path').join(__dirname, '${fromHome(dirname(path))}')`,
        )
        // esbuild matches a computed path by the file's whole name.
        .replace(/(require\(`\.\/[^`]*\})`/g, '$1.ts`'),
    }));
  },
};

function licenceOf(name: string): string {
  const folder = join('node_modules', name);
  return `/*! This file includes parts of ${name}.\n\n${readFileSync(join(folder, 'LICENSE'), 'utf8')}*/`;
}

async function link(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [`${HOME}/main.ts`],
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    charset: 'ascii',
    // Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [keepPlaces],
  });
  const body = outputFiles[0].text.replace(/^#!.*/, '').replace(/(?<![.\w])import\(/g, '__import(');
  return `(function (require, __filename, __dirname, __import) {${body}\n})\n${LINKED.map(licenceOf).join('\n')}\n`;
}

const KEEP_BYTECODE = `
  const { launch, BYTECODE } = require(${JSON.stringify(resolve(`dist/${HOME}/launch`))});
  const script = launch();
  process.on('exit', () => require('node:fs').writeFileSync(BYTECODE, script.createCachedData()));`;

/** V8 compiles a function when it is first called, so the bytecode is taken after a real command. */
function keepBytecode(): void {
  const cwd = mkdtempSync(join(tmpdir(), 'evop-build-'));
  try {
    writeFileSync(join(cwd, 'p.yaml'), 'variables:\n  - { name: heat, min: 0, max: 9 }\n');
    for (const command of ['run p.yaml --out r', 'tell r 1 5'])
      execFileSync(process.execPath, ['-e', KEEP_BYTECODE, ...command.split(' ')], { cwd });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export async function bundleCli(): Promise<void> {
  writeFileSync(`dist/${HOME}/linked.js`, await link());
  writeFileSync(`dist/${HOME}/main.js`, "#!/usr/bin/env node\nrequire('./launch').launch();\n");
  keepBytecode();
}
