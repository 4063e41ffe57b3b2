import { meanOf, squareBetween, type Vector } from './algebra/vector';

const DOUBLE = 2e-16;
const SINGLE = 6e-8;
/** A value that happens to be round says nothing about how it was printed. */
const FEWEST_DIGITS = 4;

const single = new Float32Array(1);

function digitsOf(value: number): number {
  return Math.abs(value).toExponential().indexOf('e') - 1;
}

/**
 * The relative rounding error that the values show: few digits, as a simulator prints them, or
 * single precision. They should come from points that are not round themselves.
 */
export function grainOf(values: readonly number[]): number {
  let digits = FEWEST_DIGITS;
  let areSingle = true;
  for (const value of values) {
    single[0] = value;
    areSingle &&= single[0] === value;
    digits = Math.max(digits, digitsOf(value));
    if (digits > 13 && !areSingle) return DOUBLE;
  }
  let grain = 2;
  for (let i = 0; i < digits; i++) grain /= 10;
  return Math.max(grain, areSingle ? SINGLE : DOUBLE);
}

/** The standard deviation of lists of values, as a length. */
export function scatterOf(lists: readonly Vector[]): number {
  if (lists.length < 2) return 0;
  const mean = meanOf(lists);
  const squares = lists.reduce((total, list) => total + squareBetween(list, mean), 0);
  return Math.sqrt(squares / (lists.length - 1));
}
