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
import { warpAbove } from './warps';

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
  /** For a result: the spots that the objectives' models may take, which must not flatter. */
  isFair?: (spot: Spot) => boolean;
  /** Whether to spend time on the doubt in the models themselves. */
  isCareful?: boolean;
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

/** Those that are sure to keep the noisy limits, and do in their mean readings; or else the surest. */
function surest<Each extends Pick<Rated, 'spot' | 'chance'>>(
  space: Space,
  all: Each[],
  limits: readonly NoisyLimit[],
): Each[] {
  if (limits.length === 0) return all;
  const within = all.filter(({ spot }) =>
    meanMeasures(space, spot, limits).every((measure) => excessOf(measure) === 0),
  );
  const pool = within.length > 0 ? within : all;
  const highest = pool.reduce((most, { chance }) => Math.max(most, chance), 0);
  return pool.filter(({ chance }) => chance >= (highest >= SURE ? SURE : SURE * highest));
}

/** Null while no spot has a reading. It may change the spots' votes. */
export function outlookOf(space: Space, all: readonly Spot[], inquiry: Inquiry): Outlook | null {
  const { centre, earlier, isFair, isCareful } = inquiry;
  const count = space.spec.objectives?.length ?? 1;
  const isSeveral = count > 1;
  // One number cannot be the noise of several objectives.
  const noise = isSeveral && inquiry.noise ? true : inquiry.noise;
  const measured = all.filter(({ readings }) => readings.length > 0);
  if (measured.length === 0) return null;
  const limits = noise ? noisyLimits(space, all, centre, earlier?.constraints ?? []) : [];
  if (limits.length > 0) forgive(all, limits);

  const usable = isFair && measured.length > MOST_SPOTS ? measured.filter(isFair) : measured;
  const spots = chooseSpots(
    space,
    usable,
    isSeveral ? null : centre,
    MOST_SPOTS,
    !!isFair || isSeveral,
  );
  const expect = isCareful ? carefully : quickly;
  const eligible = (isSeveral ? measured : spots)
    .filter(isEligible)
    .slice(-MOST_RATED)
    .map((spot) => {
      const point = encode(space, spot.x);
      const keeping = limits.map((limit) => logChanceOfKeeping(limit, expect(limit.belief, point)));
      const means = Array.from(
        { length: count },
        (_, k) => objectiveSpots(space, [spot], k)[0].mean,
      );
      return {
        spot,
        point,
        means,
        chance: exponential(keeping.reduce((sum, each) => sum + each, 0)),
      };
    });
  const sure = surest(space, eligible, limits);
  const leaders = unbeaten(sure, ({ means }) => means);

  const objectives = Array.from({ length: count }, (_, k) => {
    const own = objectiveSpots(space, spots, k);
    const deviation = noise === true ? Math.sqrt(pooledVariance(own)) : (noise ?? 0);
    // The likely results must not be drawn in, or their errors would be too.
    const worst =
      leaders.length > 0
        ? Math.max(...leaders.map(({ means }) => means[k]))
        : Math.min(...own.map(({ mean }) => mean));
    const kept =
      noise || isSeveral
        ? worst + (deviation && Math.max(8 * deviation, 1e-9 * Math.abs(worst)))
        : -Infinity;
    const warp = warpAbove(
      own.map(({ mean }) => mean),
      kept,
    );
    const belief = isCareful
      ? believeLikelier(space, own, warp, noise)
      : believe(space, own, warp, noise, earlier?.objectives[k] ?? null);
    const isExact =
      noise === true
        ? (repeatsAgree(own) ?? (isSeveral && own.some(isRepeated) && !showsScatter(belief)))
        : !noise;
    return { ...belief, isExact };
  });
  const rated = new Map(
    eligible.map(({ spot, point, means, chance }) => {
      const values = objectives.map((belief, k) =>
        belief.isExact && (noise || isSeveral)
          ? belief.scale(means[k])
          : quickly(belief, point).mean,
      );
      return [spot, { spot, point, values, chance }];
    }),
  );
  const candidates = sure.map(({ spot }) => rated.get(spot) as Rated);
  const ranked = (isSeveral ? unbeaten(candidates, ({ values }) => values) : candidates).sort(
    (a, b) => a.values[0] - b.values[0],
  );
  return { space, objectives, limits, rated: [...rated.values()], ranked };
}
