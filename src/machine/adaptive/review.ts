import { clamp } from '../../problem/domain';
import type { Phase } from '../phase';
import { keepsAtlas } from './atlas';
import { distanceBetween, FIRST_RADIUS, isTooCoarse, unitsOf } from './passes';
import { isNearZero, negligibleGain } from './progress';
import type { AdaptiveSearch, AdaptiveState } from './search';

function hasGained(state: AdaptiveState): boolean {
  const { toBeat } = state.search;
  const { best } = state;
  if (best === null || toBeat === null) return best !== null;
  const distance = distanceBetween(state, best.x, toBeat.x, unitsOf(state, best.x));
  // Near zero every further digit would count as a large gain.
  if (isNearZero(state, 1e-3 * distance)) return false;
  return best.f < toBeat.f - 10 * negligibleGain(state);
}

/** Hops should just clear the best point's basin: longer if they fall back, shorter if they do not. */
function adaptHops(state: AdaptiveState): void {
  const { search, best } = state;
  if (best === null) return;
  let length = search.hopLength;
  if (length === 0)
    length = distanceBetween(state, best.x, search.origin, unitsOf(state, best.x)) || 0.1;
  else if (search.kind === 'hop') length *= search.ending === 'returned' ? 2 : 0.7;
  search.hopLength = clamp(length, 1e-9, 0.5);
}

function wasTooCoarse({ search, best }: AdaptiveState): boolean {
  const { axes, units } = search;
  return best !== null && units.some((unit, a) => isTooCoarse(unit, best.x[axes[a]]));
}

function owedAfterGain(state: AdaptiveState): AdaptiveSearch['owed'] {
  const { ending, drift, resolution, radius, kind, axes, firstRadius } = state.search;
  if (ending === 'unfinished' || wasTooCoarse(state))
    return { kind: 'polish', radius: FIRST_RADIUS };
  if (kind === 'neighbour' && keepsAtlas(state))
    return { kind: 'leap', radius: Math.min(FIRST_RADIUS, 2 * firstRadius) };
  if (axes.length === 0) return null;
  if (kind === 'slide') return { kind: 'polish', radius: 0.01 };
  if (drift !== null)
    return kind === 'wide' ? { kind: 'polish', radius: clamp(radius * 100, 1e-6, 0.01) } : null;
  if (ending === 'rough') return { kind: 'rough', radius: clamp(resolution * 1000, 0.01, 0.05) };
  return null;
}

/** IJK 8: learn from the pass that has ended. */
export const review: Phase<AdaptiveSearch> = {
  ijk: 8,
  enter(state) {
    const { search, counters, passStart } = state;
    const { kind, spent } = search;
    const gained = hasGained(state);
    if (kind in spent) {
      const own = kind as keyof typeof spent;
      // A kind of restart that paid off goes again soon.
      search.spent = { ...spent, [own]: spent[own] + (gained ? 1 : search.trialCount) };
    }
    adaptHops(state);
    if (gained) search.owed = owedAfterGain(state);
    else if (kind === search.owed?.kind) search.owed = null;
    if (gained) {
      search.gainedAt = { restart: state.restart, calls: counters.objective };
      if (kind !== 'polish' && kind !== 'rough') search.neighboursTried = 0;
    }
    const calls = counters.objective - passStart.objective;
    const checks = counters.constraints - passStart.constraints;
    search.idlePasses = calls + checks === 0 ? search.idlePasses + 1 : 0;
    const isBarren = calls === 0 || state.best === null;
    search.barrenPoints = isBarren ? search.barrenPoints + Math.max(1, checks) : 0;
    return gained && search.toBeat !== null ? 'expand' : 'restart';
  },
};
