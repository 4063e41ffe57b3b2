import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { parseJson, withoutMark } from '../../record/json';

const CHUNK_BYTES = 1 << 18;
const REMEMBERED_BYTES = 512;
const NEWLINE = 10;

/** Reads a journal that may be growing: each line once, and only when it is whole. */
export class JournalTail {
  private offset = 0;
  /** The bytes just before `offset`. */
  private lastRead: Buffer = Buffer.alloc(0);

  constructor(private readonly path: string) {}

  private bytesAt(position: number, length: number): Buffer {
    if (!existsSync(this.path)) return Buffer.alloc(0);
    const [file, bytes] = [openSync(this.path, 'r'), Buffer.allocUnsafe(length)];
    try {
      return bytes.subarray(0, readSync(file, bytes, 0, length, position));
    } finally {
      closeSync(file);
    }
  }

  /** False once the file has been cut or replaced, so that what was read no longer holds. */
  isIntact(): boolean {
    const { length } = this.lastRead;
    return this.bytesAt(this.offset - length, length).equals(this.lastRead);
  }

  /** The next whole lines, as bytes. A last line that lacks only its newline is whole. */
  private nextLines(): Buffer {
    const most = LIMITS.journalLineLength;
    for (let length = CHUNK_BYTES; length < 4 * most; length *= 4) {
      const bytes = this.bytesAt(this.offset, length);
      const end = bytes.lastIndexOf(NEWLINE) + 1;
      if (end > 0) return bytes.subarray(0, end);
      if (bytes.length === length) continue;
      const isWhole = 'value' in parseJson(withoutMark(bytes.toString()), this.path, most);
      return isWhole ? bytes : Buffer.alloc(0);
    }
    throw new EvopError('too-large', this.path, `has a line longer than ${most} characters.`);
  }

  /** It ends about where the file did at the start, or a fast run would never let it end. */
  *newLines(): Generator<string> {
    const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
    while (this.offset < size) {
      const bytes = this.nextLines();
      if (bytes.length === 0) return;
      const lines = bytes.toString().split('\n');
      if (lines.at(-1) === '') lines.pop();
      const wasOpen = this.offset > 0 && this.lastRead.at(-1) !== NEWLINE;
      if (wasOpen && lines[0].trim() === '') lines.shift();
      this.offset += bytes.length;
      this.lastRead = Buffer.concat([this.lastRead, bytes.subarray(-REMEMBERED_BYTES)]).subarray(
        -REMEMBERED_BYTES,
      );
      yield* lines;
    }
  }
}
