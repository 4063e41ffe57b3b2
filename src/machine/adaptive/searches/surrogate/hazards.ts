// The chance that a point keeps the constraints and can be evaluated.
import { logChance } from '../../../../numerics/gaussian-process/normal';
import { forecastAt } from '../../../../numerics/gaussian-process/posterior';
import { logarithm } from '../../../../numerics/portable';
import { median, type Vector } from '../../../../numerics/algebra/vector';
import { probeOf, sidesHit, sidesOf, UNLIMITED } from '../../local/probe';
import { fitModel } from './model';
import { encode, type Space } from './space';
import { chooseSpots, type Spot } from './spots';

export interface Hazard {
  logs: number[];
  /** The logarithm of the chance of escaping it. */
  escape(point: Vector): number;
}

const MOST_SPOTS = 70;
const MOST_SIDES = 12;
/** An equality's band is taken to be this wide, in the margin's spread. Seeking does the rest. */
const NARROWEST = 0.05;

/** Margins must stay above `floors`. They share one kernel, so many cost little more than one. */
function hazardOf(
  space: Space,
  spots: readonly Spot[],
  margins: readonly Vector[],
  floors: Vector,
  earlier: Vector | null,
): Hazard {
  const means = margins.map((column) => column.reduce((sum, value) => sum + value) / spots.length);
  const data = {
    points: spots.map(({ x }) => encode(space, x)),
    counts: spots.map(() => 1),
    columns: margins.map((column, j) => column.map((value) => value - means[j])),
    scatter: 0,
  };
  const { posterior, logs } = fitModel(space, data, 0, earlier);
  const escape = (point: Vector): number => {
    const forecast = forecastAt(posterior, point);
    const deviation = Math.sqrt(forecast.variance);
    return forecast.means.reduce(
      (sum, margin, j) => sum + logChance((margin + means[j] - floors[j]) / deviation),
      0,
    );
  };
  return { logs, escape };
}

/** Linear near the limit, and logarithmic far from it. */
function softened(margin: number): number {
  const size = Math.min(Math.abs(margin), 1e300);
  return Math.sign(margin) * (size <= 3 ? size : 3 + 3 * logarithm(size / 3));
}

/** The limits that have been broken or hit, but for those of `noisy` constraints. Null if none has. */
export function limitHazard(
  space: Space,
  all: readonly Spot[],
  centre: Vector,
  earlier: Vector | null,
  noisy: readonly number[],
): Hazard | null {
  const { constraints, movingBounds } = space.spec;
  if (constraints.length === 0 && !movingBounds) return null;
  const checked = all.filter(({ outcome }) => outcome.measures.length === constraints.length);
  const spots = chooseSpots(space, checked, centre, MOST_SPOTS);
  const probes = spots.map(({ outcome }) => probeOf(space, outcome, null));
  const breaches = new Map<number, number>();
  for (const probe of probes) {
    for (const side of sidesOf(space, probe, sidesHit(space, probe)))
      if (probe.margins[side] <= 0 && !noisy.includes(side >> 1))
        breaches.set(side, (breaches.get(side) ?? 0) + 1);
  }
  const sides = [...breaches].sort((a, b) => b[1] - a[1]).slice(0, MOST_SIDES);
  if (sides.length === 0) return null;
  const floors: number[] = [];
  const margins = sides.map(([side]) => {
    const sizes = probes.map(({ margins }) => Math.abs(margins[side]));
    const limited = sizes.filter((size) => size > 0 && size < UNLIMITED).sort((a, b) => a - b);
    const scale = limited[Math.floor(0.8 * limited.length)] ?? 1;
    const band = median(probes.map(({ margins }) => margins[side] + margins[side ^ 1]));
    floors.push(Math.min(0, band / scale - NARROWEST) / 2);
    return probes.map(({ margins }) =>
      margins[side] < UNLIMITED ? softened(margins[side] / scale) : 1,
    );
  });
  return hazardOf(space, spots, margins, floors, earlier);
}

export const hasFailed = ({ outcome }: Spot): boolean => outcome.verdict === 'failed';

/** Null while nothing has failed. */
export function failureHazard(
  space: Space,
  all: readonly Spot[],
  centre: Vector,
  earlier: Vector | null,
): Hazard | null {
  if (!all.some(hasFailed)) return null;
  const tried = all.filter((spot) => hasFailed(spot) || spot.readings.length > 0);
  const spots = chooseSpots(space, tried, centre, MOST_SPOTS);
  return hazardOf(space, spots, [spots.map((spot) => (hasFailed(spot) ? -1 : 1))], [0], earlier);
}
