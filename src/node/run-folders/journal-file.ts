import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { mayBeTorn, refuseLine } from '../../record/journal-reader';
import { withoutMark } from '../../record/json';
import { syncFolder, writeAll } from '../text/durable';
import { orElse } from '../text/files';
import { readLines } from '../text/lines';

/** Flushing to disk may take up to this share of the run's time. */
const FLUSH_SHARE = 0.05;
/** An answer is worth a second try, as a network disk may fail for a moment. */
const WRITE_TRIES = 3;
const NEWLINE = 10;

function isJson(text: string): boolean {
  try {
    JSON.parse(withoutMark(text));
    return true;
  } catch {
    return false;
  }
}

/** A journal open for appending. It holds only whole lines, whatever happened to its last writer. */
export class JournalFile {
  private readonly file: number;
  private size: number;
  private readonly openedAt = performance.now();
  private flushTime = 0;
  /** Whether a failed write may have left part of a line after `size`. */
  private isTorn = false;

  constructor(private readonly path: string) {
    this.file = openSync(path, 'a+');
    try {
      this.size = fstatSync(this.file).size;
      if (this.size === 0) syncFolder(dirname(path));
      this.mendLastLine();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  private startOfLastLine(): number {
    const chunk = Buffer.alloc(1 << 16);
    // The final byte may be the last line's own newline.
    for (let end = this.size - 1; end > 0; end -= chunk.length) {
      const from = Math.max(0, end - chunk.length);
      const newline = chunk
        .subarray(0, readSync(this.file, chunk, 0, end - from, from))
        .lastIndexOf(NEWLINE);
      if (newline >= 0) return from + newline + 1;
    }
    return 0;
  }

  private lineCount(): number {
    let count = 0;
    for (const lines = readLines(this.path); !lines.next().done;) count++;
    return count;
  }

  private mendLastLine(): void {
    const start = this.startOfLastLine();
    const bytes = Buffer.alloc(this.size - start);
    readSync(this.file, bytes, 0, bytes.length, start);
    const last = bytes.toString();
    if (isJson(last)) {
      if (!last.endsWith('\n')) this.append('');
    } else if (last.trim() !== '' || !last.endsWith('\n')) {
      // A file that is no journal at all is left as it is, for the reader to refuse.
      const opening = '{"format":"evop-journal"';
      if (start === 0 && !opening.startsWith(last.slice(0, opening.length))) return;
      if (!mayBeTorn(last)) refuseLine(this.lineCount());
      ftruncateSync(this.file, start);
      this.size = start;
    }
  }

  private dropTornPart(): void {
    if (this.isTorn) ftruncateSync(this.file, this.size);
    this.isTorn = false;
  }

  /** Once this returns, the line survives the process. It survives a power cut once flushed. */
  append(line: string): void {
    const bytes = Buffer.from(`${line}\n`);
    for (let tries = 1; ; tries++) {
      try {
        this.dropTornPart();
        writeAll(this.file, bytes);
        this.size += bytes.length;
        return;
      } catch (error) {
        this.isTorn = true;
        orElse(() => this.dropTornPart(), undefined);
        if (tries === WRITE_TRIES) throw error;
      }
    }
  }

  flushIfCheap(): void {
    if (this.flushTime <= FLUSH_SHARE * (performance.now() - this.openedAt)) this.flush();
  }

  flush(): void {
    const began = performance.now();
    fdatasyncSync(this.file);
    this.flushTime += performance.now() - began;
  }

  close(): void {
    closeSync(this.file);
  }
}
