import { resolve } from 'node:path';
import type { ReadableStore } from '../../host/keeping/store';
import { EvopError } from '../../problem/errors';
import { Reading } from '../../study';
import { JournalTail } from './journal-tail';
import { folderReader, JOURNAL } from './run-folder';
import { requireRun } from './run-record';

export interface GrowingRun extends ReadableStore {
  /** False once the journal has been cut or replaced. Then open the folder again. */
  isIntact(): boolean;
}

/** A run folder that may be written meanwhile. A read that goes on from the last one reads only what is new. */
export function growingRun(folder: string): GrowingRun {
  const path = resolve(folder, JOURNAL);
  let last = { tail: new JournalTail(path), lines: 0 };
  return {
    ...folderReader(folder),
    *readJournal(skip) {
      const read =
        skip > 0 && skip === last.lines ? last : { tail: new JournalTail(path), lines: 0 };
      for (const text of read.tail.newLines()) if (read.lines++ >= skip) yield text;
      last = read;
    },
    isIntact: () => last.tail.isIntact(),
  };
}

/** The run in a folder, to be read and never changed. */
export async function openReading(folder: string): Promise<Reading> {
  requireRun(folder);
  const run = await Reading.open(growingRun(folder));
  if (run === null)
    throw new EvopError('folder', folder, 'has no journal yet. Resume the run first.');
  return run;
}
