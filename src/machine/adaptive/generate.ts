import { scaled } from '../../numerics/vector';
import type { Next } from '../phase';
import { valueOf, type Trial } from '../trial';
import { admit, trimComplex } from './complex';
import { admissible, fillGaps, spanOf } from './gaps';
import { hasLimits } from './margins';
import { fitLimits, surroundingsOf } from './limit-models';
import { candidateAt, openRound, roundPhase, type Candidate } from './round';
import type { AdaptiveState } from './search';

/**
 * Points that fill the gaps round the centre. Up to `room` in all, their mirror images follow,
 * which show the curvature.
 */
export function firstVertices(state: AdaptiveState, room: number): Candidate[] {
  const { search } = state;
  // The first points go blind. The infeasible ones show the limits, which later ones respect.
  const knowsLimits = search.attempts > 0 || search.probes.length > search.axes.length;
  const limits = knowsLimits ? fitLimits(state) : [];
  const around = surroundingsOf(state, limits, search.radius);
  const known = search.centre.f === null ? [] : trimComplex(state).balls;
  const offsets = fillGaps(state, spanOf(state, known), around, Infinity);
  const spare = Math.ceil(offsets.length / room) * room - offsets.length;
  const mirrored = offsets
    .slice(0, spare)
    .map((offset) => admissible(state, around, scaled(offset, -1)));
  return [...offsets, ...mirrored].map((offset) => candidateAt(state, limits, offset));
}

function enter(state: AdaptiveState): Next {
  const candidates = firstVertices(state, state.options.batch);
  return candidates.length > 0 ? openRound(state, candidates) : finish(state);
}

function finish(state: AdaptiveState): Next {
  const { search, FF } = state;
  search.attempts = 0;
  const spread = Math.min(1e300, Math.max(...FF) - Math.min(...FF));
  search.valueSpread = Math.max(search.valueSpread, spread);
  search.valueUnit = Math.max(search.valueUnit, spread);
  return 'model';
}

function judge(state: AdaptiveState, trials: Trial[]): Next {
  admit(state, trials);
  const isWhole = trials.every((trial) => valueOf(trial) !== null);
  return isWhole || !hasLimits(state) || state.search.attempts++ > 0 ? finish(state) : 'generate';
}

/** IJK 2: draw a first complex round the centre, with a vertex along each axis. */
export const generate = roundPhase(2, enter, judge);
