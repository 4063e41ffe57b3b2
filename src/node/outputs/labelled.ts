// The number that a label announces. Only the layouts that leave no doubt of that are read.
import { quote } from '../../problem/errors';
import { DASHES } from '../../text/number-text';
import type { Finder, Sighting } from './finder';
import { leadingNumbers } from './lists';
import { isNumber, NUMBER_OR_STARS, plainNumber, refuseOutput, unitIn, wordsOf } from './numbers';
import { BOOKKEEPING, isGap, NO_VALUE, TROUBLE } from './wording';

/** How far past the label a number, and the end of a list, may lie. */
const REACH = { number: 100_000, list: 8_000_000 };
/** A label's own words are no longer than this. */
const LONGEST_LABEL = 2000;

/** Units and remarks in brackets, and what languages and currencies put before a number. */
const ASIDES =
  /\([^()\n]*\)|\[[^[\]\n]*\]|<\/?\w[^<>\n]*>|[\w.]+\([[\s]*$|\b(?:about|approx\w*|ca|value|Float\d\d|USD|EUR|GBP|CHF)\b/g;
/** A line that heads several results, and so has no value of its own. */
const HEADING = /\b(?:results?|summary|solution|outputs?|report|final|optimum|case)\b/i;

const hasWords = (text: string): boolean => /\p{L}/u.test(text);
const withoutAsides = (text: string): string => text.replace(ASIDES, '');
const indentOf = (line: string): number => line.search(/\S/);

/** Whether a number at the end of `gap` belongs to the label, where both are on one line. */
function isBeside(label: string, gap: string, rest: string): boolean {
  const [, name, mark, more] = /^([^=:]*)(?:([=:]+)(.*))?$/s.exec(
    (/[=:]\s*$/.exec(label)?.[0] ?? '') + withoutAsides(gap),
  ) as string[];
  // The number is itself part of the label, as in "Drag at step 12 = 0.5".
  if (mark === undefined)
    return !/^\s*=/.test(rest) && !(/[([]/.test(name) && /^[^=:([]*[)\]]\s*[=:]/.test(rest));
  // "Result: mass = 5" names a part of the result. After a wide space, another column begins.
  const isPart = mark === ':' && /^\s*(?:[^\s=:]+ )*[^\s=:]+\s*=[^\p{L}]*$/u.test(more);
  const isEquation = /^\s*[^\s=:]+ ?[*/^+] ?[^=:]+=\s*$/.test(more.slice(0, 40));
  return isPart || isEquation || !hasWords(more);
}

/** The same, where the number is on a later line. `above` is the label's line. */
function isBelow(above: string, between: string[], gap: string, line: string): boolean {
  const words = wordsOf(line);
  const isHeading = HEADING.test(above);
  if (between.some((each) => TROUBLE.test(each))) return false;
  if (/=/.test(withoutAsides(above).replace(/={2,}/g, '')) && !/=\s*$/.test(above)) return false;
  if (!hasWords(withoutAsides(gap))) {
    const others = words.filter((word) => !isNumber(word));
    const isUnit = others.length <= 1 && others.every((word) => word.length <= 7);
    if (/=\s*$/.test(above) && between.some(hasWords)) return false;
    return isUnit || isHeading;
  }
  if (/(?<!=)=\s*$/.test(above) || TROUBLE.test(gap) || BOOKKEEPING.test(gap)) return false;
  const isNamed = /[=:]/.test(gap) && !/:\s*$/.test(above);
  return isHeading || isNamed || indentOf(line) > indentOf(above);
}

/** Whether the label heads a later column of a table than the first. */
function isLaterColumn(lead: string, above: string, line: string): boolean {
  const words = wordsOf(line);
  const heads = wordsOf(withoutAsides(above).replace(/^\s*#/, ''));
  return hasWords(lead) && !/[=:]/.test(above) && words.length > 1 && words.length === heads.length;
}

export class LabelledFinder implements Finder {
  private following = '';
  private readonly reach: number;

  constructor(
    /** What stands before the label on its line. */
    private readonly lead: string,
    private readonly label: string,
    private readonly isList: boolean,
  ) {
    this.reach = isList ? REACH.list : REACH.number;
  }

  add(text: string): void {
    if (this.following.length < this.reach) this.following += text;
  }

  private firstNumberIn(text: string): RegExpExecArray | undefined {
    // Where asterisks stand before the label, those after it are for show too.
    const isBanner = /\* *$/.test(this.lead) || this.label[0] === '*';
    for (const match of text.matchAll(NUMBER_OR_STARS)) {
      const isShow = isBanner && match[0][0] === '*' && !/[=:]/.test(text.slice(0, match.index));
      if (!isShow) return match;
    }
    return undefined;
  }

  end(): Sighting {
    const { lead, label, isList, reach } = this;
    const text = this.following.slice(0, reach).replace(DASHES, '-');
    const [tail] = text.slice(0, LONGEST_LABEL).split('\n', 1);
    const above = lead + label + tail;
    const refuse = (fault: string): never => refuseOutput(`${quote(above.trim())} ${fault}`);
    const match = this.firstNumberIn(text);
    if (match === undefined) refuseOutput(`no number follows ${quote(label)}`);
    const before = text.slice(0, match.index);
    const gaps = before.slice(-LONGEST_LABEL).split('\n');
    const [firstWord = ''] = withoutAsides(tail)
      .replace(/^[\s.=:]+/, '')
      .split(/\s/, 1);
    // ngspice repeats the whole command, numbers and all, before "failed!".
    const saysNone =
      /\sfailed!\s*$/.test(tail) ||
      (isGap(firstWord) && !/^(?:\*+|-+|err.*)$/i.test(firstWord)) ||
      /^[\s.=:]*error\W*$/i.test(tail) ||
      NO_VALUE.test(withoutAsides(gaps.join('\n')));
    if (saysNone) refuse('says that there is no value');

    const { 0: word, index: at } = match;
    const [rest] = text.slice(at + word.length, at + word.length + 500).split('\n', 1);
    const gap = gaps[gaps.length - 1];
    const isBesideIt = gaps.length === 1;
    const line = (isBesideIt ? lead + label : '') + gap + word + rest;
    const value = plainNumber(before, word, rest, isList);
    if (isBesideIt && !isBeside(label, gap, rest))
      refuse(`has no number of its own for ${quote(label)}. If it is another, give a pattern`);
    if (!isBesideIt && !isBelow(above, gaps.slice(1, -1), gap, line))
      refuse(
        `has no number, and ${quote(line.trim())} may be about something else. If not, give a pattern`,
      );
    if (!isBesideIt && !isList && isLaterColumn(lead, above, line))
      refuse('heads a table. Give "column" in place of "after"');

    const words = `${/[\p{L}_/]*$/u.exec(lead)?.[0]}${label}${withoutAsides(gaps.join(' '))}`;
    const seen = { line, matches: 1, label: words.match(/[\p{L}_]+/gu)?.join(' ') ?? '' };
    if (!isList) {
      const among = [...wordsOf(word + rest), ''].findIndex((each) => !isNumber(each));
      return { ...seen, value, unit: unitIn(rest), among };
    }
    // R begins each line with the place of its first number, in brackets.
    const isMark = text[at - 1] === '[' && text.startsWith('1] ', at);
    return { ...seen, value: leadingNumbers(text.slice(at - Number(isMark))) };
  }
}
