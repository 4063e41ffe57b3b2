// The passes that move among the values of stepped variables and categories.
import { isAllDiscrete } from '../../archive/archive';
import {
  listableSize,
  neighbour,
  neighbourMoves,
  nextUntried,
  untriedWithinLinear,
} from '../../origins/lattice';
import { planSample } from '../../origins/plan';
import type { Plan } from '../../searches/search';
import type { AdaptiveState } from '../state';

/** How many moves from the best point are left: each is tried alone, and then with the others free. */
export function neighboursLeft(state: AdaptiveState): { alone: number; all: number } {
  const { best, search, spec } = state;
  const { length } = best && !spec.objectives ? neighbourMoves(state, best.x) : [];
  const alone = length - search.neighboursTried;
  return { alone, all: length > 2 ? alone + length : alone };
}

export function isNeighbourDue(state: AdaptiveState): boolean {
  const { alone, all } = neighboursLeft(state);
  // The second sweep costs more, so it takes turns with the restarts.
  return alone > 0 || (all > 0 && state.search.begun % 2 === 0);
}

export function atNeighbour(state: AdaptiveState): Plan | null {
  const { search, best } = state;
  if (best === null) return null;
  const moves = neighbourMoves(state, best.x);
  const isJoint = search.neighboursTried >= moves.length;
  // Starting each sweep at another place keeps the first variables from being favoured.
  const move = moves[(search.neighboursTried++ + search.gainedAt.restart) % moves.length];
  return neighbour(state, best.x, move, isJoint);
}

export function isListDue(state: AdaptiveState): boolean {
  const { search, spec, best, nextId } = state;
  if (search.idlePasses <= 2) return false;
  const hasAskedNothing = best === null && nextId === 1 && state.trials.length === 0;
  if (spec.linear && (isAllDiscrete(state) || hasAskedNothing)) return search.untried === 'some';
  return listableSize(state) < Infinity;
}

export function atUntried(state: AdaptiveState): Plan | null {
  const { search } = state;
  if (listableSize(state) === Infinity) {
    const found = untriedWithinLinear(state);
    if (typeof found !== 'string') return planSample(state, [found]);
    search.untried = found;
    return null;
  }
  const untried = nextUntried(state, search.cursor);
  search.cursor = untried ? untried.place + 1 : listableSize(state);
  return untried && planSample(state, [untried.x]);
}
