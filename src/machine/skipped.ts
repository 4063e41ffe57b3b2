// Trials that could not be done. Their points rest for a while, and teach the search nothing.
import { sameVector } from '../numerics/algebra/vector';
import { LIMITS } from '../problem/limits';
import type { Machine } from './state';
import type { Trial } from './trial';

/** A skipped point rests until this many more points, and two batches, have been evaluated. */
const RESTING_POINTS = 10;

/** The skipped points that are not to be proposed now. */
export function resting({ skipped = [], points }: Machine): { x: number[] }[] {
  return skipped.filter(({ until }) => points < until);
}

function passOver(trial: Trial): void {
  const blank = { ids: [], measures: [], f: null, parts: null, number: 0 };
  Object.assign(trial, blank, { id: null, needs: null, verdict: 'outside', isLast: true });
}

/** Settles the open trial that has this number, with no outcome. */
export function takeSkip(state: Machine, number: number, x: number[]): void {
  const trial = state.trials.find((each) => each.needs !== null && each.number === number);
  state.requests = state.requests.filter(({ id }) => id !== trial?.id);
  if (trial) passOver(trial);
  const until = state.points + RESTING_POINTS + 2 * state.options.batch;
  state.skipped = [...(state.skipped ?? []).slice(1 - LIMITS.batch), { x, until }];
  state.nextId = Math.max(state.nextId, number + 1);
  state.changes++;
}

/** Settles the new trials at resting points, and returns whether there were any. */
export function passOverResting(state: Machine): boolean {
  if (!state.skipped?.length) return false;
  const points = resting(state);
  const found = state.trials.filter(
    ({ x, needs, number }) =>
      needs !== null && !number && points.some((each) => sameVector(each.x, x)),
  );
  found.forEach(passOver);
  return found.length > 0;
}
