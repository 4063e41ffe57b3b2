// Numbers among a log's words.
import { EvopError, quote } from '../../problem/errors';
import { parseFortranNumber } from '../../text/number-text';

export function refuseOutput(detail: string): never {
  throw new EvopError('program', 'its output', detail);
}

/** A number as programs print it. Fortran drops the E before an exponent of three digits. */
export const NUMBER = String.raw`[-+−]?(?:(?:\d{1,400}(?:\.\d{0,400})?|\.\d{1,400})(?:[ed][-+−]?\d{1,4}|(?<=\.\d{1,40})[-+]\d{3}(?![\d.]))?|(?:nan|inf(?:inity)?)(?![\p{L}\d]))`;

/** The digits in `mm2`, `m^3` and `m**-2` are no numbers, but Fortran's asterisks stand for one. */
export const NUMBER_OR_STARS = new RegExp(
  String.raw`(?:(?=[-+−])(?<![\^]|\p{L}\*\*)|(?<![\p{L}\d_]|(?:\^|\p{L}\*\*)[-+−]?|\d\.)(?!(?<=\.)\.))${NUMBER}|\*{2,}(?<!\p{L}\*\*)`,
  'giu',
);

/** As in SPICE's `1.5k` and `4k7`. `m`, `K` and `T` are left out, since they are more often units. */
const MULTIPLIER = /^(?:[Mm][Ee][Gg]|[kMGuµμnpf])\d*(?![\p{L}\d/])/u;

/** A dash that may be a sign or a separator. A row of them is a rule. */
const LOOSE_DASH = /(?<![-—\p{L}\d])-[^\S\n]+$|(?<![-—])—[^\S\n]*$/u;
/** A power of ten that stands apart: `1.5 E-03`, `1.5e- 3`, `1.5×10^3`. */
const LOOSE_EXPONENT = /^(?: ?[eE] ?[-+] ?\d+| ?E \d\d\b|[ ]?[x×*·] ?10(?:\^|\*\*|[-⁻⁰¹²³⁴-⁹])\S*)/;
/** The rest of `1 234.5` or `1'234.5`. */
const GROUP = /^[ \u00a0\u2009\u202f'’_]\d{3}(?!\d)[\d.]*/;

/** All that is known to leave the digits before it a whole number, and the right one. */
const NUMBER_ENDS = new RegExp(
  `^(?:${[
    String.raw`$|[\s,;()[\]{}|"'<>\\&=!…±@\x60\0、。，；]|\+\/?-`,
    // Punctuation, unless it joins on more: 1.#IND, 1:23.5, 2*7.5, 1/3.
    String.raw`\.+(?![\d#])|[:/_]+(?![-+]?[\d.])|(?:\*+|-+)(?![-+]?[\d.*])`,
    // A unit, but no exponent that is cut short or strangely spelt, and no 1m23s.
    String.raw`(?![EeDdQq](?![\p{L}/])|[ij](?!\p{L}))[\p{L}%‰\p{Sc}\p{So}]+(?:[234]|-\d)?(?![\p{L}\d+]|\.\d|-\d)`,
  ].join('|')})`,
  'u',
);
/** The next of Fortran's fields, whose sign has taken the last space. */
const NEXT_FIELD = /^-\d*\.\d+(?:[ED][-+]?\d+)?(?![\p{L}\d])/u;

/** The value of `word`, which stands between these texts. Refuses one that may be misread. */
export function plainNumber(before: string, word: string, rest: string, isList = false): number {
  if (word.startsWith('*'))
    refuseOutput(`${quote(word)} stands there, as for a number too wide for its field`);
  const refuse = (more: string, fault: string): never =>
    refuseOutput(`${quote(word + more)} ${fault}`);
  const [dash] = LOOSE_DASH.exec(before.slice(-40)) ?? [];
  if (dash) {
    const fix = 'Print the sign next to the digits, or end "after" with the dash if it is none';
    refuseOutput(`${quote(dash + word)} may or may not be negative. ${fix}`);
  }
  const following = rest.slice(0, 40);
  const mayBeGrouped = /^[-+]?[1-9]\d{0,2}$/.test(word) && !(isList && following[0] === ' ');
  const [piece] =
    LOOSE_EXPONENT.exec(following) ?? (mayBeGrouped ? GROUP.exec(following) : null) ?? [];
  if (piece)
    refuse(piece, 'may be one number. Print it in one piece, or give a pattern if these are two');
  const [multiplier] = MULTIPLIER.exec(following) ?? [];
  if (multiplier) {
    const fix = 'Print it with an exponent, or give a pattern if that is a unit';
    refuse(multiplier, `seems to end in a multiplier. ${fix}`);
  }
  const hasPoint = /\.|e/i.test(word);
  const [decimals] = /^[.,]\d[\d.,]{0,30}/.exec(following) ?? [];
  if (decimals && !(decimals[0] === ',' && (before.endsWith(',') || hasPoint)))
    refuse(
      decimals,
      'is not one plain number. Print a decimal point and no comma, or give a pattern',
    );
  const isField = /\.\d\d/.test(word) && NEXT_FIELD.test(following);
  if (!NUMBER_ENDS.test(following) && !isField)
    refuse(following.split(/\s/, 1)[0], 'is not one plain number. Print one, or give a pattern');
  return parseFortranNumber(word) as number;
}

/** The word after a number, which may be its unit. */
export const unitIn = (rest: string): string | undefined =>
  /^ ?(\p{L}{1,8})(?!\p{L})/u.exec(rest)?.[1];

export const isNumber = (word: string): boolean => parseFortranNumber(word) !== undefined;

/** The words of a line of values, without the brackets and marks that languages print round them. */
export function wordsOf(line: string): string[] {
  return line
    .replace(/^\s*\[\d+\] +(?=\S)/, '')
    .replace(/\b(?:np\.\w+|array|tensor)\(|[[\]()]/g, ' ')
    .split(/[\s,;]+/)
    .filter((word) => word !== '');
}
