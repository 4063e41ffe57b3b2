// The values of a variable with a `step`. They are computed, since there may be too many to list.

export interface Steps {
  min: number;
  max: number;
  step: number;
}

export interface Grid {
  count: number;
  at(index: number): number;
}

/** Decimals of up to this many digits survive a double. */
const DIGITS = 15;
/** The largest power of ten that a double holds exactly. */
const EXACT_POWER = 22;

/** The digits after the point, when the number is written out in full. */
function decimalsOf(value: number): number {
  const [mantissa, exponent] = Math.abs(value).toExponential().split('e');
  return value === 0 ? -Infinity : mantissa.replace('.', '').length - 1 - Number(exponent);
}

/** min + k·step. Where both are short decimals, the sum is taken in whole units of their last digit. */
function counting({ min, max, step }: Steps): Grid['at'] {
  const decimals = Math.max(decimalsOf(min), decimalsOf(step));
  const inUnits = (value: number): number => {
    const [mantissa, exponent] = value.toExponential().split('e');
    return Number(`${mantissa}e${Number(exponent) + decimals}`);
  };
  const [first, stride] = [inUnits(min), inUnits(step)];
  if (Math.max(Math.abs(first), Math.abs(inUnits(max))) >= Number(`1e${DIGITS}`)) {
    return (index) => min + index * step;
  }
  if (Math.abs(decimals) > EXACT_POWER) {
    return (index) => Number(`${first + index * stride}e${-decimals}`);
  }
  const unit = Number(`1e${Math.abs(decimals)}`);
  return decimals < 0
    ? (index) => (first + index * stride) * unit
    : (index) => (first + index * stride) / unit;
}

function createGrid(steps: Steps): Grid {
  const { min, max, step } = steps;
  const at = counting(steps);
  // A step such as (max − min) / 7 is meant to reach max, though rounding may carry it past.
  const isWhole = Number.isInteger(min) && Number.isInteger(step);
  const slack = isWhole ? 0 : 2 * Number.EPSILON * Math.max(Math.abs(min), Math.abs(max));
  let last = Math.round((max - min) / step);
  if (at(last) > max + slack) last--;
  return { count: last + 1, at: (index) => Math.min(at(index), max) + 0 };
}

const grids = new WeakMap<Steps, Grid>();

/** The grid of a checked variable, worked out once. */
export function gridOf(steps: Steps): Grid {
  let grid = grids.get(steps);
  if (grid === undefined) grids.set(steps, (grid = createGrid(steps)));
  return grid;
}
