// What the readings of one quantity say of its true value.
import { plausibleKernels } from '../../../../numerics/gaussian-process/fit';
import { misfitOf } from '../../../../numerics/gaussian-process/likelihood';
import { forecastAt, posteriorOf } from '../../../../numerics/gaussian-process/posterior';
import type { Posterior } from '../../../../numerics/gaussian-process/posterior';
import { logarithm } from '../../../../numerics/portable';
import type { Vector } from '../../../../numerics/algebra/vector';
import { fitModel, type Model } from './model';
import { encode, type Space } from './space';
import type { Spot } from './spots';
import { NO_WARP, type Warp } from './warps';

export type Noise = true | number | undefined;

export interface Belief extends Model {
  /** One for each point of the data, with this quantity's readings. */
  spots: readonly Spot[];
  /** A value in the model's terms and back, and the size of the model's 1. */
  scale(value: number): number;
  restore(value: number): number;
  unit: number;
  /** Models under each size that the noise may have, once they are needed. */
  plausible?: { posterior: Posterior; chance: number }[];
}

/** A true value as it is known, in a model's terms. */
export interface Expectation {
  mean: number;
  variance: number;
}

export interface Estimate {
  value: number;
  /** The standard error. */
  error: number;
}

/** The time of a fit grows with the cube of this. */
export const MOST_SPOTS = 120;

const square = (value: number): number => value * value;

const average = (values: Vector): number =>
  values.reduce((sum, value) => sum + value / values.length, 0);

/** The standard deviation round `mean`, with each group weighing the same. It cannot overflow. */
function spreadOf(groups: readonly Vector[], mean: number): number {
  const widest = groups.flat().reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0);
  const shares = groups.map((group) =>
    average(group.map((value) => square((value - mean) / widest))),
  );
  return widest && widest * Math.sqrt(average(shares));
}

/** Each spot needs a reading. */
export function believe(
  space: Space,
  spots: readonly Spot[],
  { to, from }: Warp,
  noise: Noise,
  earlier: Vector | null,
): Belief {
  const stated = noise === true ? 0 : (noise ?? 0);
  const groups = spots.map(({ readings, mean }) => (noise ? readings : [mean]).map(to));
  const values = groups.map(average);
  const mean = average(values);
  const unit = Math.max(spreadOf(groups, mean), stated) || Math.abs(mean) || 1;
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
  return {
    ...fitModel(space, data, noise === true ? null : square(stated / unit), earlier),
    spots,
    unit,
    scale: (value) => (to(value) - mean) / unit,
    restore: (value) => from(mean + unit * value),
  };
}

/** A warp helps a search, but it also bends a plain trend. So for a statement, the likelier model holds. */
export function believeLikelier(
  space: Space,
  spots: readonly Spot[],
  warp: Warp,
  noise: Noise,
): Belief {
  const readings = spots.flatMap((spot) => (noise ? spot.readings : [spot.mean]));
  const shrinking = readings.reduce((sum, value) => sum + warp.shrinking(value), 0);
  const warped = believe(space, spots, warp, noise, null);
  if (shrinking === 0) return warped;
  const plain = believe(space, spots, NO_WARP, noise, null);
  const misfit = ({ posterior, data, unit }: Belief): number =>
    (misfitOf(posterior.kernel, data)?.value ?? Infinity) + readings.length * logarithm(unit);
  return misfit(plain) < misfit(warped) + shrinking ? plain : warped;
}

/** The standard deviation of one reading. */
export const deviationOf = ({ unit, posterior }: Belief): number =>
  unit * Math.sqrt(posterior.kernel.noise);

export function quickly({ posterior }: Belief, point: Vector): Expectation {
  const { means, variance } = forecastAt(posterior, point);
  return { mean: means[0], variance };
}

/** A few readings say little of the noise, so this allows for each size that it may have. */
export function carefully(belief: Belief, point: Vector): Expectation {
  const { family, data, logs } = belief;
  const models = (belief.plausible ??= plausibleKernels(family, data, logs).map(
    ({ kernel, chance }) => ({ posterior: posteriorOf(kernel, data), chance }),
  ));
  const forecasts = models.map(({ posterior }) => forecastAt(posterior, point));
  const mean = forecasts.reduce((sum, { means }, k) => sum + models[k].chance * means[0], 0);
  const variance = forecasts.reduce(
    (sum, { means: [own], variance }, k) =>
      sum + models[k].chance * (variance + square(own - mean)),
    0,
  );
  return { mean, variance };
}

/** In the quantity's own units. Where values are drawn in, the error covers the longer side. */
export function estimateOf({ restore }: Belief, { mean, variance }: Expectation): Estimate {
  const [value, reach] = [restore(mean), 2 * Math.sqrt(variance)];
  const longer = Math.max(restore(mean + reach) - value, value - restore(mean - reach));
  return { value, error: longer / 2 };
}
