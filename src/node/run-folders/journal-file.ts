import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  writeFileSync,
} from 'node:fs';
import { withoutMark } from '../../record/json';

/** Flushing to disk may take up to this share of the run's time. */
const FLUSH_SHARE = 0.05;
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

  constructor(path: string) {
    this.file = openSync(path, 'a+');
    this.size = fstatSync(this.file).size;
    this.mendLastLine();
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
      ftruncateSync(this.file, start);
      this.size = start;
    }
  }

  /** Once this returns, the line survives the process. It survives a power cut once flushed. */
  append(line: string): void {
    const bytes = Buffer.from(`${line}\n`);
    try {
      writeFileSync(this.file, bytes);
    } catch (error) {
      // A full disk may have taken part of the line.
      if (fstatSync(this.file).size > this.size) ftruncateSync(this.file, this.size);
      throw error;
    }
    this.size += bytes.length;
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
