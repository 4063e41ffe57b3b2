// The passes that set out from what the user gave: the start, and known points.
import { hashNumbers } from '../../../../numerics/hash';
import type { Vector } from '../../../../numerics/algebra/vector';
import { drawnStart } from '../../origins/drawn-start';
import { bestUnchecked, planAmongKnown, radiusAround } from '../../origins/known';
import { planAt, planSample } from '../../origins/plan';
import { hasLooseRange, orderedVariables, startOf } from '../../origins/ranges';
import { skillOf } from '../../searches';
import type { Plan, Skill } from '../../searches/search';
import { MOST_AXES_FOR_TRUST, MOST_USED, RADIUS } from '../../constants';
import type { AdaptiveState } from '../state';

const isLarge = (state: AdaptiveState): boolean =>
  orderedVariables(state).length > MOST_AXES_FOR_TRUST;

/** Slopes need no hint of scale and make the most of residuals. Tight ranges suit a trust region better. */
export function prefersSlopes(state: AdaptiveState, x: Vector): boolean {
  if (state.search.isRough) return false;
  return state.spec.residuals === true || isLarge(state) || hasLooseRange(state, x);
}

/** With one function to model, points a step apart teach more than a stencil does. */
export const isPlain = ({ spec }: AdaptiveState): boolean =>
  !spec.residuals && spec.constraints.length === 0;

export function markUsed({ search }: AdaptiveState, key: number): void {
  search.used = [...search.used.slice(1 - MOST_USED), key];
}

export function atUnchecked(state: AdaptiveState): Plan | null {
  const { search } = state;
  const x = bestUnchecked(state, search.used);
  search.checksLeft = x ? search.checksLeft - 1 : 0;
  if (x) markUsed(state, hashNumbers(x));
  return x && planSample(state, [x]);
}

/** A second search sets out from the start if the first found nothing, or leaves room in the batch. */
export function isFirstDue(state: AdaptiveState): boolean {
  const { turns, passes } = state.search;
  if (turns.first !== 1) return turns.first === 0 && !(state.options.noise && state.best);
  const leavesRoom = passes.some((pass) => pass.kind === 'first' && skillOf(pass) === 'smooth');
  return state.best === null || (leavesRoom && !isPlain(state));
}

const knownOrigin = ({ search, best, nearMiss }: AdaptiveState): Vector | undefined =>
  search.turns.first === 0 ? (best ?? nearMiss)?.x : undefined;

function informedPlan(state: AdaptiveState): Plan | null {
  const { search, best, spec } = state;
  return search.turns.first === 0 && best && !spec.residuals ? planAmongKnown(state, best.x) : null;
}

export function firstSkill(state: AdaptiveState): Skill {
  const isPreferred = prefersSlopes(state, knownOrigin(state) ?? startOf(state));
  const isFirst = state.search.turns.first === 0;
  return isPreferred === isFirst && !state.search.isRough && !informedPlan(state)
    ? 'smooth'
    : 'rippled';
}

/** From the best that is known, or else from the start. */
export function atStart(state: AdaptiveState): Plan {
  const known = knownOrigin(state);
  const plan =
    informedPlan(state) ??
    planAt(state, known ?? drawnStart(state), known ? radiusAround(state, known) : RADIUS.first);
  // There the slopes only find the scales, and a first step, for the trust region.
  const isBrief = isPlain(state) && !isLarge(state) && firstSkill(state) === 'smooth';
  return { ...plan, toBeat: null, steps: isBrief ? 1 : null };
}
