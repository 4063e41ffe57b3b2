import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import type { RunStore } from '../../host/store';
import { EvopError, messageOf, shorten } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { codeOf, readLines, readText } from '../text/files';
import { JournalFile } from './journal-file';
import { lockFolder } from '../lock';

export const JOURNAL = 'journal.jsonl';
export const CHECKPOINT = 'checkpoint.json';

/** A store in a folder, held by this process until it is closed. */
export interface RunFolder extends RunStore {
  close(): void;
}

/** Runs a write, and says what to do if the disk refuses it. */
export function storing<Value>(path: string, write: () => Value, unsaved = ''): Value {
  try {
    return write();
  } catch (cause) {
    if (cause instanceof EvopError) throw cause;
    const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(cause) ?? '');
    const fault = isFull ? 'the disk is full. Free some space' : `${messageOf(cause)}. Fix that`;
    const lost = unsaved && ` This was not saved: ${shorten(unsaved, 1000)}`;
    throw new EvopError(
      'storage',
      path,
      `cannot be written: ${fault}, then resume. What was saved is intact.${lost}`,
      { cause },
    );
  }
}

/** Reads a run folder without locking or changing it, so also while it is being written. */
export function folderReader(folder: string): Pick<RunStore, 'readJournal' | 'readCheckpoint'> {
  const [journal, checkpoint] = [resolve(folder, JOURNAL), resolve(folder, CHECKPOINT)];
  return {
    *readJournal(skip) {
      if (!existsSync(journal)) return;
      let index = 0;
      for (const line of readLines(journal)) if (index++ >= skip) yield line;
    },
    readCheckpoint: () =>
      existsSync(checkpoint) ? readText(checkpoint, LIMITS.checkpointLength) : null,
  };
}

/** A process that was killed while it replaced the checkpoint leaves its draft behind. */
function removeDrafts(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (/^checkpoint\.json\.\d+$/.test(name) && name.length > CHECKPOINT.length + 5)
      rmSync(join(folder, name));
  }
}

/** Opens or creates a run folder, as a store for `minimizeAsync`. Refuses one that is in use. */
export function openRunFolder(folder: string): RunFolder {
  // Full paths, since an objective may change the working folder.
  const [journalPath, checkpointPath] = [resolve(folder, JOURNAL), resolve(folder, CHECKPOINT)];
  const unlock = storing(folder, () => {
    mkdirSync(folder, { recursive: true });
    return lockFolder(folder);
  });
  let journal: JournalFile;
  try {
    storing(folder, () => removeDrafts(folder));
    journal = storing(journalPath, () => new JournalFile(journalPath));
  } catch (error) {
    unlock();
    throw error;
  }
  let isOpen = true;
  const checkOpen = (): void => {
    if (!isOpen) throw new EvopError('folder', folder, 'is closed. Open it again.');
  };
  return {
    ...folderReader(folder),
    appendJournal(line) {
      checkOpen();
      storing(journalPath, () => journal.append(line), line);
    },
    writeCheckpoint(text) {
      checkOpen();
      // The checkpoint must never be ahead of the journal on disk.
      storing(journalPath, () => journal.flush());
      storing(checkpointPath, () => writeFileAtomic.sync(checkpointPath, text));
    },
    close() {
      if (isOpen) {
        journal.close();
        unlock();
      }
      isOpen = false;
    },
  };
}
