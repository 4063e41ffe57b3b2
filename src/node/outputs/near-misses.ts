// What a pattern of digits passes over in silence: a line that has NaN or a word in the number's
// place, and the part of a number that its digits do not cover.
import { lineAt } from './log-text';
import { isNumber, NUMBER } from './numbers';
import { FAREWELL, isGap, TROUBLE } from './wording';

/** A pattern's match, and where its number stands. */
export interface Match {
  /** Its line up to the number, from where the match begins if that is earlier than the number. */
  lead: string;
  word: string;
  line: string;
  start: number;
  end: number;
}

const REACH = 300;
/** So many like lines with a number are other rows of a table, which the pattern means to leave. */
const MOST_PROBED = 500;
const NUMBERS = new RegExp(NUMBER, 'giu');
/** How a number goes on. */
const MORE = /^(?:\.?\d|\.?#|[edq][-+ ]?\d|e[-+]?$|[-+]\d{3}(?![\d.])|[:*]\d)/i;

export const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

export function matchOf(found: RegExpExecArray): Match {
  const group = Math.max(
    0,
    found.findIndex((each, i) => i > 0 && each !== undefined),
  );
  const [start, end] = (found.indices as RegExpIndicesArray)[group] as [number, number];
  const before = found.input.slice(Math.max(0, start - REACH), start);
  const own = found.input.slice(Math.max(found.index, start - REACH), start);
  const lead = own.trim() === '' ? before.slice(before.lastIndexOf('\n') + 1) : own;
  return { lead, word: found[group], line: lineAt(found.input, start), start, end };
}

/** Whether the match has only a part of a number. A pattern that counts columns means to. */
export function isPartial(
  { word, start, end }: Match,
  found: RegExpExecArray,
  source: string,
): boolean {
  const before = found.input.slice(Math.max(0, start - 2), start);
  const isApart = !/\S$/.test(before) && !found.input.charAt(end).trim();
  if (isApart || /\{\d/.test(source)) return false;
  const spellsSign = source
    .replace(/\[(?:\\.|[^\]])*\]/g, '')
    .split(/\((?!\?[:=!]|\?<[=!])/, 1)[0]
    .includes('-');
  const losesStart =
    /^[\d.]/.test(word) &&
    (/\d\.?$/.test(before) || (/(?:^|[\s=:(,eE])[-−]$/.test(before) && !spellsSign));
  const isOpenEnded = found.index + found[0].length === end || /\)\.\*\$?$/.test(source);
  const [rest] = found.input.slice(end, end + 8).split('\n', 1);
  return losesStart || (isOpenEnded && /[\d.]$/.test(word) && MORE.test(rest));
}

/**
 * The lines in `text`, from `from` to before `limit`, that the pattern would match if they had the
 * number of `model` in its place. Each comes with the place of what they have instead.
 */
export function* nearMisses(
  regExp: RegExp,
  model: Match,
  text: string,
  [from, limit]: [number, number],
  /** Where the numbers of the real matches begin. */
  matched: ReadonlySet<number>,
): Generator<{ at: number; line: string }> {
  if (!/\p{L}/u.test(model.lead)) return;
  const lead = model.lead
    .trim()
    .split(NUMBERS)
    .map((part) => literally(part).replace(/\s+/g, '\\s*'));
  const search = new RegExp(`(${lead.join('\\S{1,40}')})[ \\t]*([^\\s,;]*)`, 'g');
  const probe = new RegExp(regExp);
  const matchesAt = (piece: string, at: number): boolean => {
    probe.lastIndex = 0;
    return [...piece.matchAll(probe)]
      .map(matchOf)
      .some(({ start, end }) => start <= at + 1 && end > at);
  };
  const space = /\s*$/.exec(model.lead)?.[0] ?? '';
  const hasMark = /[=:]\s*$/.test(model.lead);
  const width = model.line.trim().split(/\s+/).length;
  search.lastIndex = from;
  let probed = 0;
  for (const { 0: whole, 1: own, 2: word, index } of text.matchAll(search)) {
    if (index >= limit) return;
    const end = index + whole.length;
    if (matched.has(end - word.length) || (isNumber(word) && ++probed > MOST_PROBED)) continue;
    const line = lineAt(text, index);
    if (!hasMark && FAREWELL.test(line) && !/\d/.test(line)) continue;
    const isInPlace = line.trim().split(/\s+/).length === width;
    const isSpoilt = isNumber(word) || isGap(word) || TROUBLE.test(word) || !/^\p{L}/u.test(word);
    if (!hasMark && !isSpoilt && !isInPlace) continue;
    const lineStart = text.slice(Math.max(0, index - REACH), index);
    const rest = text.slice(end, end + REACH);
    if (matchesAt(lineStart + whole + rest, lineStart.length + whole.length - word.length))
      continue;
    const before = lineStart + own + space;
    const mended = [rest, ` ${word}${rest}`].slice(0, isNumber(word) ? 1 : 2);
    if (mended.some((after) => matchesAt(before + model.word + after, before.length)))
      yield { at: end - word.length, line };
  }
}
