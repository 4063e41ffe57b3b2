// The ordinary ways to print a result, other than bare numbers on the last line.
import { quote } from '../../problem/errors';
import { parseFortranNumber } from '../../text/number-text';
import { NAMED, type Sighting } from './finder';
import { literally } from './near-misses';
import { isNumber, NUMBER, plainNumber, refuseOutput, unitIn, wordsOf } from './numbers';
import { BOOKKEEPING, FAREWELL, TROUBLE } from './wording';

/** Longer lines are data or noise, and would be slow to search. */
const LONGEST_LINE = 10_000;
/** `label = number`, with a unit perhaps. */
const LABELLED = new RegExp(
  String.raw`^([\p{L}_][^=:]{0,80})[=:]\s*(${NUMBER})(\s+[\p{L}%°[(]\S{0,15})?$`,
  'iu',
);
/** A remark, or some other value by name. */
const ASIDE = /^\W*(?:warning|note|info)\b|[=:]\s*\S/i;
/** What programs call their objective. */
const OBJECTIVE_LABELS = ['f', 'f(x)', 'fx', 'fval', 'obj', 'objective value', 'result'];

const fold = (label: string): string => label.trim().normalize().toLowerCase();
const isOverflow = (word: string): boolean => /^\*+$/.test(word);
const isValues = (line: string): boolean =>
  /\d|nan|inf/i.test(line) && wordsOf(line).every((word) => isOverflow(word) || isNumber(word));

/**
 * Refuses closing lines unless they only say goodbye: they give no values, tell of no trouble, and
 * are known as a way to end. `isNamed` says that the values before them leave no doubt what they are.
 */
export function checkBanner(lines: readonly string[], isNamed: boolean): void {
  const printed = lines.filter((line) => line.trim() !== '');
  const worded = printed.filter((line) => /\p{L}/u.test(line));
  const isKnown =
    worded.some((line) => FAREWELL.test(line)) ||
    worded.every((line) => BOOKKEEPING.test(line) || (isNamed && ASIDE.test(line)));
  const odd =
    printed.find((line) => TROUBLE.test(line) || isValues(line) || /^\s*\{/.test(line)) ??
    (printed.length === 1 && isOverflow(printed[0].trim()) ? printed[0] : undefined) ??
    (isKnown ? undefined : worded.at(-1));
  if (odd === undefined) return;
  const fix = 'If that is how it ends, say where the values stand with "after"';
  refuseOutput(`${quote(odd.trim())} follows the values, so they may not be the result. ${fix}`);
}

type Located = Sighting<number> & { at: number };

/** The number after the last `label =` or `label:`. */
function lastLabelled(lines: readonly string[], labels: string[]): Located | null {
  const search = new RegExp(
    String.raw`(?:^\s*|[,;]\s*|(?<=\d)\s+)(?:${labels.map(fold).map(literally).join('|')})\s*[=:]\s*(${NUMBER})?`,
    'giu',
  );
  const all = lines.flatMap((line, at) => {
    if (line.length > LONGEST_LINE) return [];
    return [...line.normalize().replace(/\s+/g, ' ').matchAll(search)].map((match) => ({
      match,
      at,
    }));
  });
  if (all.length === 0) return null;
  const { match, at } = all[all.length - 1];
  const line = lines[at];
  // An earlier line would give the value of an earlier iteration.
  if (match[1] === undefined)
    refuseOutput(`${quote(line.trim())} has no plain number for ${labels[0]}.`);
  const rest = match.input.slice(match.index + match[0].length);
  // Spaces were drawn together, so one here may have parted two columns.
  const value = plainNumber('', match[1], rest, !line.includes(match[1] + rest.slice(0, 2)));
  return { value, line, at, matches: all.length, label: NAMED, unit: unitIn(rest) };
}

/** Each output by its own name, as in `mass = 1.5`. Null unless all are there. */
export function byLabels(lines: readonly string[], names: readonly string[]): Sighting[] | null {
  const found = names.map(
    (name) =>
      lastLabelled(lines, [name]) ??
      (name === 'objective' ? lastLabelled(lines, OBJECTIVE_LABELS) : null),
  );
  if (!found.every((each) => each !== null)) return null;
  checkBanner(lines.slice(Math.max(...found.map(({ at }) => at)) + 1), true);
  return found;
}

/** The values of the only line in the log that could hold them, if no more than a banner follows. */
export function soleValuesLine(
  lines: readonly string[],
  names: readonly string[],
): Sighting[] | null {
  const candidates = lines.flatMap((line, at) => {
    if (line.length > LONGEST_LINE) return [];
    if (isValues(line)) return [{ at, words: wordsOf(line), label: '', rest: '' }];
    const [, label, number, rest = ''] = LABELLED.exec(line.trim()) ?? [];
    if (label === undefined || BOOKKEEPING.test(label) || TROUBLE.test(label)) return [];
    return [{ at, words: [number], label: label.replace(/[-+\d.\s]+/g, ' ').trim(), rest }];
  });
  if (candidates.length !== 1) return null;
  const [{ at, words, label, rest }] = candidates;
  if (words.length !== names.length || !words.every(isNumber)) return null;
  checkBanner(lines.slice(at + 1), false);
  const seen = { line: lines[at], matches: 1, label, unit: unitIn(rest) };
  return words.map((word) => ({ ...seen, value: parseFortranNumber(word) as number }));
}
