// A list of numbers, on any number of lines. A gap in it must not pass for its end.
import { quote } from '../../problem/errors';
import { parseFortranNumber } from '../../text/number-text';
import { isNumber, refuseOutput, wordsOf } from './numbers';
import { isGap } from './wording';

const HEADING = /^(?:res|rms|norm|sum|total|cost|chi|iter|time|value|done|end)|[:=]$/i;
const DATE_OR_TIME = /^\d+(?:[-:]\d+){2}/;

/** Whether a line is a row of numbers with something else in it, unlike "12 iterations". */
export function isBrokenRow(words: readonly string[]): boolean {
  const others = words.filter((word) => !isNumber(word));
  const isSpoilt = (word: string): boolean => isGap(word) || /^[-+.]*\d\S*[\d#.e+-]$/i.test(word);
  if (others.length === 0 || DATE_OR_TIME.test(words[0])) return false;
  return others.every(isSpoilt) || (isNumber(words[0]) && words.length > 2 * others.length);
}

/** Whether a word that stands alone between two rows is in a number's place, and not a heading. */
export const isStray = (words: readonly string[]): boolean =>
  words.length === 1 && !HEADING.test(words[0]);

export function refuseRow(line: string): never {
  const word = wordsOf(line).find((each) => !isNumber(each));
  refuseOutput(`${quote(word)} in the row ${quote(line.trim())} is not a number`);
}

/** The numbers that the text begins with. */
export function leadingNumbers(text: string): number[] {
  const numbers: number[] = [];
  const lines = text.split('\n');
  for (const [i, line] of lines.entries()) {
    // A closing bracket ends the list, unless another row follows. R's [1] begins a row.
    const closing = line.search(/(?<!^\s*\[\d+(?=\] +\S))\](?![\],\s]*\[|,\s*$)|\}/);
    const words = wordsOf(
      closing < 0 ? line.replace(/ \((?=\d* ?\p{L}).*/u, '') : line.slice(0, closing),
    );
    const end = words.findIndex((word) => !isNumber(word));
    if (end >= 0 && i > 0) {
      const next = wordsOf(lines[i + 1] ?? '');
      const isInside = isStray(words) && next.length > 0 && next.every(isNumber);
      const isRule = /^\s*(?:-{3,}|\*{20,})\s*$/.test(line);
      if (!isRule && (isBrokenRow(words) || isInside)) refuseRow(line);
      break;
    }
    // On the first line, a unit or another label may follow.
    const isEnd = /^\p{L}/u.test(words[end] ?? '') && !isGap(words[end]);
    const goesOn = isNumber(words[end + 1] ?? '') && !/[:=]$/.test(words[end] ?? '');
    if (end >= 0 && (!isEnd || goesOn) && !/^[#|%]$/.test(words[end])) refuseRow(line);
    for (const word of end < 0 ? words : words.slice(0, end))
      numbers.push(parseFortranNumber(word) as number);
    if (end >= 0 || closing >= 0 || words.length === 0) break;
  }
  return numbers;
}
