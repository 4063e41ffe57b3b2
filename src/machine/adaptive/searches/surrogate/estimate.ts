// With noise, the evaluated point that is most likely best, and what to expect there.
import { exponential } from '../../../../numerics/portable';
import type { Vector } from '../../../../numerics/algebra/vector';
import type { Incumbent, Machine } from '../../../state';
import { valueOf } from '../../../trial';
import { balancedChoice, unbeaten } from '../../archive/front';
import { carefully, deviationOf, estimateOf, MOST_SPOTS, type Estimate } from './belief';
import { logChanceOfKeeping, meanMeasures, shiftOf } from './noisy-limits';
import { objectiveSpots, outlookOf, type Outlook, type Rated } from './outlook';
import { spaceOf } from './space';
import { isEligible, latestOutcomes, likelyBest, outcomesOf, spotsOf, type Spot } from './spots';

/** A spot with the likely true value of each objective there, as minimized. */
export interface Finalist extends Rated {
  estimates: Estimate[];
}

export interface LimitVerdict {
  index: number;
  estimate: Estimate;
  /** The standard deviation of one reading, and the chance that the true value keeps the limits. */
  deviation: number;
  chance: number;
}

export interface Verdict {
  outlook: Outlook;
  /** Its `f` and its noisy constraints are the means of the readings there. */
  best: Incumbent;
  chosen: Finalist;
  /** The leaders, the best first; or with several objectives, the front. */
  finalists: Finalist[];
  limits: LimitVerdict[];
}

const settledIn = ({ trials }: Machine): Machine['trials'] =>
  trials.filter(({ needs, wasAsked }) => needs === null && wasAsked);

/** Every reading, with those of a round that is not yet complete. */
export function spotsIn(state: Machine): Spot[] {
  const outcomes = outcomesOf(state, state.options.noise !== undefined);
  const spots = [...spotsOf([...outcomes, ...settledIn(state)]).values()];
  // If later checks have outvoted every point, one that was feasible once must do.
  if (!spots.some(isEligible))
    for (const spot of spots) if (valueOf(spot.outcome) !== null) spot.votes = 1;
  return spots;
}

/** An outlook that does not flatter. With too many spots it looks most closely `around` a point, or else the best. */
export function fairOutlook(state: Machine, spots: Spot[], around?: Vector): Outlook | null {
  const { noise } = state.options;
  const luckiest = likelyBest(spots)?.x ?? around;
  if (luckiest === undefined) return null;
  const space = spaceOf(state, luckiest);
  const isCrowded = spots.filter(({ readings }) => readings.length > 0).length > MOST_SPOTS;
  const leader =
    isCrowded && !around && !state.spec.objectives
      ? outlookOf(space, spots, { noise, centre: luckiest })?.ranked[0]?.spot
      : undefined;
  // Spots that were picked for their low readings show where to look, but they would flatter.
  const latest = new Set([...latestOutcomes(state), ...settledIn(state)]);
  const isFair = (spot: Spot): boolean => !noise || spot === leader || latest.has(spot.outcome);
  const centre = around ?? leader?.x ?? luckiest;
  return outlookOf(space, spots, { noise, centre, isFair });
}

export function finalistOf({ objectives, space }: Outlook, rated: Rated): Finalist {
  const estimates = objectives.map((belief, k) => {
    if (!belief.isExact) return estimateOf(belief, carefully(belief, rated.point));
    return { value: objectiveSpots(space, [rated.spot], k)[0].mean, error: 0 };
  });
  return { ...rated, estimates };
}

function limitVerdicts({ limits }: Outlook, { spot, point }: Rated): LimitVerdict[] {
  return limits.map((limit) => {
    const { index, belief } = limit;
    const expected = carefully(belief, point);
    const { value, error } = estimateOf(belief, expected);
    return {
      index,
      estimate: { value: value + shiftOf(spot.outcome.measures[index], limit.limits), error },
      deviation: deviationOf(belief),
      chance: exponential(logChanceOfKeeping(limit, expected)),
    };
  });
}

const FINALISTS = 8;

export const valuesAt = ({ estimates }: Finalist): number[] => estimates.map(({ value }) => value);

/**
 * The model's value at a point draws on its neighbours too, and is drawn in as far as the noise
 * could have put it out. So choosing the lowest one does not flatter, as the lowest reading would.
 */
export function likeliest(state: Machine): Verdict | null {
  const outlook = fairOutlook(state, spotsIn(state));
  if (outlook === null || outlook.ranked.length === 0) return null;
  const isSeveral = outlook.objectives.length > 1;
  const judged = outlook.ranked
    .slice(0, isSeveral ? Infinity : FINALISTS)
    .map((rated) => finalistOf(outlook, rated))
    .sort((a, b) => a.estimates[0].value - b.estimates[0].value);
  const finalists = isSeveral ? unbeaten(judged, valuesAt) : judged;
  const chosen = finalists[isSeveral ? balancedChoice(finalists.map(valuesAt)) : 0];
  const { spot } = chosen;
  const { x, ids, box } = spot.outcome;
  const measures = meanMeasures(outlook.space, spot, outlook.limits);
  return {
    outlook,
    best: { id: ids[1] ?? 0, x, f: spot.mean, box, measures },
    chosen,
    finalists,
    limits: limitVerdicts(outlook, chosen),
  };
}
