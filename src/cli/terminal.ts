import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { quote as shellQuote } from 'shell-quote';
import { writeAll } from '../node/text/durable';
import { orElse } from '../node/text/files';
import type { Hint } from '../study';
import { withoutPasswords } from './secrets';

export const EXIT = {
  success: 0,
  trouble: 1,
  badInput: 2,
  noFeasiblePoint: 3,
  interrupted: 130,
} as const;

const writeStream = process.stdout.write.bind(process.stdout);
const isToFile = orElse(() => fstatSync(1).isFile(), false);

function writeOut(text: string): void {
  if (!isToFile) return void writeStream(text);
  try {
    // Node's own stream takes a short write to a file for a whole one.
    writeAll(1, Buffer.from(text));
  } catch (error) {
    process.stdout.emit('error', error);
  }
}

/** Users' text must not steer the terminal, so its control characters are spelt out. */
export function harmless(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export async function flushOutput(): Promise<void> {
  await new Promise((resolve) => writeStream('', resolve));
  await new Promise((resolve) => process.stderr.write('', resolve));
}

export function printRaw(text: string): void {
  writeOut(text);
}

export function print(text: string): void {
  writeOut(`${harmless(text)}\n`);
}

export function printJson(data: unknown): void {
  writeOut(`${JSON.stringify(data, null, 2)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${harmless(withoutPasswords(text, process.argv))}\n`);
}

/** Sends what a problem module prints to standard error, so that standard output is only JSON. */
export function reserveStandardOutput(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

export const shellWord = (path: string): string =>
  shellQuote([path.startsWith('-') ? `./${path}` : path]);

/** A command that can be pasted into a shell, whatever the folder is called. */
export function commandFor(verb: string, folder: string, rest = ''): string {
  const evop = process.env.npm_command === 'exec' ? 'npx evop' : 'evop';
  return `${evop} ${verb} ${shellWord(folder)}${rest && ` ${rest}`}`;
}

export const hintsFor =
  (folder: string): Hint =>
  (verb, rest) =>
    commandFor(verb, folder, rest);

/** Rows as aligned columns, indented by two spaces. */
export function table(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map((cell) => harmless(cell).replace(/[\n\t]/g, ' ')));
  const widths = cells[0].map((_, i) =>
    cells.reduce((most, row) => Math.max(most, row[i].length), 0),
  );
  return cells
    .map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join('  ')}`.trimEnd())
    .join('\n');
}

/** A signal that Ctrl-C or a polite kill aborts. */
export function interruptSignal(): AbortSignal {
  const interrupt = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => interrupt.abort());
  // Under nohup no stream is a terminal, and the run must outlive the login.
  const isOnTerminal = [0, 1, 2].some(isatty);
  process.on('SIGHUP', () => isOnTerminal && interrupt.abort());
  return interrupt.signal;
}
