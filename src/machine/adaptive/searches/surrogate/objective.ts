// What the readings say of the objective, and which spot is most likely best.
import { forecastAt, type Forecast } from '../../../../numerics/gaussian-process/posterior';
import { exponential, logarithm } from '../../../../numerics/portable';
import type { Vector } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { fitModel, type Model } from './model';
import { encode, type Space } from './space';
import { chooseSpots, isEligible, pooledVariance, type Spot } from './spots';

export type Noise = true | number | undefined;

export interface Rated {
  spot: Spot;
  forecast: Forecast;
}

export interface Belief extends Model {
  /** The modelled spots that could be the result, the most promising first. */
  ranked: Rated[];
  /** A value of the model's as the objective's, and the size of the model's 1. */
  restore(value: number): number;
  unit: number;
}

/** The time of a fit grows with the cube of this. */
export const MOST_SPOTS = 120;
const HUGE = 1e300;
/** The share of the values that is left as it is. */
const KNEE = 0.7;

const square = (value: number): number => value * value;

const average = (values: Vector): number =>
  values.reduce((sum, value) => sum + value / values.length, 0);

/**
 * Leaves the better values as they are, and draws in those far above them. A few terrible values
 * would otherwise flatten all the rest.
 */
function compression(
  spots: readonly Spot[],
  deviation: number,
): Record<'to' | 'from', (value: number) => number> {
  const sorted = Float64Array.from(spots, ({ mean }) => clamp(mean, -HUGE, HUGE)).sort();
  const at = (share: number): number => sorted[Math.ceil(share * (sorted.length - 1))];
  // The likely result must stay below the knee, or its estimate's error would be drawn in too.
  const eligible = spots.filter(isEligible).map(({ mean }) => clamp(mean, -HUGE, HUGE));
  const leader = eligible.length > 0 ? Math.min(...eligible) : at(0);
  const clear = deviation && leader - at(0) + Math.max(8 * deviation, 1e-9 * Math.abs(leader));
  const rise = Math.max(at(KNEE) - at(0), clear) || at(1) - at(0) || HUGE;
  const knee = at(0) + rise;
  return {
    to: (value) =>
      value <= knee
        ? Math.max(value, -HUGE)
        : knee + rise * logarithm(1 + Math.min(HUGE, (value - knee) / rise)),
    from: (value) =>
      value <= knee ? value : knee + rise * (exponential((value - knee) / rise) - 1),
  };
}

/** The standard deviation round `mean`, with each group weighing the same. It cannot overflow. */
function spreadOf(groups: readonly Vector[], mean: number): number {
  const widest = groups.flat().reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0);
  const shares = groups.map((group) =>
    average(group.map((value) => square((value - mean) / widest))),
  );
  return widest && widest * Math.sqrt(average(shares));
}

/** Null while no spot has a reading. */
export function believe(
  space: Space,
  all: readonly Spot[],
  centre: Vector,
  noise: Noise,
  earlier: Vector | null,
): Belief | null {
  const measured = all.filter(({ readings }) => readings.length > 0);
  if (measured.length === 0) return null;
  const spots = chooseSpots(space, measured, centre, MOST_SPOTS);
  const deviation = noise === true ? Math.sqrt(pooledVariance(spots)) : (noise ?? 0);
  const { to, from } = compression(spots, Math.min(deviation, HUGE));
  const groups = spots.map(({ readings, mean }) => (noise ? readings : [mean]).map(to));
  const values = groups.map(average);
  const mean = average(values);
  const unit =
    Math.max(spreadOf(groups, mean), noise === true ? 0 : deviation) || Math.abs(mean) || 1;
  const data = {
    points: spots.map(({ x }) => encode(space, x)),
    counts: groups.map(({ length }) => length),
    columns: [values.map((value) => (value - mean) / unit)],
    scatter: groups.reduce(
      (sum, group, k) =>
        group.reduce((own, value) => own + square((value - values[k]) / unit), sum),
      0,
    ),
  };
  const model = fitModel(space, data, noise === true ? null : square(deviation / unit), earlier);
  const ranked = spots
    .flatMap((spot, k) =>
      isEligible(spot) ? [{ spot, forecast: forecastAt(model.posterior, data.points[k]) }] : [],
    )
    .sort((a, b) => a.forecast.means[0] - b.forecast.means[0]);
  return { ...model, ranked, unit, restore: (value) => from(mean + unit * value) };
}
