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
import { NAMED, type Sighting } from './finder';
import { isBrokenRow, isStray, refuseRow } from './lists';
import { isNumber, refuseOutput, wordsOf } from './numbers';
import { type Output } from '../../problem/outputs';
import { byLabels, checkBanner, soleValuesLine } from './spellings';
import { TROUBLE } from './wording';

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

/** Whether a member says that the values beside it are no result. A number named "error" is a result. */
function tellsOfFailure([key, value]: [string, unknown]): boolean {
  if (/^(?:success|succeeded|ok|converged|valid)$/i.test(key)) return value === false;
  if (/^(?:status|state)$/i.test(key))
    return typeof value === 'string' && TROUBLE.test(value.replaceAll('_', ' '));
  if (!/^(?:err(?:ors?)?|error_?(?:message|msg)|exception|traceback|fail(?:ed|ure)?)$/i.test(key))
    return false;
  if (typeof value === 'string')
    return !/^(?:|none|null|ok|no(?: errors?)?|false)$/i.test(value) && !isNumber(value);
  if (Array.isArray(value)) return value.some((item) => typeof item !== 'number');
  return (
    value === true ||
    (isObject(value) && Object.values(value).some((item) => typeof item === 'string'))
  );
}

function fromObject(named: Record<string, unknown>, { names, list }: Wanted): Output[] {
  const failure = Object.entries(named).find(
    (member) => !names.includes(member[0]) && tellsOfFailure(member),
  );
  if (failure) refuseOutput(`the JSON object says ${quote(failure[0])}: ${quote(failure[1])}.`);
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
    line !== '' && wordsOf(line).every((word) => /^\*+$/.test(word) || isNumber(word));
  const first = lines.findLastIndex((line) => !isValues(line)) + 1;
  if (first === 0 && isCut)
    refuseOutput(`the list is longer than ${LIMITS.outputLineLength} characters. Use "after".`);
  const above = wordsOf(lines[first - 1] ?? '');
  const isInside = isStray(above) && isValues(lines[first - 2] ?? '');
  const isRule = /^\s*-{3,}$/.test(lines[first - 1] ?? '');
  if (first < lines.length && !isRule && (isBrokenRow(above) || isInside))
    refuseRow(lines[first - 1]);
  return lines.slice(Math.min(first, lines.length - 1)).flatMap(wordsOf);
}

const seenIn = (line: string, label: string, values: Output[]): Sighting[] =>
  values.map((value) => ({ value, line, label, matches: 1 }));

function fromLastLine(lines: string[], wanted: Wanted, isCut: boolean): Sighting[] {
  const line = lines[lines.length - 1].trim();
  if (!line.startsWith('{'))
    return seenIn(line, '', inOrder(closingWords(lines, wanted, isCut), line, wanted));
  const named = objectIn(line) ?? refuseOutput(`${quote(line)} is not valid JSON.`);
  return seenIn(line, NAMED, fromObject(named, wanted));
}

function fromEarlier(lines: string[], wanted: Wanted): Sighting[] | null {
  const { names, list } = wanted;
  const [named, later] = lastObject(lines) ?? [];
  const labelled = (among: string[]): Sighting[] | null =>
    list === undefined ? byLabels(among, names) : null;
  // An object that has none of the outputs is something else, such as an echo of the input.
  if (
    named &&
    later &&
    names.some((name) => Object.hasOwn(named, asKnown(name, Object.keys(named))))
  ) {
    const newer = labelled(later);
    if (newer) return newer;
    checkBanner(later, true);
    const line = lines.findLast((each) => each.includes(`"${names[0]}"`)) ?? '';
    return seenIn(line, NAMED, fromObject(named, wanted));
  }
  return labelled(lines) ?? (list === undefined ? soleValuesLine(lines, names) : null);
}

/** The outputs in the end of a log, as `LogEnd` keeps it. */
export function parseOutputs(text: string, names: readonly string[], list?: string): Sighting[] {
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
