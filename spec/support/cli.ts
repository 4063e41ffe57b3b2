import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import which from 'which';

export const ROOT = resolve(__dirname, '../..');
export const CLI = join(ROOT, 'dist/src/cli/main.js');

const folders: string[] = [];
const children = new Set<ChildProcess>();
afterEach(() => children.forEach((child) => child.kill('SIGKILL')));
afterAll(() =>
  folders.forEach((folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 3 })),
);

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** A folder outside the checkout with these files in it, and ways to run things there. */
export function workspace(files: Record<string, string | Buffer> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'evop-spec-'));
  folders.push(folder);
  const path = (name: string) => join(folder, name);
  const write = (name: string, content: string | Buffer) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content, { mode: name.endsWith('.sh') ? 0o755 : 0o644 });
  };
  Object.entries(files).forEach(([name, content]) => write(name, content));

  function launch(program: string, args: string[], env: object = {}) {
    const child = spawn(program, args, {
      cwd: folder,
      env: { ...process.env, npm_command: undefined, ...env },
    });
    children.add(child);
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (chunk) => (output.stdout += chunk));
    child.stderr.on('data', (chunk) => (output.stderr += chunk));
    const done = new Promise<Outcome>((settle) =>
      child.on('close', (code) => (children.delete(child), settle({ code, ...output }))),
    );
    return { child, output, done };
  }
  const start = (...args: string[]) => launch(process.execPath, [CLI, ...args]);
  const evop = (...args: string[]) => start(...args).done;
  const read = (name: string) => (existsSync(path(name)) ? readFileSync(path(name), 'utf8') : '');
  return {
    folder,
    path,
    write,
    read,
    lines: (name: string) => read(name).split('\n').filter(Boolean),
    launch,
    start,
    evop,
    async json(...args: string[]) {
      const { code, stdout, stderr } = await evop(...args, '--json');
      if (code !== 0 && code !== 3) throw new Error(`exit ${code}: ${stderr}`);
      return JSON.parse(stdout);
    },
  };
}

export async function until(isMet: () => unknown) {
  for (const began = Date.now(); !(await isMet()); await sleep(10)) {
    if (Date.now() - began > 60_000) throw new Error(`Never happened: ${isMet}`);
  }
}

export function isRunning(pid: string) {
  if (!/^\d+$/.test(pid)) throw new Error(`${pid} is no process id.`);
  const stat = `/proc/${pid}/stat`;
  return existsSync(stat) && !readFileSync(stat, 'utf8').includes(') Z ');
}

/** A module whose objective is a shell script, which does this at its third call, once. */
export const simulatorFiles = (third: string) => ({
  'sim.sh': `#!/bin/sh\necho $1 >> sim.log\nif [ $(wc -l < sim.log) = 3 ]; then ${third}; fi\necho $1\n`,
  'sim.cjs': `module.exports = {
    variables: [{ min: -2, max: 3 }],
    objective: ([x]) => (require('node:child_process').execFileSync('./sim.sh', [x]) - 1) ** 2,
    options: { maxEvaluations: 6 },
  };`,
});
/** What a terminal's Ctrl-C does: it signals evop and the script alike. */
export const CTRL_C = 'kill -INT $PPID $$';

/** `describe`, if the tool is installed. Without it the tests are skipped aloud; in CI they fail. */
export function needing(tool: string) {
  if (which.sync(tool, { nothrow: true }) || process.env.CI) return describe;
  process.stderr.write(`\nSKIPPED: the tests that need ${tool}, because it is not installed.\n`);
  return describe.skip;
}

/** A module of an exact-arithmetic problem that notes each objective call in calls.log. */
export const loggingModule = (beforeValue = '') => `
const fs = require('node:fs');
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
module.exports = {
  variables: [{ name: 'a', min: -2, max: 3, start: 1 }, { name: 'b', min: -2, max: 3, start: 0 }],
  constraints: [{ name: 'reach', value: ([a, b]) => a + b, max: 3 }],
  objective: ([a, b]) => {
    fs.appendFileSync('calls.log', a + ' ' + b + '\\n');
    ${beforeValue}
    return 100 * (b - a * a) * (b - a * a) + (2 - a) * (2 - a);
  },
};`;
