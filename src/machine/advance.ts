import { failsEverywhere, reachedTarget, roomFor } from './budget';
import type { Moves, Next } from './phase';
import type { Request, StopReason } from './protocol';
import { FINISHED, type Machine } from './state';
import { movesOf } from './strategies';
import type { Trial } from './trial';

/** The earliest stage that any trial waits at. Trials pass each stage together, as one round. */
function earliestNeed(trials: readonly Trial[]): Request['kind'] | null {
  let earliest: Request['kind'] | null = null;
  for (const { needs } of trials) {
    if (needs === 'bounds') return needs;
    if (needs === 'constraints' || earliest === null) earliest = needs;
  }
  return earliest;
}

function issue(state: Machine, kind: Request['kind'], room: number): void {
  const requests: Request[] = [];
  for (const trial of state.trials) {
    if (trial.needs !== kind || requests.length >= room) continue;
    const id = state.nextId++;
    // A copy, so that a host that changes x cannot change the run.
    const x = trial.x.slice();
    trial.id = id;
    if (kind === 'bounds') {
      const objectiveCalls = state.counters.objective - state.passStart.objective;
      requests.push({ id, kind, x, centroid: trial.centroid, objectiveCalls });
    } else {
      requests.push({ id, kind, x });
    }
  }
  state.requests = requests;
}

function runPhase(state: Machine, moves: Moves<object>): Next {
  const phase = moves.phases[state.phase];
  const { trials } = state;
  state.trials = [];
  return trials.length > 0 && phase.settle ? phase.settle(state, trials) : phase.enter(state);
}

/** Issues the next round and returns null, or says what stands in its way. */
function startRound(state: Machine, moves: Moves<object>, kind: Request['kind']): Next | null {
  if (reachedTarget(state)) return { stop: 'target' };
  if (failsEverywhere(state)) return { stop: 'failed' };
  const allowance = moves.allowance?.(state) ?? Infinity;
  if (allowance <= 0 && moves.interrupt) return moves.interrupt(state);
  const room = Math.min(roomFor(state, kind), allowance);
  if (room <= 0) return { stop: 'budget' };
  issue(state, kind, room);
  return null;
}

function finish(state: Machine, reason: StopReason): void {
  state.stop = reachedTarget(state) ? 'target' : reason;
  state.ijk = FINISHED;
}

/** Runs phases until the state has requests for the host or is finished. Changes `state`. */
export function advance(state: Machine): void {
  const moves = movesOf(state);
  for (;;) {
    const kind = earliestNeed(state.trials);
    const next = kind === null ? runPhase(state, moves) : startRound(state, moves, kind);
    if (next === null) {
      state.ijk = moves.phases[state.phase].ijk;
      return;
    }
    if (Array.isArray(next)) {
      state.trials = next;
    } else if (typeof next === 'string') {
      state.phase = next;
      state.trials = [];
    } else {
      return finish(state, next.stop);
    }
  }
}
