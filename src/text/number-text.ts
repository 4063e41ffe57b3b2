const DECIMAL = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([-+]?\d+)|(?<=\.\d{1,40})([-+]\d{3}))?$/i;
const INFINITE = /^([-+]?)\.?inf(?:inity)?$/i;
/** What typesetting and wide keyboards make of a minus sign. */
export const DASHES = /[\u2010-\u2013\u2212\ufe63\uff0d]/g;
const NOT_A_NUMBER = /^[-+]?\.?nan$/i;

/**
 * The number that the text spells, or undefined. Beside the usual forms it reads Fortran's
 * `1.5D+02` and `1.5-300`, YAML's `.inf`, `1_000` and a typographic minus.
 */
export function parseNumber(given: string): number | undefined {
  if (given.length > 1000) return undefined;
  const text = given
    .trim()
    .replace(DASHES, '-')
    .replace(/(?<=\d)_(?=\d{3})/g, '');
  const decimal = DECIMAL.exec(text);
  if (decimal) return Number(`${decimal[1]}e${decimal[2] ?? decimal[3] ?? 0}`);
  const infinite = INFINITE.exec(text);
  if (infinite) return infinite[1] === '-' ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(text) ? NaN : undefined;
}
