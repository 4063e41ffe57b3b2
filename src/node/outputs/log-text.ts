// A log's bytes as plain text, piece by piece, in bounded memory.
import { stripVTControlCharacters } from 'node:util';
import { LIMITS } from '../../problem/limits';

const SIGN_BYTES = 4;
/** The end of a piece that the next may complete: a carriage return, or the start of a colour code. */
// eslint-disable-next-line no-control-regex
const UNFINISHED = /(?:\r|\x1b(?:\[[\d;?]{0,40})?)$/;

/** Two zero bytes are asked for, since a log may begin with binary data. */
function encodingOf([a, b, c, d]: Uint8Array): string {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c !== 0 && !d)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && !c && d !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Reads UTF-8 and UTF-16, ends every line with LF, and drops colour codes. */
export class LogDecoder {
  private head = Buffer.alloc(0);
  private decoder: TextDecoder | undefined;
  private held = '';

  /** Without bytes, it gives what is left at the end. */
  decode(bytes?: Uint8Array): string {
    const stream = bytes !== undefined;
    let fresh = bytes;
    if (this.decoder === undefined) {
      fresh = this.head = Buffer.concat(bytes ? [this.head, bytes] : [this.head]);
      if (stream && fresh.length < SIGN_BYTES) return '';
      this.decoder = new TextDecoder(encodingOf(fresh));
    }
    const text = this.held + this.decoder.decode(fresh, { stream });
    this.held = (stream && UNFINISHED.exec(text.slice(-50))?.[0]) || '';
    const whole = text.slice(0, text.length - this.held.length).replace(/\r\n?/g, '\n');
    return whole.includes('\x1b') ? stripVTControlCharacters(whole) : whole;
  }
}

/** Keeps the end of a log. What is kept of a line that is too long is still too long. */
export class LogEnd {
  private kept = '';

  add(text: string): void {
    this.kept += text;
    if (this.kept.length <= 2 * LIMITS.outputLineLength) return;
    const body = this.kept.trimEnd();
    const blank = this.kept.slice(body.length);
    this.kept =
      body.slice(-LIMITS.outputLineLength - 1) + (blank.includes('\n') ? '\n' : blank.slice(0, 1));
  }

  /** If it is longer than `LIMITS.outputLineLength`, it is not the whole log. */
  get text(): string {
    return this.kept.trimEnd().slice(-LIMITS.outputLineLength - 1);
  }
}

/** Hands on a log line by line. Of a line that is too long, only the start. */
export class Lines {
  private partial = '';

  constructor(private readonly take: (line: string) => void) {}

  add(text: string): void {
    const lines = text.split('\n');
    lines[0] = (this.partial + lines[0]).slice(0, LIMITS.outputLineLength);
    this.partial = lines.pop() as string;
    lines.forEach((line) => this.take(line));
  }

  end(): void {
    if (this.partial !== '') this.add('\n');
  }
}

const CONTEXT = 200;

/** The line that has this place in it, as far as a message can use. */
export function lineAt(text: string, at: number): string {
  const before = text.slice(Math.max(0, at - CONTEXT), at);
  return (
    before.slice(before.lastIndexOf('\n') + 1) + text.slice(at, at + CONTEXT).split('\n', 1)[0]
  );
}

/** Notes the first line in which each of some texts stands. */
export class TextSearch {
  readonly found = new Map<string, string>();
  private recent = '';

  constructor(private readonly texts: readonly string[]) {}

  add(piece: string): void {
    if (this.found.size === this.texts.length) return;
    const log = this.recent + piece;
    for (const text of this.texts.filter((each) => !this.found.has(each))) {
      const at = log.indexOf(text);
      if (at >= 0) this.found.set(text, lineAt(log, at));
    }
    this.recent = log.slice(-CONTEXT - Math.max(...this.texts.map(({ length }) => length)));
  }
}
