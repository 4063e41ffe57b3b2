// Writes that are whole and on the disk, or else an error.
import { randomInt } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { EvopError, messageOf, shorten } from '../../problem/errors';
import { codeOf, orElse } from './files';

export function notSaved(line: string): string {
  return line && ` This was not saved: ${shorten(line, 1000)}`;
}

/** Runs a write, and says what to do if the disk refuses it. */
export function storing<Value>(path: string, write: () => Value, unsaved = ''): Value {
  try {
    return write();
  } catch (cause) {
    if (cause instanceof EvopError) throw cause;
    const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(cause) ?? '');
    const fault = isFull ? 'the disk is full. Free some space' : `${messageOf(cause)}. Fix that`;
    throw new EvopError(
      'storage',
      path,
      `cannot be written: ${fault}, then resume. What was saved is intact.${notSaved(unsaved)}`,
      { cause },
    );
  }
}

/** A nearly full disk takes part of a write without an error. Only writing the rest brings one. */
export function writeAll(file: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    const written = writeSync(file, bytes, done, bytes.length - done);
    if (written === 0) throw Object.assign(new Error('nothing was written'), { code: 'ENOSPC' });
    done += written;
  }
}

/** How Windows, some network file systems and a folder that may not be read decline a sync. */
const NO_FOLDER_SYNC = ['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'ENOSYS', 'EBADF'];

function withFile(path: string, flags: string, use: (file: number) => void): void {
  const file = openSync(path, flags);
  try {
    use(file);
  } finally {
    closeSync(file);
  }
}

/** Makes the folder's new names survive a power cut. */
export function syncFolder(folder: string): void {
  try {
    withFile(folder, 'r', fsyncSync);
  } catch (error) {
    if (!NO_FOLDER_SYNC.includes(codeOf(error) ?? '')) throw error;
  }
}

/** The name of the file that this one is a draft of, as a killed `replaceFile` leaves it. */
export function draftedFile(name: string): string | undefined {
  return /^(.+)\.evop-draft-\d{10}$/.exec(name)?.[1];
}

/**
 * Replaces a file all at once or not at all, and keeps its mode and any link to it.
 * `beforeCommit` may throw to call that off.
 */
export function replaceFile(
  path: string,
  content: string | Iterable<Uint8Array>,
  beforeCommit?: () => void,
): void {
  const target = orElse(() => realpathSync(path), path);
  const old = statSync(target, { throwIfNoEntry: false });
  const draft = `${target}.evop-draft-${randomInt(1e9, 1e10)}`;
  try {
    withFile(draft, 'wx', (file) => {
      if (old) orElse(() => fchownSync(file, old.uid, old.gid), undefined);
      if (old) orElse(() => fchmodSync(file, old.mode), undefined);
      for (const bytes of typeof content === 'string' ? [Buffer.from(content)] : content)
        writeAll(file, bytes);
      fsyncSync(file);
    });
    beforeCommit?.();
    renameSync(draft, target);
  } catch (error) {
    orElse(() => rmSync(draft, { force: true }), undefined);
    throw error;
  }
  syncFolder(dirname(target));
}
