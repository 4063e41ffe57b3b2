import type { StopReason } from '../../protocol';
import { listableSize } from '../origins/lattice';
import { freeVariables } from '../origins/ranges';
import {
  CONFIRMING_LEAD,
  FRUITLESS_RESTARTS,
  MOST_BARREN,
  MOST_BASINS,
  MOST_CALLS,
  MOST_IDLE,
} from '../constants';
import { neighboursLeft } from './starts/lattice';
import type { AdaptiveState } from './state';

/** Whether the restarts have agreed for long enough, or have found nothing better for long enough. */
function isConfirmed(state: AdaptiveState, patience: number): boolean {
  const { due, confirmations, restartsSince, basins, isShutOut } = state.search;
  if (due.length > 0 || neighboursLeft(state).all > 0) return false;
  // The more basins have shown, the likelier it is that a better one has not.
  const lead = confirmations - (restartsSince - confirmations);
  const wait = patience * (1 + basins.length);
  // Restarts fall back into the piece of the feasible set that they know, so their agreement says little.
  if (isShutOut) return restartsSince >= FRUITLESS_RESTARTS * patience * MOST_BASINS;
  return lead >= CONFIRMING_LEAD * wait || restartsSince >= FRUITLESS_RESTARTS * wait;
}

function hasConverged(state: AdaptiveState, size: number): boolean {
  const { search, options, counters, spec, restart } = state;
  const { patience = 1 } = options;
  if (options.noise) return search.surrogate.stalls >= 2 * patience;
  if (!spec.objectives) return isConfirmed(state, patience);
  return (
    counters.objective - search.gainedAt.calls >= patience * Math.min(50 * size, 3000) ||
    restart - search.gainedAt.restart >= patience * 100 * size
  );
}

/** Why no further pass should begin, if none should. It changes nothing, so a run can go on as if it had not stopped. */
export function reasonToStop(state: AdaptiveState): StopReason | null {
  const { search, options, counters, best } = state;
  if (search.turns.first === 0 && !(options.noise && search.begun > 0)) return null;
  const size = freeVariables(state).length + 1;
  const listable = listableSize(state);
  const isSpent =
    size === 1 ||
    search.cursor >= listable ||
    search.untried === 'none' ||
    (search.idlePasses > MOST_IDLE && listable === Infinity);
  const isBarren =
    search.barrenPoints > 1000 + MOST_BARREN * size && options.maxPoints === undefined;
  if (search.untried === 'abandoned') return 'limit';
  // With noise, a point can always be measured again.
  if (isBarren || (isSpent && !(options.noise && best))) {
    if (best !== null) return 'exhausted';
    return counters.failures > 0 && !state.nearMiss?.violation ? 'failed' : 'infeasible';
  }
  if (options.maxEvaluations !== undefined || options.maxPoints !== undefined || best === null)
    return null;
  if (hasConverged(state, size)) return 'converged';
  return counters.objective > MOST_CALLS * size ? 'limit' : null;
}
