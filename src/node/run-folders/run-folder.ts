import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { RunStore } from '../../host/keeping/store';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { draftedFile, notSaved, replaceFile, storing, syncFolder } from '../text/durable';
import { readChunks, readText } from '../text/files';
import { readLines } from '../text/lines';
import { JournalFile } from './journal-file';
import { lockFolder } from './lock';

export const JOURNAL = 'journal.jsonl';
export const CHECKPOINT = 'checkpoint.json';
/** The command line's own file. */
export const RECORD = 'run.json';
export const PROGRAM_NOTES = 'programs.json';

/** A store in a folder, held by this process until it is closed. */
export interface RunFolder extends RunStore {
  close(): void;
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

/** A process that was killed while it replaced a file leaves its draft behind. */
function removeDrafts(folder: string): void {
  for (const name of readdirSync(folder)) {
    if ([JOURNAL, CHECKPOINT, RECORD, PROGRAM_NOTES].includes(draftedFile(name) ?? ''))
      rmSync(join(folder, name), { force: true });
  }
}

function makeFolder(folder: string): void {
  const firstMade = mkdirSync(folder, { recursive: true });
  if (firstMade === undefined) return;
  for (let made = folder; made.length >= firstMade.length; made = dirname(made))
    syncFolder(dirname(made));
}

/** Opens or creates a run folder, as a store for `minimizeAsync`. Refuses one that is in use. */
export function openRunFolder(folder: string): RunFolder {
  return holdRunFolder(folder, { mayBlock: true });
}

/** `mayBlock` says that a user's code runs on the main thread while the folder is open. */
export function holdRunFolder(folder: string, { mayBlock }: { mayBlock: boolean }): RunFolder {
  // Full paths, since an objective may change the working folder.
  const [journalPath, checkpointPath] = [resolve(folder, JOURNAL), resolve(folder, CHECKPOINT)];
  const lock = storing(folder, () => {
    makeFolder(resolve(folder));
    return lockFolder(folder, mayBlock);
  });
  let journal: JournalFile;
  try {
    storing(folder, () => removeDrafts(folder));
    journal = storing(journalPath, () => {
      // A holder that fell asleep just before a write is left with a file that nobody reads.
      if (lock.isTakenOver && existsSync(journalPath))
        replaceFile(journalPath, readChunks(journalPath));
      return new JournalFile(journalPath);
    });
  } catch (error) {
    lock.release();
    throw error;
  }
  let isOpen = true;
  const checkHeld = (unsaved = ''): void => {
    if (!isOpen) throw new EvopError('folder', folder, 'is closed. Open it again.');
    if (storing(folder, () => lock.isHeld(), unsaved)) return;
    const fault =
      'is no longer locked by this process: another took it over, or the lock was moved or removed. Resume it once no other process is using it.';
    throw new EvopError('locked', folder, fault + notSaved(unsaved));
  };
  return {
    ...folderReader(folder),
    appendJournal(line) {
      checkHeld(line);
      storing(journalPath, () => journal.append(line), line);
      storing(journalPath, () => journal.flushIfCheap());
    },
    writeCheckpoint(text) {
      checkHeld();
      // The checkpoint must never be ahead of the journal on disk.
      storing(journalPath, () => journal.flush());
      storing(checkpointPath, () => replaceFile(checkpointPath, text, checkHeld));
    },
    close() {
      if (!isOpen) return;
      isOpen = false;
      try {
        storing(journalPath, () => journal.close());
      } finally {
        lock.release();
      }
    },
  };
}
