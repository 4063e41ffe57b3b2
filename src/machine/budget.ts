import { costsObjectiveCall, opensPoint } from './answers/absorb';
import { likeliest } from './adaptive/searches/surrogate/estimate';
import { SURE } from './adaptive/searches/surrogate/outlook';
import type { Request } from './protocol';
import { signed, type Machine } from './state';

export function reachedTarget(state: Machine): boolean {
  const { target, noise } = state.options;
  if (target === undefined || state.best === null) return false;
  const goal = signed(state, target);
  if (state.best.f > goal) return false;
  // One lucky reading is not enough.
  const verdict = noise ? likeliest(state) : null;
  if (verdict === null) return !noise;
  const { estimates, chance } = verdict.chosen;
  return estimates[0].value + estimates[0].error <= goal && chance >= SURE;
}

/**
 * How many more requests of this kind may be pending. Budgets only ever cut a round short,
 * and no move looks at them: that is why an extended run equals one begun with the larger budget.
 */
export function roomFor(state: Machine, kind: Request['kind'], hasValue = false): number {
  const { maxEvaluations = Infinity, maxPoints = Infinity, batch } = state.options;
  let [costly, opening] = [0, 0];
  for (const pending of state.requests) {
    if (costsObjectiveCall(state, pending.kind)) costly++;
    if (opensPoint(state, pending.kind)) opening++;
  }
  const calls = maxEvaluations - state.counters.objective - costly;
  const points = maxPoints - state.points - opening;
  // A value that is paid for already, as one told at another point, still gets its checks.
  if ((calls <= 0 && !hasValue) || (kind === 'bounds' && points <= 0)) return 0;
  const room = opensPoint(state, kind) ? Math.max(0, points) : Infinity;
  return costsObjectiveCall(state, kind) ? Math.min(room, calls, batch - costly) : room;
}

/** Failed points, with no success yet, after which the functions are taken to be broken. */
export function failsEverywhere(state: Machine): boolean {
  const { failures, objective } = state.counters;
  if (state.best !== null || failures < 50 + 10 * state.spec.variables.length) return false;
  // Constraints that fail in only part of the space leave the search for a feasible point alive.
  return objective > 0 ? objective >= failures / 2 : state.nearMiss === null;
}
