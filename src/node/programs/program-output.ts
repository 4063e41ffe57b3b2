import { isReading } from '../../machine/check-evaluation';
import { EvopError, quote } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { asKnown } from '../../problem/spelling';
import type { Reading } from '../../problem/types';
import { isRecord, parseJson } from '../../record/json';
import { parseNumber } from '../text/number-text';

/** Keeps the last non-empty line of a stream of text, in bounded memory. */
export class LastLine {
  private whole = '';
  private partial = '';

  add(chunk: string): void {
    const end = Math.max(chunk.lastIndexOf('\n'), chunk.lastIndexOf('\r'));
    if (end >= 0) {
      const text = (this.partial + chunk.slice(0, end)).trimEnd();
      const line = text.slice(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
      if (line !== '') this.whole = line;
      this.partial = '';
    }
    // What is kept of a longer line is still too long, so it cannot pass for a short one.
    if (this.partial.length <= LIMITS.outputLineLength) this.partial += chunk.slice(end + 1);
  }

  get text(): string {
    return this.partial.trim() === '' ? this.whole : this.partial;
  }
}

function refuse(detail: string): never {
  throw new EvopError('program', 'its output', detail);
}

function byName(line: string, outputs: readonly string[]): Reading[] {
  // Python writes NaN and Infinity bare, also for values that nobody asked for.
  const strict = line.replace(/"(?:[^"\\]|\\.)*"?|(NaN|-?Infinity)/g, (text, bare?: string) =>
    bare ? `"${bare}"` : text,
  );
  const parsed = parseJson(strict, 'its output', LIMITS.outputLineLength);
  if (!('value' in parsed) || !isRecord(parsed.value)) refuse(`${quote(line)} is not valid JSON.`);
  const named = parsed.value;
  return outputs.map((name) => {
    const key = Object.hasOwn(named, name) ? name : asKnown(name, Object.keys(named));
    if (!Object.hasOwn(named, key)) refuse(`the JSON object has no ${quote(name)}.`);
    const given = named[key];
    const reading = typeof given === 'string' ? parseNumber(given) : given;
    if (!isReading(reading)) refuse(`${quote(name)} must be a number, not ${quote(given)}.`);
    return reading as Reading;
  });
}

function inOrder(line: string, outputs: readonly string[]): number[] {
  const bare = line.startsWith('[') && line.endsWith(']') ? line.slice(1, -1) : line;
  const words = bare.split(/[\s,;]+/).filter((word) => word !== '');
  if (words.length !== outputs.length) {
    const comma = /\d,\d/.test(line) ? ' Print decimal points, not commas.' : '';
    refuse(
      `the last line, ${quote(line)}, has ${words.length} items, but the outputs are ${outputs.length}: ${outputs.slice(0, 10).join(', ')}.${comma}`,
    );
  }
  return words.map(
    (word) => parseNumber(word) ?? refuse(`${quote(word)} on the last line is not a number.`),
  );
}

/** The outputs on a program's last line: numbers in order, or a JSON object by name. */
export function parseOutputs(lastLine: string, outputs: readonly string[]): Reading[] {
  if (lastLine.length > LIMITS.outputLineLength)
    refuse(`the last line is longer than ${LIMITS.outputLineLength} characters.`);
  const line = lastLine.trim();
  if (line === '') refuse('it printed nothing.');
  return line.startsWith('{') ? byName(line, outputs) : inOrder(line, outputs);
}
