// Builds dist/: CommonJS with types for Node, and ES modules that bundlers can shake for browsers,
// and the command and the lab page, each as one file.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { bundleCli } from './bundle-cli';
import { bundlePage } from './bundle-page';

rmSync('dist', { recursive: true, force: true });
execFileSync(
  process.execPath,
  [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json'],
  { stdio: 'inherit' },
);
buildSync({
  entryPoints: ['src/index.ts', 'problems/index.ts'],
  outdir: 'dist/esm',
  outbase: '.',
  bundle: true,
  packages: 'external',
  format: 'esm',
  target: 'es2022',
});
writeFileSync('dist/esm/package.json', '{ "type": "module", "sideEffects": false }\n');
bundlePage();
void bundleCli().then(() => chmodSync('dist/src/cli/main.js', 0o755));
