import type { StopReason } from '../../protocol';
import { listableSize, neighbourMoves } from '../origins/lattice';
import { freeVariables } from '../origins/ranges';
import { due } from './choices/follow-ups';
import { reasonToStopWithNoise } from './choices/surrogate-turns';
import type { AdaptiveState } from './state';

/** Each search that has not yet tried to improve on the best point, as a pass that is due. */
function doubts({ search }: AdaptiveState): AdaptiveState['search']['due'] {
  const passes = {
    slopes: due('refine'),
    descent: due('polish', 0.01),
    redraw: due('rough', 0.01),
  };
  const open = (['slopes', 'descent', 'redraw'] as const).find(
    (name) => !search.confirmed.includes(name),
  );
  if (open === undefined) return [];
  search.confirmed = [...search.confirmed, open];
  return [passes[open]];
}

/** Why no further pass should begin, if none should. */
export function reasonToStop(state: AdaptiveState): StopReason | null {
  const { search, options, counters, best } = state;
  if (search.firsts === 0) return null;
  if (options.noise && best !== null) return reasonToStopWithNoise(state);
  const size = freeVariables(state).length + 1;
  const listable = listableSize(state);
  const isSpent =
    size === 1 || search.cursor >= listable || (search.idlePasses > 100 && listable === Infinity);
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
  if (state.spec.objectives)
    return calls >= Math.min(50 * size, 3000) || passes >= 100 * size ? 'converged' : null;
  // The more basins have shown, the likelier it is that a better one has not.
  const patience = 1 + 4 * search.basins.length;
  const isStale =
    passes >= 30 * patience ||
    (passes >= 12 * patience && calls >= patience * Math.min(100 * size, 3000));
  if (!isStale) return null;
  search.due =
    search.due.length > 0 ? search.due.map((next) => ({ ...next, after: 0 })) : doubts(state);
  return search.due.length === 0 ? 'converged' : null;
}
