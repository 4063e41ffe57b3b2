// Each process that wants a folder leaves a claim in it, then looks for other claims that are still
// alive. No claim is ever taken over, so two processes cannot both win, and a dead one's is ignored.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { EvopError } from '../problem/errors';
import { codeOf } from './text/files';

const CLAIM = /^lock-([0-9a-f]{8})-(\d+)-(\d+)$/;
/** A process on another machine cannot be looked up, so its claim lasts while it keeps touching it. */
const TOUCH_MILLISECONDS = 10_000;
const STALE_MILLISECONDS = 60_000;

const thisMachine = (): string => createHash('sha256').update(hostname()).digest('hex').slice(0, 8);

/** When the process started, which tells it from a later one with its id: '0' if unknown, null if dead. */
function birthOf(pid: number): string | null {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? null : fields[19];
  } catch {
    try {
      process.kill(pid, 0);
      return '0';
    } catch (error) {
      return codeOf(error) === 'EPERM' ? '0' : null;
    }
  }
}

function isAlive(folder: string, [name, machine, pid, birth]: RegExpExecArray): boolean {
  if (machine === thisMachine()) return ['0', birth].includes(birthOf(Number(pid)) ?? 'dead');
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Date.now() - touched < STALE_MILLISECONDS;
}

function refusal(folder: string, holder: string): EvopError {
  return new EvopError(
    'locked',
    folder,
    `is in use by ${holder}. Wait for it to finish, or stop it.`,
  );
}

/** Claims the folder for this process, and returns the function that lets it go. */
export function lockFolder(folder: string): () => void {
  const own = `lock-${thisMachine()}-${process.pid}-${birthOf(process.pid)}`;
  const path = resolve(folder, own);
  try {
    writeFileSync(path, '', { flag: 'wx' });
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? refusal(folder, 'this process') : error;
  }
  for (const claim of readdirSync(folder).map((name) => CLAIM.exec(name))) {
    if (claim === null || claim[0] === own) continue;
    if (isAlive(folder, claim)) {
      rmSync(path, { force: true });
      throw refusal(
        folder,
        `process ${claim[2]}${claim[1] === thisMachine() ? '' : ' on another machine'}`,
      );
    }
    rmSync(join(folder, claim[0]), { force: true });
  }
  const toucher = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The next write to the folder reports what is wrong with it.
    }
  }, TOUCH_MILLISECONDS).unref();
  return () => {
    clearInterval(toucher);
    rmSync(path, { force: true });
  };
}
