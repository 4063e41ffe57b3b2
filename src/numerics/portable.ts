// Math.exp and Math.log differ between engines in their last bits. These use only exactly
// specified arithmetic, and are good to one unit in the last place.

/** ln 2 in two parts. The first has 32 bits, so its product with any exponent is exact. */
const LN2_HIGH = 2977044471 / 4294967296;
const LN2_LOW = 1.9082149292705877e-10;
const SMALLEST_NORMAL = 2.2250738585072014e-308;
const BIAS = 1023;

const bits = new DataView(new ArrayBuffer(8));

/** Every normal power of two, at its exponent plus `BIAS`. */
const POWERS = new Float64Array(2 * BIAS + 1);
POWERS[1] = SMALLEST_NORMAL;
for (let i = 2; i < POWERS.length; i++) POWERS[i] = 2 * POWERS[i - 1];

/** 1/13!, 1/12!, … 1/2!: the series of (eʳ − 1 − r) / r². */
const EXPONENTIAL_SERIES: number[] = [];
for (let n = 2, factorial = 2; n <= 13; factorial *= ++n) EXPONENTIAL_SERIES.unshift(1 / factorial);

/** 2/21, 2/19, … 2/3: the series of (2 artanh(s) − 2s) / s³, in s². */
const LOGARITHM_SERIES = Array.from({ length: 10 }, (_, i) => 2 / (21 - 2 * i));

function polynomial(coefficients: readonly number[], at: number): number {
  let sum = 0;
  for (let i = 0; i < coefficients.length; i++) sum = sum * at + coefficients[i];
  return sum;
}

export function exponential(x: number): number {
  if (!(x < 710)) return x + Infinity;
  if (x < -746) return 0;
  const doublings = Math.round(x / (LN2_HIGH + LN2_LOW));
  const high = x - doublings * LN2_HIGH;
  const low = doublings * LN2_LOW;
  const rest = high - low;
  const power = 1 + (high + (rest * rest * polynomial(EXPONENTIAL_SERIES, rest) - low));
  // In two halves, since the whole power of two may be no normal number.
  const half = doublings >> 1;
  return power * POWERS[BIAS + half] * POWERS[BIAS + doublings - half];
}

export function logarithm(x: number): number {
  if (!(x > 0)) return x === 0 ? -Infinity : NaN;
  if (x === Infinity) return x;
  const lift = x < SMALLEST_NORMAL ? 64 : 0;
  const normal = x * POWERS[BIAS + lift];
  bits.setFloat64(0, normal);
  const biased = bits.getUint16(0) >> 4;
  let doublings = biased - BIAS - lift;
  let mantissa = normal / POWERS[biased];
  if (mantissa * mantissa > 2) {
    mantissa /= 2;
    doublings++;
  }
  // ln(1 + e) = 2 artanh(s), arranged so that the exact terms lead and the rounded ones are small.
  const excess = mantissa - 1;
  const s = excess / (2 + excess);
  const halfSquare = (excess * excess) / 2;
  const tail = s * (halfSquare + s * s * polynomial(LOGARITHM_SERIES, s * s));
  return doublings * LN2_HIGH + (excess - (halfSquare - (tail + doublings * LN2_LOW)));
}
