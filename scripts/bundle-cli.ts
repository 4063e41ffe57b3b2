// Links the command into one file. Finding and reading some 300 small ones takes longer than
// `evop ask` itself, and most of zod is never called.
import { readFileSync, writeFileSync } from 'node:fs';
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
  return `${outputFiles[0].text}\n${LINKED.map(licenceOf).join('\n')}\n`;
}

export async function bundleCli(): Promise<void> {
  writeFileSync(`dist/${HOME}/main.js`, await link());
}
