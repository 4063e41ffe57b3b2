import type { Vector } from '../../numerics/vector';
import { beginNextPass } from '../passes';
import type { Next, Phase } from '../phase';
import type { StopReason } from '../protocol';
import { far, hop, neighbour, neighbourMoves, slide, wide } from './origins';
import { listableSize, nextUntried } from './listing';
import { beginPass, freeVariables, planPass } from './passes';
import type { AdaptiveSearch, AdaptiveState, Campaign } from './search';

function reasonToStop(state: AdaptiveState): StopReason | null {
  const { search, options, counters, best } = state;
  const size = freeVariables(state).length + 1;
  const isSpent =
    size === 1 ||
    search.cursor >= listableSize(state) ||
    (search.idlePasses > 100 && listableSize(state) === Infinity);
  const isBarren = search.barrenPoints > 1000 + 300 * size && options.maxPoints === undefined;
  if (isSpent || isBarren) {
    if (best !== null) return 'exhausted';
    return counters.failures > 0 && !state.nearMiss?.violation ? 'failed' : 'infeasible';
  }
  if (options.maxEvaluations !== undefined || options.maxPoints !== undefined || best === null)
    return null;
  if (counters.objective > 10_000 * size) return 'limit';
  const passes = state.restart - search.gainedAt.restart - neighbourMoves(state, best.x).length;
  const calls = counters.objective - search.gainedAt.calls;
  return passes >= 30 || (passes >= 6 && calls >= Math.min(100 * size, 3000)) ? 'converged' : null;
}

/** The kind of restart that is furthest behind its share of the trials. */
function nextKind(state: AdaptiveState, from: Vector): keyof Campaign['spent'] | 'neighbour' {
  const { spent, neighboursTried, survey, surveyed, kind } = state.search;
  const moves = neighbourMoves(state, from).length;
  // The second sweep of neighbours costs more, so it takes turns with the other kinds.
  const isSecondSweep = moves > 2 && neighboursTried < 2 * moves && kind !== 'neighbour';
  if (neighboursTried < moves || isSecondSweep) return 'neighbour';
  const size = freeVariables(state).length + 1;
  const surveysFindLittle = survey.length < Math.min(surveyed / 5, 2 * size);
  const loads = {
    trend: spent.trend * (surveysFindLittle ? 14 : 1.4),
    slide: size > 2 ? spent.slide : Infinity,
    hop: spent.hop,
    far: spent.far,
    // A wide complex is slow to pay off, so it waits until the quick kinds have had their turn.
    wide: spent.wide + 50 * size,
  };
  return (['trend', 'hop', 'far', 'slide', 'wide'] as const).reduce((a, b) =>
    loads[b] < loads[a] ? b : a,
  );
}

function beginNext(state: AdaptiveState): Next {
  const { search, best } = state;
  const size = listableSize(state);
  const untried = search.idlePasses > 2 && size < Infinity ? nextUntried(state, size) : null;
  if (untried !== null) return beginPass(state, planPass(state, 'far', untried, 1, []));
  if (best === null) return beginPass(state, far(state));
  // Ripples can pass for kinks, and a survey tells them apart for far less than a rough pass.
  const surveysFirst = search.owed?.kind === 'rough' && search.surveyed === 0;
  if (search.owed !== null && !surveysFirst) {
    return beginPass(state, planPass(state, search.owed.kind, best.x, search.owed.radius));
  }
  const kind = surveysFirst ? 'trend' : nextKind(state, best.x);
  if (kind !== 'trend')
    return beginPass(state, { neighbour, slide, hop, far, wide }[kind](state, best.x));
  beginPass(state, planPass(state, kind, best.x, 1));
  return 'survey';
}

/** IJK 8: stop, or choose where the next pass begins. */
export const restart: Phase<AdaptiveSearch> = {
  ijk: 8,
  enter(state) {
    const stop = reasonToStop(state);
    if (stop !== null) return { stop };
    if (state.search.idlePasses === 0) beginNextPass(state, null);
    return beginNext(state);
  },
};
