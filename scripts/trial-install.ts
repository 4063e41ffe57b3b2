// What the checks of the npm and Python packages share: a scratch folder, and a fresh repository.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const root = resolve('.');
export const scratch = mkdtempSync(join(tmpdir(), 'evop-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function run(folder: string, program: string, ...args: string[]): string {
  try {
    return execFileSync(program, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    console.error((error as { stdout?: string }).stdout);
    throw error;
  }
}

/** The working tree as a repository of its own, so that changes not yet committed are checked. */
export function gitUrl(): string {
  const copy = join(scratch, 'repository');
  const filter = (path: string): boolean =>
    !['.git', 'node_modules', '.venv'].includes(basename(path));
  cpSync(root, copy, { recursive: true, filter });
  run(copy, 'git', 'init');
  run(copy, 'git', 'add', '.');
  const settings = ['user.name=check', 'user.email=', 'commit.gpgsign=false'];
  run(copy, 'git', ...settings.flatMap((each) => ['-c', each]), 'commit', '-m', 'Copy');
  return `git+${pathToFileURL(copy).href}`;
}
