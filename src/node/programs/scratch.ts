// A folder for one run of one program. Its name says whose it is, so that a dead owner's can be cleared.
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { EvopError, messageOf } from '../../problem/errors';
import { fateOf, hasProc, identityIn, ownName } from '../processes/identity';
import { storing } from '../text/durable';
import { orElse } from '../text/files';
import { SCRATCH_VARIABLE, startGuard, type Guard } from './guard';

export interface Scratch {
  path: string;
  guard: Guard;
  /** Keeps the folder past the end of its use, until the function that this returns is called. */
  hold(): () => void;
}

const PREFIX = 'evop-';

/** A folder that its program made read-only cannot be emptied. Links are not followed. */
function makeWritable(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) orElse(() => makeWritable(join(folder, entry.name)), undefined);
}

function remove(scratch: string): void {
  try {
    rmSync(scratch, { recursive: true, force: true });
  } catch {
    makeWritable(scratch);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 2, retryDelay: 50 });
  }
}

let hasWarned = false;

/** Never throws, since the answer matters more than the folder. */
function removeScratch(scratch: string): void {
  try {
    remove(scratch);
  } catch (error) {
    if (!hasWarned)
      process.emitWarning(`evop cannot remove ${scratch}, and leaves it: ${messageOf(error)}`);
    hasWarned = true;
  }
}

/** Only a program that was started for this folder, or a child of it, has it in its environment. */
function endProgramsOf(scratch: string): void {
  const mark = `\0${SCRATCH_VARIABLE}=${scratch}\0`;
  for (const pid of hasProc() ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : []) {
    const isOurs = orElse(() => `\0${readFileSync(`/proc/${pid}/environ`)}`.includes(mark), false);
    if (isOurs && Number(pid) !== process.pid)
      orElse(() => process.kill(Number(pid), 'SIGKILL'), false);
  }
}

/** Clears what this user's killed runs left, where their guards did not live to do it. */
function clearAbandoned(home: string): void {
  for (const name of orElse(() => readdirSync(home), [])) {
    const owner = identityIn(name, PREFIX);
    if (owner === null || fateOf(owner) !== 'dead') continue;
    const scratch = resolve(home, name);
    const stats = orElse(() => lstatSync(scratch), null);
    if (!stats?.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) continue;
    endProgramsOf(scratch);
    orElse(() => remove(scratch), undefined);
  }
}

/** The folder that a problem's `scratch` names. It may have `~` and environment variables in it. */
export function scratchHome(named: string | undefined, folder: string): string {
  if (named === undefined) return tmpdir();
  const filled = named.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (whole, bare?: string, braced?: string) => {
      const value = process.env[bare ?? (braced as string)];
      if (value) return value;
      throw new EvopError(
        'invalid-spec',
        'scratch',
        `${whole} is not set. Set it, or write the path out.`,
      );
    },
  );
  return resolve(folder, filled.replace(/^~(?=$|[/\\])/, homedir));
}

const cleared = new Set<string>();
const inUse = new Set<string>();

/** Gives `use` a new folder in `home`, which goes when it is done or when this process does. */
export async function withScratch<Value>(
  home: string,
  use: (scratch: Scratch) => Promise<Value>,
): Promise<Value> {
  // The process may exit right after an abort, before the program's end is heard.
  if (cleared.size === 0) process.once('exit', () => inUse.forEach(removeScratch));
  if (!cleared.has(home)) clearAbandoned(home);
  cleared.add(home);
  const path = storing(home, () => {
    if (home !== tmpdir()) mkdirSync(home, { recursive: true });
    return mkdtempSync(resolve(home, `${PREFIX}${ownName()}-`));
  });
  inUse.add(path);
  let guard: Guard | undefined;
  let holders = 1;
  const letGo = (): void => {
    if (--holders > 0) return;
    inUse.delete(path);
    removeScratch(path);
    guard?.dismiss();
  };
  const hold = (): (() => void) => {
    holders++;
    return letGo;
  };
  try {
    guard = await startGuard(path);
    return await use({ path, guard, hold });
  } finally {
    letGo();
  }
}
