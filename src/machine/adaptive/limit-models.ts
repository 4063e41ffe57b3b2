import { fitQuadratic, prepareDesign } from '../../numerics/quadratic-fit';
import type { Limit, Surroundings } from '../../numerics/trust-step';
import { complexSize, viewOf, type View } from './complex';
import { hasLimits, marginsToWatch, roomOn, UNLIMITED } from './margins';
import { boundsAround } from './offsets';
import type { AdaptiveState } from './search';

/** Entries of all the limits' curvatures above which they are modelled as linear. */
const MOST_CURVATURE_ENTRIES = 100_000;

/** Drops the probes that matter least, and returns the view of the rest. */
export function trimProbes(state: AdaptiveState): View {
  const { search } = state;
  const { probes } = search;
  const most = Math.ceil((search.axes.length > 40 ? 1 : 1.5) * complexSize(state));
  const view = viewOf(
    state,
    probes.map(({ x }) => x),
    most,
  );
  search.probes = [...view.indices.map((index) => probes[index]), search.centre];
  return view;
}

/** Models of the margins near the centre, one for each of `search.watched`. */
export function fitLimits(state: AdaptiveState, noise = 0): Limit[] {
  const { search } = state;
  if (!hasLimits(state)) {
    if (search.probes.length > 0) search.probes = search.probes.slice(-complexSize(state));
    return [];
  }
  const { offsets, balls } = trimProbes(state);
  const design = prepareDesign(offsets, balls, search.shape, search.radius, noise);
  const sides = marginsToWatch(state);
  const curved = sides.length * search.axes.length * search.axes.length <= MOST_CURVATURE_ENTRIES;
  const { margins } = search.centre;
  const fitted = sides.flatMap((side) => {
    const rises = offsets.map((_, i) => {
      const margin = search.probes[i].margins[side];
      return margin < UNLIMITED ? margin - margins[side] : 0;
    });
    const earlier = curved ? (search.limitCurvatures[search.watched.indexOf(side)] ?? null) : null;
    const model = fitQuadratic(design, margins[side], rises, earlier, curved);
    return model ? [{ side, limit: { ...model, room: roomOn(margins, side) } }] : [];
  });
  search.watched = fitted.map(({ side }) => side);
  search.limitCurvatures = fitted.map(({ limit }) => limit.curvature);
  return fitted.map(({ limit }) => limit);
}

/** Where a step of this radius from the centre may go. */
export function surroundingsOf(
  state: AdaptiveState,
  limits: readonly Limit[],
  radius: number,
): Surroundings {
  const { shape, centre } = state.search;
  const { lower, upper } = boundsAround(state, centre.x, radius);
  return { limits, shape, lower, upper };
}
