// Each process that wants a folder leaves a claim in it, then looks for other claims that are still
// alive, so two cannot both win. It removes the rest, and a process whose claim is gone writes no more.
import { closeSync, openSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { EvopError } from '../../problem/errors';
import { fateOf, identityIn, ownName } from '../processes/identity';
import { codeOf, orElse } from '../text/files';

export interface Lock {
  /** Whether a claim was removed whose process may only be asleep. */
  isTakenOver: boolean;
  isHeld(): boolean;
  release(): void;
}

const PREFIX = 'lock-';
/** The claim of a process that cannot be looked up, on another machine or without /proc, lasts while it keeps touching it. */
const TOUCH_MILLISECONDS = 2000;
const STALE_MILLISECONDS = 60_000;

/**
 * Runs on a thread, which no objective can block. Truncating never brings a removed claim back, and
 * stamps it by the file server's clock. The next write to the folder reports any error.
 */
const HEARTBEAT = `setInterval(() => {
  try { require('node:fs').truncateSync(require('node:worker_threads').workerData); } catch {}
}, ${TOUCH_MILLISECONDS})`;

function refusal(folder: string, holder: string): EvopError {
  return new EvopError(
    'locked',
    folder,
    `is in use by ${holder}. Wait for it to finish, or stop it. If it is a study that you opened earlier, close that.`,
  );
}

const touchedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Removes the claims that have lapsed, and refuses if any has not. Says if one's process may be alive. */
function clearRivals(folder: string, own: string): boolean {
  // The clocks of two machines may differ, so the time is read off the newest claim.
  const now = touchedAt(join(folder, own));
  const rivals = readdirSync(folder).flatMap((name) => {
    const holder = name === own ? null : identityIn(name, PREFIX);
    return holder ? [{ path: join(folder, name), pid: holder.pid, fate: fateOf(holder) }] : [];
  });
  for (const { path, pid, fate } of rivals) {
    if (fate === 'alive') throw refusal(folder, `process ${pid}`);
    if (fate !== 'dead' && now - touchedAt(path) < STALE_MILLISECONDS) {
      const lapse = `(if it has died, its lock lapses within ${STALE_MILLISECONDS / 1000} s)`;
      const where = fate === 'elsewhere' ? ' on another machine or container' : '';
      throw refusal(folder, `process ${pid}${where} ${lapse}`);
    }
  }
  for (const { path } of rivals) rmSync(path, { force: true });
  return rivals.some(({ fate }) => fate !== 'dead');
}

/** A thread costs as much as a short command does, so it waits for the first beat unless it is needed at once. */
function beat(path: string, atOnce: boolean): () => void {
  let thread: Worker | undefined;
  const start = (): void => {
    const threads = require('node:worker_threads') as typeof import('node:worker_threads');
    thread = new threads.Worker(HEARTBEAT, { eval: true, workerData: path, execArgv: [], env: {} });
    thread.on('error', () => undefined).unref();
  };
  const timer = atOnce ? void start() : setTimeout(start, TOUCH_MILLISECONDS).unref();
  return () => {
    clearTimeout(timer);
    void thread?.terminate();
  };
}

/** Claims the folder for this process. `mayBlock` says that a user's code runs on its main thread. */
export function lockFolder(folder: string, mayBlock = true): Lock {
  const own = PREFIX + ownName();
  const path = resolve(folder, own);
  try {
    closeSync(openSync(path, 'wx'));
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? refusal(folder, 'this process') : error;
  }
  // A claim that cannot be removed lapses with this process.
  const withdraw = (): void => orElse(() => rmSync(path, { force: true }), undefined);
  try {
    const isTakenOver = clearRivals(folder, own);
    const stopHeartbeat = beat(path, mayBlock);
    let isLost = false;
    return {
      isTakenOver,
      isHeld() {
        try {
          // Unlike a stat, an open is never answered from a network file system's cache.
          closeSync(openSync(path, 'r'));
        } catch (error) {
          if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ESTALE') throw error;
          isLost = true;
        }
        return !isLost;
      },
      release() {
        stopHeartbeat();
        if (!isLost) withdraw();
      },
    };
  } catch (error) {
    withdraw();
    throw error;
  }
}
