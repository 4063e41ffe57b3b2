// Whether a quantity is exact or read with noise. Nobody has to say: repeats show it.
import type { Belief } from './belief';
import type { Spot } from './spots';

/** Two runs of one simulator may differ in their last digits, as when threads sum in another order. */
export const SAME_WITHIN = 1e-9;
/** Readings with no more digits than this can agree by chance. */
const FEW_DIGITS = 4;
/** With this many points for each coordinate, noise of this variance is no misfit of a smooth model. */
const MANY_POINTS = 4;
const CLEAR_NOISE = 0.003;

export const isRepeated = ({ readings }: Spot): boolean => readings.length > 1;

/** What the repeats prove, or undefined if they prove nothing yet. */
export function repeatsAgree(spots: readonly Spot[]): boolean | undefined {
  const repeated = spots.filter(isRepeated);
  const varies = ({ readings, mean }: Spot): boolean =>
    readings.some((reading) => Math.abs(reading - mean) > SAME_WITHIN * Math.abs(mean));
  if (repeated.some(varies)) return false;
  // Readings at the end of a gauge's scale agree too, but always at one value.
  const values = [...new Set(repeated.map(({ readings }) => readings[0]))];
  const isLong = (value: number): boolean => Number(value.toPrecision(FEW_DIGITS)) !== value;
  return values.length > 1 || values.some(isLong) ? true : undefined;
}

export const hasManyPoints = (count: number, coordinates: number): boolean =>
  count >= MANY_POINTS * (coordinates + 1);

/** Where repeats prove nothing, many points may show scatter round the model. */
export function showsScatter({ spots, posterior: { kernel } }: Belief): boolean {
  return (
    hasManyPoints(spots.length, kernel.weights.length) &&
    kernel.noise + kernel.roughness > CLEAR_NOISE
  );
}
