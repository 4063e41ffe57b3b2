// Bundles the engine, and sees that .venv has the Python package in place, with the extra named.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import which from 'which';
import { bundleEngine } from './bundle-engine';

const [extra = 'test'] = process.argv.slice(2);
const python = '.venv/bin/python';
const run = (program: string, ...args: string[]): void =>
  void execFileSync(program, args, { stdio: 'inherit' });

function install(): void {
  const stamp = `.venv/installed-${extra}`;
  // An environment holds full paths, so one that was moved is set up again.
  const wanted = `${resolve('.')}\n${readFileSync('src/python/pyproject.toml', 'utf8')}`;
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.log(`Installing the Python package and its "${extra}" extra in .venv.`);
  run('python3', '-m', 'venv', '.venv');
  const quietly = ['--quiet', '--disable-pip-version-check'];
  run(python, '-m', 'pip', 'install', ...quietly, '--editable', `src/python[${extra}]`);
  writeFileSync(stamp, wanted);
}

// Without Python, the tests that need it say that they are skipped.
if (which.sync('python3', { nothrow: true })) void bundleEngine().then(install);
