import { quote } from '../problem/errors';

const DECIMAL = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([-+]?\d+))?$/i;
const INFINITE = /^([-+]?)\.?inf(?:inity)?$/i;
/** What typesetting and wide keyboards make of a minus sign. */
export const DASHES = /[\u2010-\u2013\u2212\ufe63\uff0d]/g;
const NOT_A_NUMBER = /^[-+]?\.?nan$/i;
/** Fortran drops the letter to make room for a third digit. */
const BARE_EXPONENT = /(?<=\.\d{1,40})(?=[-+]\d{3}$)/;
/** One mark before three digits, which may set off either thousands or decimals. */
export const DOUBTFUL = /^[-+]?[1-9]\d{0,2}([.,])\d{3}$/;

/**
 * The number that the text spells, or undefined. Beside the usual forms it reads `1.5D+02`, YAML's
 * `.inf`, `1_000` and a typographic minus.
 */
export function parseNumber(given: string): number | undefined {
  if (given.length > 1000) return undefined;
  const text = given
    .trim()
    .replace(DASHES, '-')
    .replace(/(?<=\d)_(?=\d{3})/g, '');
  const decimal = DECIMAL.exec(text);
  if (decimal) return Number(`${decimal[1]}e${decimal[2] ?? 0}`);
  const infinite = INFINITE.exec(text);
  if (infinite) return infinite[1] === '-' ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(text) ? NaN : undefined;
}

/** Also reads `1.5-300`. That is for programs' output only: from a person, `99.5-100` is a range. */
export function parseFortranNumber(given: string): number | undefined {
  return (
    parseNumber(given) ?? parseNumber(given.trim().replace(DASHES, '-').replace(BARE_EXPONENT, 'e'))
  );
}

/** East Asian keyboards type wide forms of ASCII. NFKC would also make 102 of 10². */
export const narrowed = (text: string): string =>
  text.replace(/[！-～]/g, (wide) => wide.normalize('NFKC'));

/** A finite number as a person types it, with a decimal point or comma. Or else the reason and the fix. */
export function parseTyped(given: string): number | string {
  const text = narrowed(given).trim().replace(DASHES, '-');
  const [small, large] = [text.replace(',', '.'), text.replace(',', '')];
  if (DOUBTFUL.exec(text)?.[1] === ',')
    return `${quote(given)} could be ${small} or ${large}. Write the one that you mean.`;
  const value = parseNumber(small);
  if (value !== undefined && Number.isFinite(value)) return value;
  return `${quote(given)} is not a finite number. Write one number, such as 1234.5, with no unit.`;
}
