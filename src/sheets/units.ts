// Tells units from other words, and one unit from another. Nothing is ever converted.
import { quote } from '../problem/errors';

const METRIC = /^(?:[GMkhdcmμunp]?(?:mol|bar|Pa|Hz|Wh|Nm|eV|cal|[gmsLlMAVWJNKSFHTΩ])|°?[CF]|h)$/;
const OTHER =
  /^(?:mins?|minutes?|secs?|seconds?|hrs?|hours?|d|days?|deg(?:rees?)?[CF]?|kelvin|celsius|fahrenheit|rad|rpm|pp[mb]|psi|atm|torr|in|ft|lbs?|oz|t|wt|vol|eq|equiv|dB|USD|EUR|GBP|CHF|JPY)$/i;
const SPREAD =
  /^(?:±.*|\+\/?-.*|σ|r?s\.? ?d\.?|s\.?e\.?m?\.?|cv|st(?:d|and).*|err(?:or)?|var(?:iance)?|uncertainty)$/i;

export const unbracketed = (text: string): string => text.replace(/^[[(](.*)[\])]$/s, '$1').trim();

const tidy = (unit: string): string =>
  unit
    .replaceAll('º', '°')
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();

/** Whether the text is made of common units, in their proper letter case. */
export function isKnownUnit(text: string): boolean {
  const unit = tidy(text);
  if (unit.length > 30 || !/^[\p{L}%‰°\p{Sc}]|^1\//u.test(unit)) return false;
  return (unit.match(/\p{L}+/gu) ?? []).every((word) => METRIC.test(word) || OTHER.test(word));
}

/** `cost (SD)` is not the cost in some unit. */
export const isSpread = (text: string): boolean => SPREAD.test(tidy(text));

const bare = (unit: string): string =>
  tidy(unit)
    .replace(/°|^deg(?:rees?)?(?= ?[CF]$)|[\s^]/gi, '')
    .replace(/(?<=^|[^\p{L}]|[dcmμunp])l(?!\p{L})/gu, 'L');

/** Letter case matters where it tells one unit from another: MPa from mPa, or mM from mm. */
export function isSameUnit(one: string, other: string): boolean {
  const [a, b] = [bare(one), bare(other)];
  if (a === b) return true;
  if (a.toLowerCase() !== b.toLowerCase()) return false;
  const isMega = (unit: string): boolean => /^M[A-ZΩ]/.test(unit);
  if (isMega(a) !== isMega(b)) return false;
  // A heading in capitals has TIME (S) for seconds, and nobody means siemens.
  const [ours, theirs] = [a, b].map((unit) => unit.match(/\p{L}+/gu) ?? []);
  return ours.every(
    (word, k) =>
      word === theirs[k] || /^[^m]$/i.test(word) || !(METRIC.test(word) && METRIC.test(theirs[k])),
  );
}

export const otherUnit = (found: string, name: string, unit: string): string =>
  `is in ${quote(found)}, and the problem has ${quote(name)} in ${quote(unit)}. Convert the column, or spell the unit alike.`;
