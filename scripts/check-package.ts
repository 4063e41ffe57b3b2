// Installs the package as a user would, from a tarball and from a git URL, and tries each way in.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import type { Result } from '../src';
import { gitUrl, root, run, scratch } from './trial-install';

const USE = `
const found = minimize({ variables: [{ min: 0, max: 5 }], objective: ([x]) => (x - 2) ** 2 });
const kinds = [guideProblems.uc1_v1, openRunFolder, queueWorker].map((each) => typeof each);
console.log(found.x?.[0].toFixed(3), kinds.join());
`;
const IMPORTS = [
  ['minimize', 'evop'],
  ['guideProblems', 'evop/problems'],
  ['openRunFolder', 'evop/node'],
  ['queueWorker', 'evop/bullmq'],
];
const imported = IMPORTS.map(([name, from]) => `import { ${name} } from '${from}';`).join('\n');
const required = IMPORTS.map(([name, from]) => `const { ${name} } = require('${from}');`).join(
  '\n',
);
const typed = `${imported}${USE}// @ts-expect-error\nminimize({ variables: 1 });\n`;

const USER_FILES = {
  'package.json': '{ "private": true }',
  'required.cjs': required + USE,
  'imported.mjs': imported + USE,
  'typed.cts': typed,
  'typed.mts': typed,
  'own.ts': `import type { Problem } from 'evop';
const problem: Problem = { variables: [{ name: 'gap', min: 0, max: 5 }], objective: ([x]) => (x - 2) ** 2 + 7 };
export default problem;`,
};

function tryInstall(label: string, source: string): string {
  const folder = join(scratch, label);
  mkdirSync(folder);
  for (const [name, text] of Object.entries(USER_FILES)) writeFileSync(join(folder, name), text);
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  const evop = ['--no', 'evop', 'run'];
  const best = (...args: string[]): string | undefined =>
    (JSON.parse(run(folder, 'npx', ...evop, ...args, '--json')) as Result).f?.toPrecision(6);

  assert.equal(best('grain_silo_v1'), '52259.2');
  assert.equal(best('own.ts', '--jobs', '2', '--batch', '2', '--out', 'kept'), '7.00000');
  assert.match(run(folder, 'npx', '--no', 'evop', 'report', 'kept'), /report\.html/);
  for (const file of ['required.cjs', 'imported.mjs']) {
    assert.equal(run(folder, 'node', file), '2.000 object,function,function\n');
  }
  const tsc = [require.resolve('typescript/bin/tsc'), '--noEmit', '--strict', '--module', 'node16'];
  run(folder, 'node', ...tsc, 'typed.cts', 'typed.mts', 'own.ts');
  // It must fail on the missing packages, before it connects to anything.
  const queued = spawnSync('npx', [...evop, 'own.ts', '--redis', 'redis://127.0.0.1:0'], {
    cwd: folder,
    encoding: 'utf8',
  });
  assert.match(queued.stderr, /npm install bullmq ioredis/);
  console.log(`From ${label}: the command, require, import and the types work.`);
  return folder;
}

function pack(): string {
  const output = run(root, 'npm', 'pack', '--json', '--pack-destination', scratch);
  // The build that npm runs first prints before the JSON.
  const [{ filename, files }] = JSON.parse(output.slice(output.search(/^\[/m))) as [
    { filename: string; files: { path: string }[] },
  ];
  const paths = files.map(({ path }) => path);
  assert.ok(paths.includes('LICENSE') && paths.includes('dist/page.html'));
  assert.deepEqual(
    paths.filter((path) => /(^|\/)(spec|scripts|bench)\/|\.spec\.|nlopt/.test(path)),
    [],
  );
  return join(scratch, filename);
}

/** For browsers, esbuild refuses any import of a Node built-in. */
function printBundleSize(folder: string, names: string): void {
  const [{ contents }] = buildSync({
    stdin: { contents: `export ${names} from 'evop';`, resolveDir: folder },
    bundle: true,
    platform: 'browser',
    format: 'esm',
    minify: true,
    write: false,
  }).outputFiles;
  const [plain, zipped] = [contents, gzipSync(contents)].map(({ length }) =>
    Math.round(length / 1000),
  );
  console.log(`export ${names} bundles for browsers in ${plain} kB, or ${zipped} kB gzipped.`);
}

const tarball = pack();
console.log(run(root, 'npx', '--no', '--', 'publint', 'run', '--strict', tarball));
const types = ['--exclude-entrypoints', 'problem.schema.json', 'page.html'];
run(root, 'npx', '--no', '--', 'attw', tarball, '--no-definitely-typed', ...types);
console.log('are-the-types-wrong finds no problem.');
const installed = tryInstall('tarball', tarball);
printBundleSize(installed, '*');
printBundleSize(installed, '{ minimize }');
tryInstall('git', gitUrl());
