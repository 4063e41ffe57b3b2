// Links the command into one file. Finding and reading some 300 small ones takes longer than
// `evop ask` itself, and most of zod is never called.
import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';

const HOME = 'src/cli';
/** The packages that every command needs, and that have many files. */
const LINKED = ['zod', 'yaml'];

const fromHome = (path: string): string => relative(HOME, path).replaceAll('\\', '/');

const keepPlaces: Plugin = {
  name: 'keep-places',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === 'entry-point' || LINKED.includes(path.split('/')[0]) ? null : { external: true },
    );
    // A problem module that imports evop must get the same EvopError.
    bundler.onResolve({ filter: /\/errors$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path) === resolve('src/problem/errors')
        ? { path: fromHome('src/problem/errors'), external: true }
        : null,
    );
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
  const folder = dirname(require.resolve(`${name}/package.json`));
  return `/*! This file includes parts of ${name}.\n\n${readFileSync(join(folder, 'LICENSE'), 'utf8')}*/`;
}

export async function bundleCli(): Promise<void> {
  await build({
    entryPoints: [`${HOME}/main.ts`],
    outfile: `dist/${HOME}/main.js`,
    bundle: true,
    platform: 'node',
    target: 'node20',
    charset: 'ascii',
    footer: { js: LINKED.map(licenceOf).join('\n') },
    plugins: [keepPlaces],
  });
}
