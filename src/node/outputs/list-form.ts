// Outputs that have no place of their own are read from the end of the log. Where that leaves a
// doubt about which number is meant, the point fails: a wrong value would steer the whole run.
import { isReading } from '../../machine/answers/check-evaluation';
import { EvopError, quote } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { isObject } from '../../problem/schema';
import { asKnown } from '../../problem/spelling';
import type { Reading } from '../../problem/types';
import { parseJson } from '../../record/json';
import { parseFortranNumber } from '../../text/number-text';
import { refuseOutput, wordsOf } from './numbers';
import { type Output } from '../../problem/outputs';
import { byLabels, isBanner, soleValuesLine } from './spellings';

/** The names to read, in order, and the one among them that is a list. */
interface Wanted {
  names: readonly string[];
  list?: string;
}

function objectIn(text: string): Record<string, unknown> | null {
  // Python writes NaN and Infinity bare, also for values that nobody asked for.
  const strict = text.replace(/"(?:[^"\\]|\\.)*"?|(NaN|-?Infinity)/g, (whole, bare?: string) =>
    bare ? `"${bare}"` : whole,
  );
  const parsed = parseJson(strict, 'its output', LIMITS.outputLineLength);
  return 'value' in parsed && isObject(parsed.value) ? parsed.value : null;
}

function fromObject(named: Record<string, unknown>, { names, list }: Wanted): Output[] {
  const spelt = (given: unknown): unknown =>
    typeof given === 'string' ? parseFortranNumber(given) : given;
  return names.map((name) => {
    const key = Object.hasOwn(named, name) ? name : asKnown(name, Object.keys(named));
    if (!Object.hasOwn(named, key)) refuseOutput(`the JSON object has no ${quote(name)}.`);
    const given = named[key];
    if (name === list) {
      const items = Array.isArray(given) ? given.map(spelt) : [given];
      if (Array.isArray(given) && items.every((item) => typeof item === 'number')) return items;
      refuseOutput(`${quote(name)} must be a list of numbers, not ${quote(given)}.`);
    }
    if (!isReading(spelt(given)))
      refuseOutput(`${quote(name)} must be a number, not ${quote(given)}.`);
    return spelt(given) as Reading;
  });
}

/** The last JSON object that has lines of its own, and the lines after it. */
function lastObject(lines: string[]): [Record<string, unknown>, string[]] | null {
  const end = lines.findLastIndex((line) => /^\s*(\{.*)?\}$/.test(line));
  if (end < 0) return null;
  const opening = `${/^\s*/.exec(lines[end])?.[0]}{`;
  const start = lines.findLastIndex((line, i) => i <= end && line.startsWith(opening));
  const named = start < 0 ? null : objectIn(lines.slice(start, end + 1).join('\n'));
  return named && [named, lines.slice(end + 1)];
}

/** A list takes all the numbers that the other outputs leave. */
function inOrder(words: string[], line: string, { names, list }: Wanted): Output[] {
  const hasComma = /\d,\d/.test(line);
  const isShort = words.length < names.length;
  if (
    isShort ||
    (list === undefined ? words.length > names.length : hasComma && /\d [-\d]/.test(line))
  ) {
    const comma = hasComma ? ' Print decimal points, not commas.' : '';
    refuseOutput(
      `the last line, ${quote(line)}, has ${words.length} items, but the outputs are ${names.length}: ${names.slice(0, 10).join(', ')}.${comma}`,
    );
  }
  const numbers = words.map(
    (word) =>
      parseFortranNumber(word) ?? refuseOutput(`${quote(word)} on the last line is not a number.`),
  );
  if (list === undefined) return numbers;
  const [at, after] = [
    names.indexOf(list),
    numbers.length - names.length + names.indexOf(list) + 1,
  ];
  return [...numbers.slice(0, at), numbers.slice(at, after), ...numbers.slice(after)];
}

/** The last line, and for a list the lines of numbers just before it too. */
function closingWords(lines: string[], { list }: Wanted, isCut: boolean): string[] {
  const last = lines[lines.length - 1];
  if (list === undefined || /^\s*\[.*\]$/.test(last)) return wordsOf(last);
  const isValues = (line: string): boolean =>
    line !== '' &&
    wordsOf(line).every((word) => /^\*+$/.test(word) || parseFortranNumber(word) !== undefined);
  const first = lines.findLastIndex((line) => !isValues(line)) + 1;
  if (first === 0 && isCut)
    refuseOutput(`the list is longer than ${LIMITS.outputLineLength} characters. Use "after".`);
  return lines.slice(Math.min(first, lines.length - 1)).flatMap(wordsOf);
}

function fromLastLine(lines: string[], wanted: Wanted, isCut: boolean): Output[] {
  const line = lines[lines.length - 1].trim();
  if (!line.startsWith('{')) return inOrder(closingWords(lines, wanted, isCut), line, wanted);
  return fromObject(objectIn(line) ?? refuseOutput(`${quote(line)} is not valid JSON.`), wanted);
}

function fromEarlier(lines: string[], wanted: Wanted): Output[] | null {
  const { names, list } = wanted;
  const [named, later] = lastObject(lines) ?? [];
  if (named && later && isBanner(later)) return fromObject(named, wanted);
  return list === undefined ? (byLabels(lines, names) ?? soleValuesLine(lines, names)) : null;
}

/** The outputs in the end of a log, as `LogEnd` keeps it. */
export function parseOutputs(text: string, names: readonly string[], list?: string): Output[] {
  const lines = text
    .trimEnd()
    .split('\n')
    .map((line) => line.trimEnd());
  if (lines[lines.length - 1].length > LIMITS.outputLineLength)
    refuseOutput(`the last line is longer than ${LIMITS.outputLineLength} characters.`);
  if (text.trim() === '') refuseOutput('it printed nothing.');
  const isCut = text.length > LIMITS.outputLineLength;
  if (isCut && lines.length > 1) lines.shift();
  try {
    return fromLastLine(lines, { names, list }, isCut);
  } catch (error) {
    const isUnread = error instanceof EvopError && error.code === 'program';
    const found = isUnread ? fromEarlier(lines, { names, list }) : null;
    if (found === null) throw error;
    return found;
  }
}
