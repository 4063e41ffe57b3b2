// Which search suits a pass.
import type { Vector } from '../../../../numerics/algebra/vector';
import { planAt } from '../../origins/plan';
import { MOST_MODELLED_AXES, type Plan } from '../../searches/search';
import { hasLooseRange, startOf } from '../../origins/ranges';
import { searchNamed, type SearchName } from '../../searches';
import { type AdaptiveState, type Kind } from '../state';

export interface Choice {
  kind: Kind;
  search: SearchName;
  plan: Plan;
}

export function descend(kind: Kind, plan: Plan): Choice {
  return { kind, search: plan.frame.axes.length > MOST_MODELLED_AXES ? 'redraw' : 'descent', plan };
}

export function followSlopes(state: AdaptiveState, kind: Kind, x: Vector): Choice | null {
  const plan = searchNamed('slopes').ownPlan?.(state, x);
  return plan && plan.frame.axes.length <= MOST_MODELLED_AXES
    ? { kind, search: 'slopes', plan }
    : null;
}

/** Slopes need no hint of scale and make the most of residuals. Tight ranges suit a complex better. */
export function prefersSlopes(state: AdaptiveState, x: Vector): boolean {
  if (state.search.isRough) return false;
  return state.spec.residuals === true || hasLooseRange(state, x);
}

/** With one function to model, points a step apart teach more than a stencil does. */
export const isPlain = ({ spec }: AdaptiveState): boolean =>
  !spec.residuals && spec.constraints.length === 0;

/** The search that suits the problem. In every third turn the other has a go: it finds other basins. */
export function localSearch(state: AdaptiveState, kind: Kind, plan: Plan, turn: number): Choice {
  const { best, spec, search } = state;
  const isUsual = prefersSlopes(state, best?.x ?? startOf(state)) && !isPlain(state);
  const isOther = best === null ? turn % 2 === 1 : turn % 3 === 2 && !spec.residuals;
  const slopes =
    isUsual !== isOther && !search.isRough ? followSlopes(state, kind, plan.origin) : null;
  return slopes ?? descend(kind, plan);
}

export function visit(state: AdaptiveState, kind: Kind, points: number[][]): Choice {
  return { kind, search: 'visit', plan: { ...planAt(state, points[0], 1, []), points } };
}
