import { entryAt } from './adaptive/archive/archive';
import { beginAgain } from './adaptive/campaign/news';
import { failsEverywhere, reachedTarget, roomFor } from './budget';
import type { Moves } from './moves';
import type { Request, StopReason } from './protocol';
import { passOverResting } from './skipped';
import { FINISHED, type Machine } from './state';
import { movesOf } from './strategies';
import type { Trial } from './trial';

/** The earliest stage that any trial waits at. Trials pass each stage together, as one round. */
function earliestNeed(trials: readonly Trial[]): Request['kind'] {
  let earliest: Request['kind'] = 'objective';
  for (const { needs } of trials) {
    if (needs === 'bounds') return needs;
    if (needs === 'constraints') earliest = needs;
  }
  return earliest;
}

/** The request that a trial with an id waits for. */
export function requestFor(state: Machine, trial: Trial): Request {
  const [id, kind] = [trial.id as number, trial.needs as Request['kind']];
  // A copy, so that a host that changes x cannot change the run.
  const x = trial.x.slice();
  if (kind !== 'bounds') return { id, kind, x };
  const objectiveCalls = state.counters.objective - state.passStart.objective;
  return { id, kind, x, centroid: trial.centroid, objectiveCalls };
}

/** Gives a trial the id of its next request. One that completes a known point takes that one's number. */
function enrol(state: Machine, trial: Trial): void {
  trial.id ??= state.nextId++;
  // Where the constraints come with the value, a check is a new reading.
  if (state.spec.combined && trial.needs === 'constraints' && trial.f !== null)
    trial.number = trial.id;
  trial.number ||=
    (trial.ids.length > 0 && entryAt(state.archive, trial.x)?.number) || (trial.id as number);
}

/** Asks at once for a trial that would wait for the rest of its round, if it has this number. */
export function askAhead(state: Machine, number: number): void {
  const trial = state.trials.find((each) => each.needs !== null && each.number === number);
  if (trial === undefined || trial.id !== null) return;
  enrol(state, trial);
  state.requests = [...state.requests, requestFor(state, trial)];
}

function issue(state: Machine, kind: Request['kind'], allowance: number): void {
  const room = Math.min(roomFor(state, kind), allowance);
  const issued: Request[] = [];
  let pending: Set<number> | undefined;
  for (const trial of state.trials) {
    if (trial.needs !== kind) continue;
    const hasValue = trial.wasAsked && trial.f !== null && state.options.strategy !== 'classic';
    if (issued.length >= (hasValue ? roomFor(state, kind, true) : room)) continue;
    // A request that the end of the run cancelled comes back under its own id.
    if (
      trial.id !== null &&
      (pending ??= new Set(state.requests.map(({ id }) => id))).has(trial.id)
    )
      continue;
    enrol(state, trial);
    issued.push(requestFor(state, trial));
  }
  if (issued.length > 0) state.requests = state.requests.concat(issued);
}

/** When rolling, a trial waits for no other, and the costly requests get their room first. */
const LATEST_FIRST = ['objective', 'constraints', 'bounds'] as const;

/** How often in one step the moves may come back to skipped points, before those are tried again. */
const MOST_PASSED_OVER = 300;

/** Issues requests and returns null, or says why the run ends. */
function ask(state: Machine, moves: Moves<object>): StopReason | null {
  for (let passedOver = 0; ;) {
    const stop = moves.proceed(state);
    const isStuck = stop === 'exhausted' || stop === 'infeasible' || passedOver > MOST_PASSED_OVER;
    if (isStuck && state.skipped?.length) {
      state.skipped = [];
      beginAgain(state);
      continue;
    }
    if (stop !== null) return stop;
    if (passOverResting(state) && ++passedOver) continue;
    if (reachedTarget(state)) return 'target';
    if (failsEverywhere(state)) return 'failed';
    const allowance = moves.allowance?.(state) ?? Infinity;
    if (allowance > 0) {
      if (state.options.schedule !== 'rolling') issue(state, earliestNeed(state.trials), allowance);
      else for (const kind of LATEST_FIRST) issue(state, kind, allowance);
      return state.requests.length > 0 ? null : 'budget';
    }
    const interruption = moves.interrupt?.(state);
    if (interruption) return interruption;
  }
}

/**
 * Runs the moves until the state has requests for the host or is finished. Requests still pending
 * at the end are cancelled: their trials stay, so that a late answer is kept. Changes `state`.
 */
export function advance(state: Machine): void {
  const reason = ask(state, movesOf(state));
  state.stop = reason !== null && reachedTarget(state) ? 'target' : reason;
  if (reason === null) return;
  state.ijk = FINISHED;
  state.requests = [];
}
