// The passes that set out from what the user gave: the start, and known points.
import { hashNumbers } from '../../../../numerics/hash';
import { bestUnchecked, planAmongKnown, radiusAround } from '../../origins/known';
import { FIRST_RADIUS, planAt } from '../../origins/plan';
import { startOf } from '../../origins/ranges';
import { type AdaptiveState } from '../state';
import { descend, followSlopes, isPlain, prefersSlopes, visit, type Choice } from './choice';

/** From the start, or from the best that is known. The other search follows if there is room or need. */
export function firstPass(state: AdaptiveState): Choice | null {
  const { search, best, nearMiss, archive } = state;
  const isNeeded =
    best === null ||
    search.passes.some(
      ({ kind, search }) => kind === 'first' && search === 'slopes' && !isPlain(state),
    );
  if (search.firsts > 1 || (search.firsts === 1 && !isNeeded)) return null;
  const isFirst = search.firsts++ === 0;
  const x = (isFirst && (best ?? nearMiss)?.x) || startOf(state);
  const informed = isFirst && best && !state.spec.residuals ? planAmongKnown(state, x) : null;
  if (informed) return descend('first', informed);
  const slopes = prefersSlopes(state, x) === isFirst ? followSlopes(state, 'first', x) : null;
  const radius = isFirst && archive.added > 0 ? radiusAround(state, x) : FIRST_RADIUS;
  // There the slopes only find the scales, and a first step, for the descent.
  if (slopes && isPlain(state)) slopes.plan.steps = 1;
  return slopes ?? descend('first', planAt(state, x, radius));
}

export function nextCheck(state: AdaptiveState): Choice | null {
  const { search } = state;
  const x = search.checksLeft > 0 ? bestUnchecked(state, search.used) : null;
  search.checksLeft = x ? search.checksLeft - 1 : 0;
  if (x) search.used = [...search.used.slice(-99), hashNumbers(x)];
  return x && visit(state, 'check', [x]);
}

/** A good start is the best hint there is, and another path from it often ends in another basin. */
export function retry(state: AdaptiveState): Choice | null {
  const { search } = state;
  const x = startOf(state);
  if (search.firsts > 2 || search.passes.length > 0 || !prefersSlopes(state, x)) return null;
  search.firsts = 3;
  const choice = followSlopes(state, 'far', x);
  if (choice && !isPlain(state)) choice.plan.radius /= 10;
  return choice;
}
