import { along } from '../../numerics/vector';
import type { Next } from '../phase';
import type { Incumbent } from '../state';
import { valueOf, type Trial } from '../trial';
import { FIRST_RADIUS } from './passes';
import { openRound, roundPhase } from './round';
import type { AdaptiveState, Vertex } from './search';

function enter(state: AdaptiveState): Next {
  const { search } = state;
  const best = state.best as Incumbent;
  search.milestone = { value: best.f, trials: search.trialCount };
  return openRound(state, [{ x: along((search.toBeat as Vertex).x, best.x, 2), repair: null }]);
}

function judge({ search }: AdaptiveState, [trial]: Trial[]): Next {
  if ((valueOf(trial) ?? Infinity) >= search.milestone.value) return 'restart';
  search.owed ??= { kind: 'polish', radius: FIRST_RADIUS / 10 };
  return 'expand';
}

/** IJK 5: after a restart has gained, go twice as far the same way, for as long as that gains. */
export const expand = roundPhase(5, enter, judge);
