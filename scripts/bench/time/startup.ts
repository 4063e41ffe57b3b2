// The CPU time that a short command takes, beside bare Node.
// Usage: npm run bench:startup -- [the main.js of another release, to set beside this one]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const REPEATS = 11;
const PROBLEM = `variables:
  - { name: temperature, min: 160, max: 200 }
  - { name: minutes, type: integer, min: 10, max: 60 }
`;
const AT_EXIT = `process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  require('node:fs').writeFileSync('cpu', String((user + system) / 1000));
});`;

const cwd = mkdtempSync(join(tmpdir(), 'evop-startup-'));
const node = (...args: string[]): unknown =>
  execFileSync(process.execPath, ['-r', './at-exit.cjs', ...args], { cwd });

function milliseconds(args: string[]): number {
  node(...args);
  return Number(readFileSync(join(cwd, 'cpu'), 'utf8'));
}

writeFileSync(join(cwd, 'glue.yaml'), PROBLEM);
writeFileSync(join(cwd, 'at-exit.cjs'), AT_EXIT);
writeFileSync(join(cwd, 'empty.cjs'), '');
const cases: [label: string, args: string[]][] = [['bare Node', ['empty.cjs']]];
[resolve(__dirname, '../../../dist/src/cli/main.js'), ...process.argv.slice(2)].forEach(
  (path, i) => {
    const [cli, label, folder] = [resolve(path), i === 0 ? 'this build' : path, `run-${i}`];
    node(cli, 'run', 'glue.yaml', '--out', folder);
    for (const id of ['1', '2', '3']) node(cli, 'tell', folder, id, `4${id}`);
    cases.push(
      [`--version, ${label}`, [cli, '--version']],
      [`ask, ${label}`, [cli, 'ask', folder]],
    );
  },
);
// In turns, so that other work on the machine weighs on all alike.
const rounds = Array.from({ length: REPEATS }, () => cases.map(([, args]) => milliseconds(args)));
console.log(`User and system time, median of ${REPEATS}:`);
cases.forEach(([label], i) => {
  const median = rounds.map((round) => round[i]).sort((a, b) => a - b)[REPEATS >> 1];
  console.log(`${median.toFixed(0).padStart(5)} ms  ${label}`);
});
rmSync(cwd, { recursive: true });
