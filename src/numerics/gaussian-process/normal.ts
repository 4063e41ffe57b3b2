// The normal distribution, in logarithms, so that far tails can still be told apart.
import { exponential, logarithm } from '../portable';

const LOG_ROOT_TWO_PI = 0.9189385332046728;
const logDensity = (z: number): number => (-z * z) / 2 - LOG_ROOT_TWO_PI;

/** From here on the continued fraction converges fast, and up to here the series does. */
const TAIL = 2.5;

/** (Φ(z) − ½) / φ(z) */
function series(z: number): number {
  let [sum, term] = [z, z];
  for (let n = 3; n < 50; n += 2) sum += term *= (z * z) / n;
  return sum;
}

/** The r for which Φ(−t) = φ(t) / (t + r). */
function fraction(t: number): number {
  let rest = 0;
  for (let n = 24; n >= 1; n--) rest = n / (t + rest);
  return rest;
}

/** ln Φ(z): of the chance that a standard normal draw is below z. */
export function logChance(z: number): number {
  if (z < -TAIL) return logDensity(z) - logarithm(fraction(-z) - z);
  const density = exponential(logDensity(z));
  return logarithm(z > TAIL ? 1 - density / (z + fraction(z)) : 0.5 + density * series(z));
}

/** ln(φ(z) + z Φ(z)): of how far a standard normal draw falls short of z, on average. */
export function logShortfall(z: number): number {
  if (z >= -TAIL) return logarithm(exponential(logDensity(z)) + z * exponential(logChance(z)));
  const rest = fraction(-z);
  return logDensity(z) + logarithm(rest / (rest - z));
}
