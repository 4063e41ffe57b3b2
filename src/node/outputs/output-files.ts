// Outputs in files. What an earlier run left in one must never pass for this run's.
import { createHash } from 'node:crypto';
import { createReadStream, statSync, utimesSync, type Stats } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../../problem/errors';
import { orElse, readChunks } from '../text/files';
import type { LogReader } from './output-reader';

/** The coarsest clock of a file system that is still in use. */
const TICK_MILLISECONDS = 2500;

const statOf = (path: string): Stats | null => orElse(() => statSync(path), null);

/** What tells a file's first `size` bytes from others. */
function contentOf(
  path: string,
  size: number,
): { digest: string; first: string; endsLine: boolean } {
  const hash = createHash('sha1');
  let [left, first, last] = [size, '', 0];
  for (const chunk of readChunks(path)) {
    const part = chunk.subarray(0, left);
    if (left === size) [first] = part.toString('utf8', 0, 10_000).split(/\r?\n/, 1);
    hash.update(part);
    last = part[part.length - 1];
    if ((left -= part.length) === 0) break;
  }
  return { digest: hash.digest('hex'), first, endsLine: last === 0x0a };
}

/** The files that a program has been seen to append to. */
const appended = new Set<string>();

/** Where a file's new content starts, and the first line of what is before that. */
interface Fresh {
  start: number;
  first?: string;
}

/** Notes how a file stands now. The function that it returns says what has been written since, if anything. */
function watch(path: string): () => Fresh | null {
  const found = statOf(path);
  // Within one tick of the clock, a new file would look like this one.
  if (found?.isFile() && Date.now() - found.mtimeMs < TICK_MILLISECONDS)
    orElse(() => utimesSync(path, found.atime, (found.mtimeMs - TICK_MILLISECONDS) / 1000), null);
  const before = statOf(path);
  const size = before?.isFile() ? before.size : 0;
  const oldPart = (): ReturnType<typeof contentOf> | null =>
    size > 0 ? orElse(() => contentOf(path, size), null) : null;
  const old = oldPart();
  return () => {
    const now = statOf(path);
    if (now === null || !now.isFile() || now.mtimeMs === before?.mtimeMs) return null;
    // A file that was written anew may come out the same, or only lack its last digits before.
    const hasGrown = now.size > size && old?.endsLine;
    if (
      !old ||
      !(hasGrown || appended.has(path)) ||
      now.ino !== before?.ino ||
      oldPart()?.digest !== old.digest
    )
      return { start: 0 };
    appended.add(path);
    return now.size > size ? { start: size, first: old.first } : null;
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
  const watches = paths.map(watch);
  return async (reader, signal) => {
    const [written] = watches.flatMap((since, i) => {
      const fresh = since();
      return fresh ? { path: paths[i], ...fresh } : [];
    });
    if (written === undefined) return `did not write ${file}.`;
    const { path, start, first } = written;
    if (first !== undefined) reader.continues(first);
    try {
      for await (const bytes of createReadStream(path, { signal, start }))
        reader.add(bytes as Buffer);
      return null;
    } catch (error) {
      return `wrote ${file}, which cannot be read: ${messageOf(error)}.`;
    }
  };
}
