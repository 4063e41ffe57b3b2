// A run without `noise` trusts every reading, so it says when repeated ones show that it should not.
import { entriesOf } from './adaptive/archive/archive';
import { pooledVariance, spotsOf } from './adaptive/searches/surrogate/spots';
import { signed, type Machine } from './state';

/** A share of a reading's size, or of the range of all, that copying it by hand may lose. */
const ROUNDING = 1e-3;

export function noiseHint(state: Machine): string[] {
  const { archive, options, spec } = state;
  if (options.noise || spec.objectives) return [];
  const keys = archive.blocks.flatMap((block) => block.keys);
  if (new Set(keys).size === keys.length) return [];
  const spots = [...spotsOf(entriesOf(archive)).values()];
  const all = Float64Array.from(spots.flatMap(({ readings }) => readings)).sort();
  const range = all[all.length - 1] - all[0];
  const repeated = spots.filter(({ readings, mean }) =>
    readings.some(
      (reading) => Math.abs(reading - mean) > ROUNDING * Math.min(Math.abs(mean), range),
    ),
  );
  if (repeated.length === 0) return [];
  const worst = repeated.reduce((a, b) => (pooledVariance([b]) > pooledVariance([a]) ? b : a));
  const sorted = worst.readings.map((reading) => signed(state, reading)).sort((a, b) => a - b);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]].map((each) =>
    Number(each.toPrecision(7)),
  );
  return [
    `Readings at one point range from ${low} to ${high}, so the best one may be luck. If they vary by chance, set noise (--noise) in a new run that is given these points.`,
  ];
}
