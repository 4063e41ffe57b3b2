// What a result's message says of noise: that it was not allowed for, or that it leaves a limit in doubt.
import { entriesOf } from './adaptive/archive/archive';
import type { Verdict } from './adaptive/searches/surrogate/estimate';
import { constraintSpots } from './adaptive/searches/surrogate/noisy-limits';
import { objectiveSpots, SURE } from './adaptive/searches/surrogate/outlook';
import { pooledVariance, spotsOf, type Spot } from './adaptive/searches/surrogate/spots';
import { signed, type Machine } from './state';

/** A share of a reading's size, or of the range of all, that copying it by hand may lose. */
const ROUNDING = 1e-3;

/** The readings at the spot where they differ most, or none if they agree everywhere. */
function widestRepeat(spots: readonly Spot[]): number[] {
  const all = Float64Array.from(spots.flatMap(({ readings }) => readings)).sort();
  const range = all[all.length - 1] - all[0];
  const repeated = spots.filter(({ readings, mean }) =>
    readings.some(
      (reading) => Math.abs(reading - mean) > ROUNDING * Math.min(Math.abs(mean), range),
    ),
  );
  if (repeated.length === 0) return [];
  return repeated.reduce((a, b) => (pooledVariance([b]) > pooledVariance([a]) ? b : a)).readings;
}

/** A run without `noise` trusts every reading, so it says when repeated ones show that it should not. */
export function noiseHint(state: Machine): string[] {
  const { archive, options, spec } = state;
  if (options.noise) return [];
  const keys = archive.blocks.flatMap((block) => block.keys);
  if (new Set(keys).size === keys.length) return [];
  const spots = [...spotsOf(entriesOf(archive)).values()];
  const quantities = [
    ...(spec.objectives ?? [null]).map((objective, k) => ({
      name: objective?.name,
      readings: widestRepeat(objectiveSpots(state, spots, k)).map((each) => signed(state, each, k)),
    })),
    ...spec.constraints.map(({ name }, j) => ({
      name,
      readings: widestRepeat(constraintSpots(state, spots, j)),
    })),
  ];
  const varying = quantities.find(({ readings }) => readings.length > 0);
  if (varying === undefined) return [];
  const { name, readings } = varying;
  const [low, high] = [Math.min, Math.max].map((pick) =>
    Number(readings.reduce((a, b) => pick(a, b)).toPrecision(7)),
  );
  return [
    `Readings${name ? ` of "${name}"` : ''} at one point range from ${low} to ${high}, so the best one may be luck. If they vary by chance, set noise (--noise) in a new run that is given these points.`,
  ];
}

export function limitHint({ spec }: Machine, verdict: Verdict | null): string[] {
  if (verdict === null || verdict.chosen.chance >= SURE) return [];
  const { index, chance } = verdict.limits.reduce((a, b) => (b.chance < a.chance ? b : a));
  return [
    `No point is sure to keep the noisy limits: this one keeps "${spec.constraints[index].name}" with a chance of ${Math.floor(100 * chance)}%.`,
  ];
}
