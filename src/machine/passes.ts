import { LIMITS } from '../problem/limits';
import type { RestartRow } from './protocol';
import { signed, type Machine } from './state';

/** Adaptive restarts without end, so only its latest rows are kept. */
const ADAPTIVE_ROWS = 100;

/** The row of the pass under way, as it stands. */
export function currentRow(state: Machine, ier: number | null): RestartRow {
  const { best } = state;
  return {
    restart: state.restart,
    x: best && best.x,
    f: best && signed(state, best.f),
    objectiveCalls: state.counters.objective - state.passStart.objective,
    ier,
  };
}

/** Closes the pass under way with a row, and begins the next. */
export function beginNextPass(state: Machine, ier: number | null): void {
  const kept = state.options.strategy === 'classic' ? LIMITS.restarts : ADAPTIVE_ROWS;
  state.restarts = [...state.restarts.slice(1 - kept), currentRow(state, ier)];
  state.restart++;
  state.passStart = { ...state.counters };
}
