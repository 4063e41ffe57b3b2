// Numbers among a log's words.
import { EvopError, quote } from '../../problem/errors';
import { DASHES, parseFortranNumber } from '../../text/number-text';

export function refuseOutput(detail: string): never {
  throw new EvopError('program', 'its output', detail);
}

/** A number as programs print it. Fortran drops the E before an exponent of three digits. */
export const NUMBER = String.raw`[-+−]?(?:(?:\d{1,400}(?:\.\d{0,400})?|\.\d{1,400})(?:[ed][-+−]?\d{1,4}|(?<=\.\d{1,40})[-+]\d{3}(?![\d.]))?|(?:nan|inf(?:inity)?)(?![\p{L}\d]))`;

/** The digits in `mm2`, `m^3` and `m**-2` are no numbers, but Fortran's asterisks stand for one. */
const FIRST_NUMBER = new RegExp(
  String.raw`(?:(?=[-+−])(?<![\^]|\p{L}\*\*)|(?<![\p{L}\d_]|(?:\^|\p{L}\*\*)[-+−]?|\d\.)(?!(?<=\.)\.))${NUMBER}|\*{2,}(?<!\p{L}\*\*)`,
  'giu',
);

/** As in SPICE's `1.5k` and `4k7`. `m`, `K` and `T` are left out, since they are more often units. */
const MULTIPLIER = /^(?:[Mm][Ee][Gg]|[kMGuµμnpf])\d*(?![\p{L}\d/])/u;

/** A dash that may be a sign or a separator. A row of them is a rule. */
const LOOSE_DASH = /(?<![-—\p{L}\d])-[^\S\n]+$|(?<![-—])—[^\S\n]*$/u;
/** A power of ten that stands apart: `1.5 E-03`, `1.5e- 3`, `1.5×10^3`. */
const LOOSE_EXPONENT = /^(?: ?[eE] ?[-+] ?\d+|[ ]?[x×*·] ?10(?:\^|\*\*|[-⁻⁰¹²³⁴-⁹])\S*)/;
/** The rest of `1 234.5` or `1'234.5`. */
const GROUP = /^[ \u00a0\u2009\u202f'’_]\d{3}(?!\d)[\d.]*/;

function refuseBrokenUp(before: string, word: string, following: string, isList: boolean): void {
  const [dash] = LOOSE_DASH.exec(before) ?? [];
  if (dash) {
    const fix = 'Print the sign next to the digits, or end "after" with the dash if it is none';
    refuseOutput(`${quote(dash + word)} may or may not be negative. ${fix}`);
  }
  const mayBeGrouped = /^[-+]?[1-9]\d{0,2}$/.test(word) && !(isList && following[0] === ' ');
  const [rest] =
    LOOSE_EXPONENT.exec(following) ?? (mayBeGrouped ? GROUP.exec(following) : null) ?? [];
  if (rest) {
    const fix = 'Print it in one piece, or give a pattern if these are two';
    refuseOutput(`${quote(word + rest)} may be one number. ${fix}`);
  }
}

/** The first number in the text and where it begins, or null. Refuses one that may be misread. */
export function firstNumber(
  printed: string,
  isBanner = false,
  beginsList = false,
): { value: number; at: number } | null {
  const text = printed.replace(DASHES, '-');
  for (const { 0: word, index: at } of text.matchAll(FIRST_NUMBER)) {
    if (word.startsWith('*')) {
      if (isBanner && !/[=:]/.test(text.slice(0, at))) continue;
      refuseOutput(`${quote(word)} stands there, as for a number too wide for its field`);
    }
    const following = text.slice(at + word.length, at + word.length + 40);
    refuseBrokenUp(text.slice(Math.max(0, at - 40), at), word, following, beginsList);
    const [multiplier] = MULTIPLIER.exec(following) ?? [];
    if (multiplier) {
      const fix = 'Print it with an exponent, or give a pattern if that is a unit';
      refuseOutput(`${quote(word + multiplier)} seems to end in a multiplier. ${fix}`);
    }
    const rest = /^[.,]\d[\d.,]{0,30}/.exec(following);
    const isList = rest?.[0][0] === ',' && (text[at - 1] === ',' || /\.|e/i.test(word));
    if (rest && !isList) {
      const fix = 'Print a decimal point and no comma, or give a pattern';
      refuseOutput(`${quote(word + rest[0])} is not one plain number. ${fix}`);
    }
    return { value: parseFortranNumber(word) as number, at };
  }
  return null;
}

/** The words of a line of values, without the brackets and marks that languages print round them. */
export function wordsOf(line: string): string[] {
  return line
    .replace(/^\s*\[\d+\] +(?=\S)/, '')
    .replace(/\b(?:np\.\w+|array|tensor)\(|[[\]()]/g, ' ')
    .split(/[\s,;]+/)
    .filter((word) => word !== '');
}

/** The numbers that the text begins with, on any number of lines. */
export function leadingNumbers(text: string): number[] {
  const numbers: number[] = [];
  for (const line of text.split('\n')) {
    const words = wordsOf(line);
    const values = words.map(parseFortranNumber);
    const end = values.indexOf(undefined);
    // Numbers that have run together, or asterisks in place of one, must not pass for the list's end.
    if (
      end >= 0 &&
      words.every((word) => /^[-+\d.*][-+\d.*ed]*$/i.test(word)) &&
      /[\d*]/.test(line)
    )
      refuseOutput(`${quote(words[end])} in the list is not a number`);
    // A line such as "12 iterations" is no part of the list.
    if (end >= 0 && numbers.length > 0) break;
    for (const value of end < 0 ? values : values.slice(0, end)) numbers.push(value as number);
    if (end >= 0 || (numbers.length > 0 && (words.length === 0 || /\]\s*$/.test(line)))) break;
  }
  return numbers;
}
