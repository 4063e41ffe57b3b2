// With noise, the evaluated point that is most likely best, and what to expect there.
import { plausibleKernels } from '../../../../numerics/gaussian-process/fit';
import { forecastAt, posteriorOf } from '../../../../numerics/gaussian-process/posterior';
import type { Incumbent, Machine } from '../../../state';
import { valueOf } from '../../../trial';
import { believe, MOST_SPOTS, type Belief } from './objective';
import { spaceOf } from './space';
import {
  chooseSpots,
  isEligible,
  latestOutcomes,
  likelyBest,
  outcomesOf,
  spotsOf,
  type Spot,
} from './spots';

export interface Verdict {
  /** Its `f` is the mean of the readings there. */
  best: Incumbent;
  /** The likely true value, as minimized, and its standard error. */
  value: number;
  error: number;
  /** The standard deviation of one reading, and the spread of the values. */
  deviation: number;
  spread: number;
}

/** The belief about every reading, with those of a round that is not yet complete. */
function fairBelief(state: Machine): Belief | null {
  const { noise } = state.options;
  const settled = state.trials.filter(({ needs, wasAsked }) => needs === null && wasAsked);
  const spots = [...spotsOf([...outcomesOf(state, true), ...settled]).values()];
  // If later checks have outvoted every point, one that was feasible once must do.
  if (!spots.some(isEligible))
    for (const spot of spots) if (valueOf(spot.outcome) !== null) spot.votes = 1;
  const centre = likelyBest(spots)?.x;
  if (centre === undefined) return null;
  const space = spaceOf(state, centre);
  const belief = believe(space, spots, centre, noise, null);
  const leader = belief?.ranked[0]?.spot;
  const measured = spots.filter(({ readings }) => readings.length > 0);
  if (!belief || !leader || measured.length <= MOST_SPOTS) return belief;
  // Spots that were picked for their low readings show where to look, but they would flatter.
  const latest = new Set([...latestOutcomes(state), ...settled]);
  const fair = measured.filter((spot) => spot === leader || latest.has(spot.outcome));
  const chosen = chooseSpots(space, fair, leader.x, MOST_SPOTS, true);
  return believe(space, chosen, leader.x, noise, null);
}

const FINALISTS = 8;

/** A few readings say little of the noise, so the leaders are judged under each size it may have. */
function finalists({
  family,
  data,
  logs,
  ranked,
}: Belief): { spot: Spot; mean: number; variance: number }[] {
  const models = plausibleKernels(family, data, logs).map(({ kernel, chance }) => ({
    posterior: posteriorOf(kernel, data),
    chance,
  }));
  return ranked.slice(0, FINALISTS).map(({ spot, forecast: { point } }) => {
    const forecasts = models.map(({ posterior }) => forecastAt(posterior, point));
    const mean = forecasts.reduce((sum, { means }, k) => sum + models[k].chance * means[0], 0);
    const variance = forecasts.reduce(
      (sum, { means: [own], variance }, k) =>
        sum + models[k].chance * (variance + (own - mean) * (own - mean)),
      0,
    );
    return { spot, mean, variance };
  });
}

/**
 * The model's value at a point draws on its neighbours too, and is drawn in as far as the noise
 * could have put it out. So choosing the lowest one does not flatter, as the lowest reading would.
 */
export function likeliest(state: Machine): Verdict | null {
  const belief = fairBelief(state);
  if (belief === null || belief.ranked.length === 0) return null;
  const { unit, restore, posterior } = belief;
  const { spot, mean, variance } = finalists(belief).reduce((a, b) => (b.mean < a.mean ? b : a));
  const { x, ids, box, measures } = spot.outcome;
  return {
    best: { id: ids[1] ?? 0, x, f: spot.mean, box, measures },
    value: restore(mean),
    error: unit * Math.sqrt(variance),
    deviation: unit * Math.sqrt(posterior.kernel.noise),
    spread: unit,
  };
}
