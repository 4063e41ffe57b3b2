// The code that computes the values has changed, and gives others now.
import type { Machine } from '../state';
import { refile } from './refile';

/** Forgets every value. The calls stay spent, and trials that have no value yet stay open. */
export function takeStale(state: Machine): void {
  state.firstFailure = null;
  state.counters.failures = 0;
  state.failed = { bounds: 0, constraints: 0, objective: 0 };
  state.restarts = state.restarts.map((row) => ({ ...row, x: null, f: null }));
  refile(state, (outcome) => ('source' in outcome || outcome.ids.some(Boolean) ? null : outcome));
}
