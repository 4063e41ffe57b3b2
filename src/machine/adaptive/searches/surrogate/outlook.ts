// The beliefs about every objective and noisy limit, and the spots that they make the best.
import { exponential } from '../../../../numerics/portable';
import type { Vector } from '../../../../numerics/algebra/vector';
import { excessOf, valueOf } from '../../../trial';
import { unbeaten } from '../../archive/front';
import {
  believe,
  believeLikelier,
  carefully,
  MOST_SPOTS,
  quickly,
  type Belief,
  type Noise,
} from './belief';
import { isRepeated, repeatsAgree, showsScatter } from './exactness';
import { breaksOthers, logChanceOfKeeping, meanMeasures, noisyLimits } from './noisy-limits';
import type { NoisyLimit } from './noisy-limits';
import { encode, type Space } from './space';
import { chooseSpots, isEligible, pooledVariance, reread, type Spot } from './spots';
import { warpAbove, type Warp } from './warps';

export interface Rated {
  spot: Spot;
  point: Vector;
  /** What each objective's model expects there, or the reading of an exact one, in the model's terms. */
  values: number[];
  /** The chance that it keeps the noisy limits. */
  chance: number;
}

export interface Outlook {
  space: Space;
  objectives: (Belief & { isExact: boolean })[];
  limits: NoisyLimit[];
  /** The spots that have had a feasible value. */
  rated: Rated[];
  /** Of those that are sure enough to be the result: all, the best first; or else their front. */
  ranked: Rated[];
}

export interface Inquiry {
  noise: Noise;
  /** If there are too many spots, the models look most closely here. */
  centre: Vector;
  /** The parameters of the last kernels, from which the fits go on. */
  earlier?: { objectives: readonly Vector[]; constraints: readonly (Vector | null)[] };
  /** For a result, which also gets more careful models: the spots that would not flatter it. */
  isFair?: (spot: Spot) => boolean;
}

/** A point is recommended if it keeps its noisy limits with this chance. */
export const SURE = 0.95;
/** A front may have members among so many of the latest spots, though its models take fewer. */
const MOST_RATED = 500;

/** The spots at which an objective was read, with its readings. */
export const objectiveSpots = (
  { spec }: Pick<Space, 'spec'>,
  spots: readonly Spot[],
  k: number,
): Spot[] => reread(spots, 1, ({ f, parts }) => (spec.objectives ? (parts?.[k] ?? null) : f));

/** A reading past a noisy limit is the model's to weigh, and no vote against its point. */
function forgive(spots: readonly Spot[], limits: readonly NoisyLimit[]): void {
  const noisy = limits.map(({ index }) => index);
  for (const spot of spots) {
    const feasible = spot.outcomes.filter((outcome) => valueOf(outcome) !== null).length;
    const broken = spot.outcomes.filter((outcome) => breaksOthers(outcome, noisy)).length;
    spot.votes = Math.max(spot.votes, feasible - broken);
  }
}

/** A spot that has had a feasible value, with the mean reading of each objective. */
type Entrant = Omit<Rated, 'values'> & { means: number[] };

function entrantOf(
  space: Space,
  spot: Spot,
  limits: readonly NoisyLimit[],
  isCareful = false,
): Entrant {
  const [point, expect] = [encode(space, spot.x), isCareful ? carefully : quickly];
  const keeping = limits.reduce(
    (sum, limit) => sum + logChanceOfKeeping(limit, expect(limit.belief, point)),
    0,
  );
  const means = space.spec.objectives?.map((_, k) => objectiveSpots(space, [spot], k)[0].mean);
  return { spot, point, means: means ?? [spot.mean], chance: exponential(keeping) };
}

/** Those that are sure to keep the noisy limits, and do in their mean readings; or else the surest. */
function surest(space: Space, all: Entrant[], limits: readonly NoisyLimit[]): Entrant[] {
  if (limits.length === 0) return all;
  const within = all.filter(({ spot }) =>
    meanMeasures(space, spot, limits).every((measure) => excessOf(measure) === 0),
  );
  const pool = within.length > 0 ? within : all;
  const highest = pool.reduce((most, { chance }) => Math.max(most, chance), 0);
  return pool.filter(({ chance }) => chance >= (highest >= SURE ? SURE : SURE * highest));
}

/** With noise, the `leading` values must not be drawn in, or their errors would be too. */
function warpFor(spots: readonly Spot[], leading: Vector, noise: Noise): Warp {
  const means = spots.map(({ mean }) => mean);
  if (!noise) return warpAbove(means, -Infinity);
  const deviation = noise === true ? Math.sqrt(pooledVariance(spots)) : noise;
  const worst = leading.length > 0 ? Math.max(...leading) : Math.min(...means);
  return warpAbove(means, worst + (deviation && Math.max(8 * deviation, 1e-9 * Math.abs(worst))));
}

/** Null while no spot has a reading. It may change the spots' votes. */
export function outlookOf(space: Space, all: readonly Spot[], inquiry: Inquiry): Outlook | null {
  const { centre, earlier, isFair } = inquiry;
  const [count, isCareful] = [space.spec.objectives?.length ?? 1, isFair !== undefined];
  const isSeveral = count > 1;
  // One number cannot be the noise of several objectives.
  const noise = isSeveral && inquiry.noise ? true : inquiry.noise;
  const measured = all.filter(({ readings }) => readings.length > 0);
  if (measured.length === 0) return null;
  const limits = noise ? noisyLimits(space, all, centre, earlier?.constraints ?? []) : [];
  if (limits.length > 0) forgive(all, limits);

  const usable = isFair && measured.length > MOST_SPOTS ? measured.filter(isFair) : measured;
  const focus = isSeveral ? null : centre;
  const spots = chooseSpots(space, usable, focus, MOST_SPOTS, isCareful || isSeveral);
  const entrants = (isSeveral ? measured : spots)
    .filter(isEligible)
    .slice(-MOST_RATED)
    .map((spot) => entrantOf(space, spot, limits, isCareful));
  const sure = new Set(surest(space, entrants, limits));
  const leaders = unbeaten([...sure], ({ means }) => means);

  // The run was told that something is noisy. An objective that stands alone must be it.
  const mayBeExact = noise === true && (isSeveral || limits.length > 0);
  const objectives = Array.from({ length: count }, (_, k) => {
    const own = objectiveSpots(space, spots, k);
    const warp = warpFor(
      own,
      leaders.map(({ means }) => means[k]),
      noise,
    );
    const belief = isCareful
      ? believeLikelier(space, own, warp, noise)
      : believe(space, own, warp, noise, earlier?.objectives[k] ?? null);
    const isSaidExact = space.spec.objectives?.[k].exact === true;
    const seemsExact =
      mayBeExact &&
      (repeatsAgree(own) ?? (isSaidExact || (own.some(isRepeated) && !showsScatter(belief))));
    return { ...belief, isExact: !noise || seemsExact };
  });
  const rated = entrants.map(({ means, ...entrant }) => ({
    ...entrant,
    values: objectives.map((belief, k) =>
      noise && belief.isExact ? belief.scale(means[k]) : quickly(belief, entrant.point).mean,
    ),
  }));
  const candidates = rated.filter((_, place) => sure.has(entrants[place]));
  const ranked = isSeveral ? unbeaten(candidates, ({ values }) => values) : candidates;
  return {
    space,
    objectives,
    limits,
    rated,
    ranked: ranked.sort((a, b) => a.values[0] - b.values[0]),
  };
}
