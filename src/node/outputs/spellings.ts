// The ordinary ways to print a result, other than bare numbers on the last line.
import { quote } from '../../problem/errors';
import { parseFortranNumber } from '../../text/number-text';
import { NUMBER, refuseOutput, wordsOf } from './numbers';

/** Longer lines are data or noise, and would be slow to search. */
const LONGEST_LINE = 10_000;
/** `label = number`, with a unit perhaps. */
const LABELLED = new RegExp(
  String.raw`^([\p{L}_][^=:]{0,80})[=:]\s*(${NUMBER})(?:\s+[\p{L}%°[(]\S{0,15})?$`,
  'iu',
);
const BOOKKEEPING =
  /\b(time|elapsed|seconds|cpu|iter\w*|steps?|code|status|version|memory|pid|errors|warnings)\b/i;
const TROUBLE =
  /(?<!\b(?:0|no|without) )\b(error(?!s\s*[=:]\s*0)|fail|fatal|abort|diverg|exception|not converge|singular)/i;
/** What programs call their objective. */
const OBJECTIVE_LABELS = ['f', 'f(x)', 'fx', 'fval', 'obj', 'objective value', 'result'];

const fold = (label: string): string => label.trim().normalize().toLowerCase();
const isOverflow = (word: string): boolean => /^\*+$/.test(word);
const isValues = (line: string): boolean =>
  /\d|nan|inf/i.test(line) &&
  wordsOf(line).every((word) => isOverflow(word) || parseFortranNumber(word) !== undefined);

/** Whether these closing lines only say goodbye: they give no values, and tell of no trouble. */
export function isBanner(lines: readonly string[]): boolean {
  const printed = lines.filter((line) => line.trim() !== '');
  if (printed.length === 1 && isOverflow(printed[0].trim())) return false;
  return !printed.some((line) => TROUBLE.test(line) || isValues(line) || /^\s*\{/.test(line));
}

/** The number after the last `label =` or `label:`, and its line. */
function lastLabelled(lines: readonly string[], labels: string[]): [number, number] | null {
  const escaped = labels.map((label) => fold(label).replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  const search = new RegExp(
    String.raw`(?:^\s*|[,;]\s*|\d\s+)(?:${escaped.join('|')})\s*[=:]\s*(${NUMBER}(?![\p{L}\d]|[.,]\d))?`,
    'giu',
  );
  for (let i = lines.length - 1; i >= 0; i--) {
    if (lines[i].length > LONGEST_LINE) continue;
    const match = [...lines[i].normalize().replace(/\s+/g, ' ').matchAll(search)].at(-1);
    if (match?.[1] !== undefined) return [parseFortranNumber(match[1]) as number, i];
    // An earlier line would give the value of an earlier iteration.
    if (match) refuseOutput(`${quote(lines[i].trim())} has no plain number for ${labels[0]}.`);
  }
  return null;
}

/** Each output by its own name, as in `mass = 1.5`. Null unless all are there. */
export function byLabels(lines: readonly string[], names: readonly string[]): number[] | null {
  const found = names.map(
    (name) =>
      lastLabelled(lines, [name]) ??
      (name === 'objective' ? lastLabelled(lines, OBJECTIVE_LABELS) : null),
  );
  if (!found.every((each) => each !== null)) return null;
  const last = Math.max(...found.map(([, line]) => line));
  return isBanner(lines.slice(last + 1)) ? found.map(([value]) => value) : null;
}

/** The values of the only line in the log that could hold them, if no more than a banner follows. */
export function soleValuesLine(
  lines: readonly string[],
  names: readonly string[],
): number[] | null {
  const candidates = lines.flatMap((line, at) => {
    if (line.length > LONGEST_LINE) return [];
    if (isValues(line)) return [{ at, words: wordsOf(line) }];
    const [, label, number] = LABELLED.exec(line.trim()) ?? [];
    if (label === undefined || BOOKKEEPING.test(label) || TROUBLE.test(label)) return [];
    return [{ at, words: [number] }];
  });
  if (candidates.length !== 1) return null;
  const [{ at, words }] = candidates;
  const numbers = words.map(parseFortranNumber);
  const isWhole = numbers.length === names.length && numbers.every((each) => each !== undefined);
  return isWhole && isBanner(lines.slice(at + 1)) ? numbers : null;
}
