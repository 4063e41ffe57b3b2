// Links the command with all its packages into the one file that the Python package carries.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';
import { licenceOf, LINKING, packagesIn, withEndings } from './bundle-cli';
import { bundlePage } from './bundle-page';

const ENGINE = 'src/python/evop/_engine';
/** These load a user's JavaScript, or need files of their own on disk. */
const LEFT_OUT = /^(jiti|get-tsconfig|piscina|bullmq|ioredis)$/;
const REFUSAL = `const { EvopError } = require('./src/problem/errors');
throw new EvopError('invalid-option', 'the Python package', 'runs no JavaScript modules, threads or Redis workers. Install evop with npm for those.');`;

const standAlone: Plugin = {
  name: 'stand-alone',
  setup(bundler) {
    bundler.onResolve({ filter: LEFT_OUT }, ({ path }) => ({ path, namespace: 'left-out' }));
    bundler.onLoad({ filter: /./, namespace: 'left-out' }, () => ({
      contents: REFUSAL,
      resolveDir: '.',
    }));
    bundler.onLoad({ filter: /command-line\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: withEndings(readFileSync(path, 'utf8')),
    }));
  },
};

export async function bundleEngine(): Promise<void> {
  const { outputFiles, metafile } = await build({
    ...LINKING,
    metafile: true,
    // The DOM that draws the report tries for `canvas`, and does without.
    external: ['evop/*', 'canvas'],
    plugins: [standAlone],
  });
  const licences = ['.', ...packagesIn(Object.keys(metafile.inputs))].map(licenceOf);
  const { name, version, engines } = JSON.parse(readFileSync('package.json', 'utf8')) as {
    name: string;
    version: string;
    engines: { node: string };
  };
  const exports = { './package.json': './package.json', './page.html': './page.html' };
  const manifest = { name, version, type: 'commonjs', node: engines.node, exports };
  mkdirSync(ENGINE, { recursive: true });
  bundlePage(`${ENGINE}/page.html`);
  writeFileSync(`${ENGINE}/evop.js`, `${outputFiles[0].text}\n${licences.join('\n')}\n`);
  writeFileSync(`${ENGINE}/package.json`, `${JSON.stringify(manifest)}\n`);
}

if (require.main === module) void bundleEngine();
