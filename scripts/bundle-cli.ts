// Links the command into one file. Finding and reading some 300 small ones takes longer than
// `evop ask` itself, and most of zod is never called.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const HOME = 'src/cli';
/** The packages that every command needs. */
const LINKED = ['zod', 'yaml', 'commander', 'immer', 'pure-rand', 'shell-quote'];

const fromHome = (path: string): string => relative(HOME, path).replaceAll('\\', '/');

/** esbuild matches a computed path by the file's whole name. */
export const withEndings = (source: string): string =>
  source.replace(/(require\(`\.\/[^`]*\})`/g, '$1.ts`');

export const LINKING = {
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
} satisfies BuildOptions;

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
      contents: withEndings(readFileSync(path, 'utf8'))
        // A file finds its neighbours in dist, such as a thread's script, from its own folder.
        .replaceAll(
          '__dirname',
          `require('node:path').join(__dirname, '${fromHome(dirname(path))}')`,
        ),
    }));
  },
};

/** The folders of the packages that a bundle's inputs come from. */
export function packagesIn(inputs: readonly string[]): string[] {
  const folders = inputs.flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)].sort();
}

export function licenceOf(folder: string): string {
  const read = (file: string): string => readFileSync(join(folder, file), 'utf8');
  const { name, license } = JSON.parse(read('package.json')) as Record<string, string>;
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  const terms = file ? read(file) : `Its licence is ${license}.\n`;
  return `/*! This file includes parts of ${name}.\n\n${terms.replaceAll('*/', '* /')}*/`;
}

async function link(): Promise<string> {
  const { outputFiles } = await build({ ...LINKING, plugins: [keepPlaces] });
  const licences = LINKED.map((name) => licenceOf(join('node_modules', name)));
  return `${outputFiles[0].text}\n${licences.join('\n')}\n`;
}

export async function bundleCli(): Promise<void> {
  writeFileSync(`dist/${HOME}/main.js`, await link());
}
