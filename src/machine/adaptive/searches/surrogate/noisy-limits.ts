// Constraints that are read with noise. Their models, and no single reading, say who keeps them.
import { logChance } from '../../../../numerics/gaussian-process/normal';
import { exponential, logarithm } from '../../../../numerics/portable';
import type { Vector } from '../../../../numerics/algebra/vector';
import { excessOf, type Measure, type Outcome } from '../../../trial';
import { KNOWN } from '../../archive/archive';
import { believe, MOST_SPOTS, type Belief, type Expectation } from './belief';
import { hasManyPoints, repeatsAgree, showsScatter } from './exactness';
import type { Space } from './space';
import { chooseSpots, reread, type Spot } from './spots';
import { warpAround } from './warps';

export interface NoisyLimit {
  /** Its place among the constraints. */
  index: number;
  belief: Belief;
  /** Limits that move with x are modelled as these, and the value as moving against them. */
  limits: Measure;
}

/** Beyond the most often broken ones, a constraint is kept if most of its readings say so. */
const MOST_LIMITS = 12;

/** Undefined also where a cheaper constraint had ruled the point out, and this one was not read. */
function measureIn({ measures }: Outcome, index: number): Measure | undefined {
  const measure = measures.at(index);
  const isBlank = measure?.value === 0 && measure.min === null && measure.max === null;
  return isBlank ? undefined : measure;
}

/** How far the limits of `measure` lie from those of `limits`. */
export function shiftOf(measure: Measure, limits: Measure): number {
  const side = limits.min === null ? 'max' : 'min';
  return (measure[side] ?? limits[side] ?? 0) - (limits[side] ?? 0);
}

/** A further reading of the objective alone is told with a copy of what was checked there, which proves nothing. */
function withoutCopies(spot: Spot): Spot {
  const { readings, outcomes } = spot;
  const isTold = (outcome: Outcome): boolean => 'source' in outcome && outcome.source === KNOWN;
  const areCopies =
    outcomes.slice(1).every(isTold) && readings.every((each) => each === readings[0]);
  return areCopies ? { ...spot, readings: readings.slice(0, 1) } : spot;
}

/** The spots at which a constraint was read, with its readings: as they were, or against `limits`. */
export function constraintSpots(
  { spec }: Pick<Space, 'spec'>,
  spots: readonly Spot[],
  index: number,
  limits?: Measure,
): Spot[] {
  const read = reread(spots, 0, (outcome) => {
    const measure = measureIn(outcome, index);
    return measure ? measure.value - (limits ? shiftOf(measure, limits) : 0) : null;
  });
  return spec.combined ? read : read.map(withoutCopies);
}

export function constraintBelief(
  space: Space,
  read: Spot[],
  centre: Vector,
  isNoisy: boolean,
  earlier: Vector | null,
): Belief {
  const spots = chooseSpots(space, read, centre, MOST_SPOTS, true);
  return believe(
    space,
    spots,
    warpAround(spots.map(({ mean }) => mean)),
    isNoisy || undefined,
    earlier,
  );
}

export function noisyLimits(
  space: Space,
  all: readonly Spot[],
  centre: Vector,
  earlier: readonly (Vector | null)[],
): NoisyLimit[] {
  const outcomes = all.flatMap((spot) => spot.outcomes);
  const coordinates = space.ordered.length + space.categories.length;
  const suspects = space.spec.constraints.flatMap((_, index) => {
    const measures = outcomes.flatMap((outcome) => measureIn(outcome, index) ?? []);
    const limits = measures.at(-1);
    if (limits === undefined) return [];
    const spots = constraintSpots(space, all, index, limits);
    const isExact = repeatsAgree(spots);
    if (isExact ?? !hasManyPoints(spots.length, coordinates)) return [];
    const breaches = measures.filter((measure) => excessOf(measure) > 0).length;
    return [{ index, limits, spots, breaches, isProved: isExact === false }];
  });
  return suspects
    .sort((a, b) => b.breaches - a.breaches)
    .slice(0, MOST_LIMITS)
    .flatMap(({ index, limits, spots, isProved }) => {
      const belief = constraintBelief(space, spots, centre, true, earlier[index] ?? null);
      return isProved || showsScatter(belief) ? [{ index, belief, limits }] : [];
    });
}

/** The logarithm of the chance that the true value is within the limits. */
export function logChanceOfKeeping(
  { belief, limits: { min, max } }: NoisyLimit,
  { mean, variance }: Expectation,
): number {
  const deviation = Math.sqrt(variance);
  const sides = [
    ...(min === null ? [] : [(mean - belief.scale(min)) / deviation]),
    ...(max === null ? [] : [(belief.scale(max) - mean) / deviation]),
  ].sort((a, b) => a - b);
  if (sides.length === 0) return 0;
  const nearer = logChance(sides[0]);
  if (sides.length === 1) return nearer;
  return nearer + logarithm(Math.max(1e-300, 1 - exponential(logChance(-sides[1]) - nearer)));
}

/** Whether the outcome breaks a constraint that is not among the noisy ones. */
export const breaksOthers = ({ measures }: Outcome, noisy: readonly number[]): boolean =>
  measures.some((measure, index) => excessOf(measure) > 0 && !noisy.includes(index));

/** The constraints at a spot, with the mean reading of each noisy one. */
export function meanMeasures(space: Space, spot: Spot, limits: readonly NoisyLimit[]): Measure[] {
  return spot.outcome.measures.map((measure, index) => {
    if (!limits.some((limit) => limit.index === index)) return measure;
    const [read] = constraintSpots(space, [spot], index, measure);
    return { ...measure, value: read?.mean ?? measure.value };
  });
}
