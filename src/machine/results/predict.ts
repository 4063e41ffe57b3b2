// What the surrogate expects of each result at any point.
import { sameVector, squareBetween, type Vector } from '../../numerics/algebra/vector';
import { OBJECTIVE } from '../../problem/outputs';
import { carefully, estimateOf, type Belief } from '../adaptive/searches/surrogate/belief';
import { fairOutlook, spotsIn } from '../adaptive/searches/surrogate/estimate';
import { isRepeated, repeatsAgree } from '../adaptive/searches/surrogate/exactness';
import { constraintBelief, constraintSpots } from '../adaptive/searches/surrogate/noisy-limits';
import { withIdleAtStart } from '../../problem/variables/domain';
import { encode, spaceOf, type Space } from '../adaptive/searches/surrogate/space';
import type { Spot } from '../adaptive/searches/surrogate/spots';
import { signed, type Machine } from '../state';

export interface Prediction {
  /** The likely true value, and its standard error. One reading scatters more, by the noise. */
  value: number;
  error: number;
  /** The point is far from the trials, so both are a guess. */
  far?: true;
}

/** The model of one result. */
export interface Predictor {
  name: string;
  belief: Belief;
  isExact: boolean;
  /** Turns the model's minimized value into the user's. */
  signed(value: number): number;
  at(x: Vector): Prediction;
}

/** A model needs this many readings, at two points or more. */
export const FEWEST_READINGS = 3;
/** A point is far if it is this share of a range beyond the trials, or its error this share of their spread. */
const FAR_BEYOND = 0.1;
const FAR_ERROR = 0.5;

function isBeyond({ data, family }: Belief, point: Vector): boolean {
  return point.some((value, axis) => {
    const tried = data.points.map((other) => other[axis]);
    if (axis >= family.ordered) return !tried.includes(value);
    return value < Math.min(...tried) - FAR_BEYOND || value > Math.max(...tried) + FAR_BEYOND;
  });
}

/** Exact trials that lie nearer than this share of the ranges count as one. */
const CLOSEST = 0.02;
const MOST_APART = 500;

/** A local search ends in a heap of near copies, which would make the rest look like outliers. */
function apart(state: Machine, spots: readonly Spot[], around: Vector): Spot[] {
  const space = spaceOf(state, around);
  const centre = encode(space, around);
  const placed = spots.map((spot) => {
    const point = encode(space, spot.x);
    return { spot, point, distance: squareBetween(point, centre) };
  });
  const kept: typeof placed = [];
  for (const each of placed.sort((a, b) => a.distance - b.distance)) {
    const isCopy = ({ spot, point }: typeof each): boolean =>
      spot.readings.length >= each.spot.readings.length &&
      squareBetween(point, each.point) < CLOSEST * CLOSEST;
    if (kept.length < MOST_APART && !kept.some(isCopy)) kept.push(each);
  }
  return kept.map(({ spot }) => spot);
}

function predictorOf(space: Space, parts: Omit<Predictor, 'at'>): Predictor[] {
  const { belief, isExact } = parts;
  const readings = belief.spots.reduce((sum, spot) => sum + spot.readings.length, 0);
  if (belief.spots.length < 2 || readings < FEWEST_READINGS) return [];
  const at = (x: Vector): Prediction => {
    const known = isExact ? belief.spots.find((spot) => sameVector(spot.x, x)) : undefined;
    if (known) return { value: parts.signed(known.mean), error: 0 };
    const point = encode(space, withIdleAtStart(space.spec.variables, x.slice()));
    const { value, error } = estimateOf(belief, carefully(belief, point));
    const isFar = isBeyond(belief, point) || error > FAR_ERROR * belief.unit;
    return { value: parts.signed(value), error, ...(isFar && { far: true }) };
  };
  return [{ ...parts, at }];
}

/**
 * For the objectives and constraints that are `wanted` and have enough readings. If there are more
 * trials than a model takes, those `around` the point count most.
 */
export function predictorsOf(
  state: Machine,
  around: Vector,
  wanted: (name: string) => boolean,
): Predictor[] {
  const { spec, options } = state;
  const spots = options.noise ? spotsIn(state) : apart(state, spotsIn(state), around);
  const outlook = fairOutlook(state, spots, around);
  const space = outlook?.space ?? spaceOf(state, around);
  const objectives = (outlook?.objectives ?? []).flatMap((belief, k) => {
    const name = spec.objectives?.[k].name ?? OBJECTIVE;
    const parts = {
      name,
      belief,
      isExact: belief.isExact,
      signed: (value: number) => signed(state, value, k),
    };
    return wanted(name) ? predictorOf(space, parts) : [];
  });
  const constraints = spec.constraints.flatMap(({ name }, j) => {
    const read = wanted(name) ? constraintSpots(state, spots, j) : [];
    if (read.length === 0) return [];
    const isNoisy =
      outlook?.limits.some(({ index }) => index === j) ||
      (!!options.noise && !(repeatsAgree(read) ?? read.some(isRepeated)));
    const belief = constraintBelief(space, read, around, isNoisy, null);
    return predictorOf(space, { name, belief, isExact: !isNoisy, signed: (value) => value + 0 });
  });
  return [...objectives, ...constraints];
}
