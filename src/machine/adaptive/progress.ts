import { valueAt } from '../../numerics/quadratic-fit';
import { lengthOf, reachAlong } from '../../numerics/shape';
import { norm } from '../../numerics/vector';
import { valueOf, type Trial } from '../trial';
import { isFrozen, offsetOf } from './offsets';
import type { AdaptiveState, Ending, PassKind } from './search';

/** Trials between checks of progress, and in the longest pass of model steps, for each axis. */
const CHECK_EVERY = 6;
const LONGEST_PASS = 150;
const EXPLORING: readonly PassKind[] = ['slide', 'hop', 'far', 'trend', 'wide'];

export function endPass(state: AdaptiveState, ending: Ending): string {
  state.search.ending = ending;
  return 'review';
}

/** A gain too small to matter: the tolerance, of the value or of its spread if that is less. */
export function negligibleGain({ search, options }: AdaptiveState): number {
  const size = Math.abs(search.centre.f ?? 0);
  return options.tolerance * Math.min(size, search.valueSpread || size);
}

/** How far the pass is from beating the best point of earlier ones; negative once it has. */
export function deficit({ search }: AdaptiveState): number {
  return search.toBeat === null ? -Infinity : (search.centre.f as number) - search.toBeat.f;
}

/** Keeps the model's latest errors. Call it before the centre moves. */
export function noteErrors(state: AdaptiveState, trials: readonly Trial[]): void {
  const { search } = state;
  const { model, modelCentre, centre } = search;
  if (model === null || modelCentre === null) return;
  const errors = search.errors.slice();
  for (const trial of trials) {
    const f = valueOf(trial);
    const offset = offsetOf(state, trial.x);
    if (f === null || lengthOf(search.shape, offset) > 3 * search.resolution) continue;
    const rise = f - (centre.f as number);
    const change = search.valueUnit * valueAt(model, offsetOf(state, trial.x, modelCentre.x));
    const error = Math.abs(f - (modelCentre.f as number) - change);
    if (error + Math.abs(rise) < Infinity) errors.push({ error, rise: Math.abs(rise) });
  }
  search.errors = errors.slice(-Math.max(3, trials.length));
}

/** Whether the pass is heading back to the best point, which it need not find again. */
export function hasReturned(state: AdaptiveState): boolean {
  const { search, best } = state;
  if (best === null || deficit(state) < 0 || !EXPLORING.includes(search.kind)) return false;
  const distance = norm(offsetOf(state, best.x));
  return distance < 0.2 * Math.min(search.hopLength, norm(offsetOf(state, best.x, search.origin)));
}

/** Past this radius an open side needs larger units, which the next pass gives it. */
export const RUNAWAY_RADIUS = 1e4;

/** Ends a pass of model steps that is getting nowhere. */
export function checkProgress(state: AdaptiveState): Ending | null {
  const { search } = state;
  const { milestone, trialCount, axes } = search;
  if (search.radius > RUNAWAY_RADIUS) return 'unfinished';
  if (hasReturned(state)) return 'returned';
  const pace = Math.sqrt(state.options.batch);
  if (trialCount - milestone.trials < CHECK_EVERY * (axes.length + 1) * pace) return null;
  const value = search.centre.f as number;
  search.milestone = { value, trials: trialCount };
  const gain = milestone.value - value;
  if (gain > 0 && deficit(state) > 4 * gain && search.levels.length > 1) return 'outclassed';
  return trialCount > LONGEST_PASS * (axes.length + 1) * pace ? 'rough' : null;
}

/** Whether a step of the resolution's length would hardly change any variable. */
export function isAtPrecision(state: AdaptiveState, length: number): boolean {
  const { axes, units, shape, centre } = state.search;
  return axes.every((i, axis) => {
    const reach = length * reachAlong(shape, axis);
    return (
      isFrozen(state, axis, length) ||
      reach < 1e-17 ||
      reach * units[axis] < 1e-13 * Math.abs(centre.x[i])
    );
  });
}

/** Whether the value is vanishing beside the first ones, where no relative test can pass. */
export function isNearZero({ search, options }: AdaptiveState, length: number): boolean {
  const { tolerance } = options;
  return (
    length < 1e-3 * tolerance &&
    Math.abs(search.centre.f as number) < tolerance * tolerance * search.valueSpread
  );
}
