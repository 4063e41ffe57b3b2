import { forgetMoves } from './handover';
import type { Machine } from '../state';
import { immer } from '../step';
import type { Outcome, Setting } from '../trial';
import { erase, failedId, type Rewrite } from './judge';
import { heldBy, refile } from './refile';

export function hasFailures(state: Machine): boolean {
  return state.counters.failures > 0 || heldBy(state).some(({ verdict }) => verdict === 'failed');
}

function giveBack(state: Machine): void {
  const { counters, failed, spec, passStart } = state;
  const less = (used: number, lost: number): number => Math.max(0, used - lost);
  state.counters = {
    objective: less(counters.objective, spec.combined ? failed.constraints : failed.objective),
    constraints: less(counters.constraints, failed.constraints),
    bounds: less(counters.bounds, failed.bounds),
    failures: 0,
  };
  state.passStart = immer.produce(passStart, (start) => {
    for (const key of ['objective', 'constraints', 'bounds', 'failures'] as const)
      start[key] = Math.min(start[key], state.counters[key]);
  });
  state.points = less(state.points, failed.constraints + failed.objective);
  state.failed = { bounds: 0, constraints: 0, objective: 0 };
  state.firstFailure = null;
}

export function retrying(setting: Setting): Rewrite {
  return (outcome) => {
    if (outcome.verdict !== 'failed') return outcome;
    return immer.produce(outcome, (draft: Outcome) => {
      // Both of a point's answers may have been amended to failures.
      for (let id; (id = failedId(setting, draft)) > 0;) erase(draft, id);
      draft.verdict = 'unchecked';
    });
  };
}

/** Forgets every failed answer, and gives back to the budgets what those took. */
export function takeRetry(state: Machine): void {
  giveBack(state);
  if (state.options.strategy === 'classic') {
    state.trials = state.trials.filter(({ id }) => id !== null);
    state.ier = null;
    state.changes++;
    return forgetMoves(state);
  }
  refile(state, retrying(state));
}
