import { startingPoint } from '../../problem/domain';
import type { Moves, Phase } from '../phase';
import type { Machine } from '../state';
import { expand } from './expand';
import { generate } from './generate';
import { model } from './model';
import { nudge } from './nudge';
import { FIRST_RADIUS, planPass } from './passes';
import { redraw } from './redraw';
import { restart } from './restart';
import { review } from './review';
import { freshCampaign, type AdaptiveSearch } from './search';
import { seek } from './seek';
import { shrink } from './shrink';
import { spread } from './spread';
import { start } from './start';
import { survey } from './survey';

function createSearch(state: Machine): AdaptiveSearch {
  const origin = state.best?.x ?? startingPoint(state.spec.variables, state.box);
  // A pass that goes on from the best point has nothing to beat but itself.
  return { ...freshCampaign(), ...planPass(state, 'first', origin, FIRST_RADIUS), toBeat: null };
}

/** Goes on from the best point of a run that another revision began. */
const handover: Phase<AdaptiveSearch> = {
  ijk: 1,
  enter(state) {
    state.search = createSearch(state);
    return 'start';
  },
};

/** The complex with moves that tune themselves. docs/adaptive.md describes them. */
export const adaptive: Moves<AdaptiveSearch> = {
  revision: 1,
  phases: {
    handover,
    start,
    generate,
    survey,
    seek,
    redraw,
    model,
    expand,
    nudge,
    shrink,
    spread,
    review,
    restart,
  },
  createSearch,
};
