import { startingPoint } from '../../problem/domain';
import type { Moves } from '../phase';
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

/** The complex with moves that tune themselves. docs/adaptive.md describes them. */
export const adaptive: Moves<AdaptiveSearch> = {
  phases: { start, generate, survey, seek, redraw, model, nudge, shrink, spread, review, expand, restart },
  createSearch(state) {
    const origin = state.best?.x ?? startingPoint(state.spec.variables, state.box);
    return { ...freshCampaign(), ...planPass(state, 'first', origin, FIRST_RADIUS) };
  },
};
