// Outputs in files. A file that an earlier run left must never pass for this run's.
import { createReadStream, statSync, utimesSync, type Stats } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../../problem/errors';
import { orElse } from '../text/files';
import type { LogReader } from './output-reader';

/** The coarsest clock of a file system that is still in use. */
const TICK_MILLISECONDS = 2500;

const statOf = (path: string): Stats | null => orElse(() => statSync(path), null);

/** Notes how a file stands now, and returns a test of whether it has been written since. */
function watch(path: string): () => boolean {
  const found = statOf(path);
  // Within one tick of the clock, a new file would look like this one.
  if (found?.isFile() && Date.now() - found.mtimeMs < TICK_MILLISECONDS)
    orElse(() => utimesSync(path, found.atime, (found.mtimeMs - TICK_MILLISECONDS) / 1000), null);
  const before = statOf(path)?.mtimeMs;
  return () => {
    const now = statOf(path);
    return now !== null && now.isFile() && now.mtimeMs !== before;
  };
}

/**
 * Call it before the run. The function that it returns gives the file to a reader, and says what
 * went wrong, or null. The file is looked for in the scratch folder, and then where the program runs.
 */
export function expectFile(
  file: string,
  scratch: string,
  workingFolder: string,
): (reader: LogReader, signal: AbortSignal) => Promise<string | null> {
  const name = file.replaceAll('{scratch}', () => scratch);
  const paths = [...new Set([resolve(scratch, name), resolve(workingFolder, name)])];
  const wasWritten = paths.map(watch);
  return async (reader, signal) => {
    const path = paths.find((_, i) => wasWritten[i]());
    if (path === undefined) return `did not write ${file}.`;
    try {
      for await (const bytes of createReadStream(path, { signal })) reader.add(bytes as Buffer);
      return null;
    } catch (error) {
      return `wrote ${file}, which cannot be read: ${messageOf(error)}.`;
    }
  };
}
