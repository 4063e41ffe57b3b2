// With noise, the evaluated point that is most likely best, and what to expect there.
import type { Incumbent, Machine } from '../../../state';
import { believe } from './objective';
import { spaceOf } from './space';
import { likelyBest, outcomesOf, spotsOf, type Spot } from './spots';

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

/** Every point's readings, with those of a round that is not yet complete. */
function spotsSoFar({ archive, trials }: Machine): Spot[] {
  const settled = trials.filter(({ needs, wasAsked }) => needs === null && wasAsked);
  return [...spotsOf([...outcomesOf(archive, true), ...settled]).values()];
}

/**
 * The model's value at a point draws on its neighbours too, and is drawn in as far as the noise
 * could have put it out. So choosing the lowest one does not flatter, as the lowest reading would.
 */
export function likeliest(state: Machine): Verdict | null {
  const spots = spotsSoFar(state);
  const centre = likelyBest(spots)?.x;
  const belief =
    centre && believe(spaceOf(state, centre), spots, centre, state.options.noise, null);
  if (!belief || belief.ranked.length === 0) return null;
  const { unit, restore, posterior, ranked } = belief;
  const [{ spot, forecast }] = ranked;
  return {
    best: {
      id: spot.outcome.ids.at(-1) ?? 0,
      x: spot.x,
      f: spot.mean,
      box: spot.outcome.box,
      measures: spot.outcome.measures,
    },
    value: restore(forecast.means[0]),
    error: unit * Math.sqrt(forecast.variance),
    deviation: unit * Math.sqrt(posterior.kernel.noise),
    spread: unit,
  };
}
