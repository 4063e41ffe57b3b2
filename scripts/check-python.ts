// Installs the Python package as a user would, in each way, and runs the README's example.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gitUrl, root, run, scratch } from './trial-install';

const EXAMPLE = /^```python\n([^]*?)^```$[^]*?^```text\n([^]*?)^```$/m;
const [, example, printed] =
  EXAMPLE.exec(readFileSync('README.md', 'utf8')) ?? assert.fail('The README has no example.');
const KEPT = `import evop
evop.minimize(lambda v: v["x"] ** 2, [{"name": "x", "min": -1, "max": 2}], out="kept")`;

/** Returns the environment's Python. pip runs in `from`, and everything else outside the checkout. */
function tryInstall(label: string, source: string, from = scratch): string {
  const folder = join(scratch, label);
  const [python, evop] = ['python', 'evop'].map((name) => join(folder, 'venv/bin', name));
  mkdirSync(folder);
  run(folder, 'python3', '-m', 'venv', 'venv');
  run(from, python, '-m', 'pip', 'install', source);
  writeFileSync(join(folder, 'example.py'), example);
  assert.equal(run(folder, python, 'example.py'), printed);
  run(folder, python, '-c', KEPT);
  assert.match(run(folder, evop, 'report', 'kept'), /report\.html/);
  run(folder, evop, 'page', 'lab.html');
  assert.match(readFileSync(join(folder, 'lab.html'), 'utf8'), /<script>/);
  console.log(`From ${label}: the README's example, the report and the page work.`);
  return python;
}

const url = gitUrl();
const python = tryInstall('git', `${url}#subdirectory=src/python`);
const clone = join(scratch, 'fresh');
run(scratch, 'git', 'clone', fileURLToPath(url.replace('git+', '')), clone);
tryInstall('clone', './src/python', clone);

// The wheel is made from the source archive, so that is checked too.
const built = join(scratch, 'built');
run(scratch, python, '-m', 'pip', 'install', 'build');
run(root, python, '-m', 'build', '--outdir', built, 'src/python');
const [wheel] = readdirSync(built).filter((name) => name.endsWith('.whl'));
const listing = run(built, python, '-m', 'zipfile', '--list', wheel);
assert.match(listing, /evop\/py\.typed/);
assert.doesNotMatch(listing, /node_modules|tests\//);
tryInstall('wheel', join(built, wheel));
