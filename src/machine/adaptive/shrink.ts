import type { Phase } from '../phase';
import { hasNudgesLeft, steppedAxes } from './nudge';
import { isFrozen } from './offsets';
import { deficit, endPass, isAtPrecision, isNearZero, negligibleGain } from './progress';
import type { AdaptiveSearch, AdaptiveState, Ending } from './search';

/** Each resolution is this share of the last. */
const FACTOR = 0.15;

/**
 * On a smooth function the model's error falls with the square of the scale. At a kink it falls
 * only with the scale, and stays as large as the changes that the model should predict.
 */
function isKinked({ search }: AdaptiveState): boolean {
  const { levels, errors, resolution } = search;
  // At coarser scales, ripples pass for kinks.
  if (levels.length < 4 || resolution >= 3e-3) return false;
  const { error } = levels[levels.length - 1];
  const fall = error / levels[levels.length - 3].error / (FACTOR * FACTOR);
  return fall > 0.4 && fall < 10 && errors.every(({ rise }) => error > 0.4 * rise);
}

/** Noise is an error that does not fall at all, and is small beside the value. */
function isNoisy({ search }: AdaptiveState): boolean {
  const { levels, resolution } = search;
  if (levels.length < 5 || resolution >= 1e-4) return false;
  const [earlier, { value, error }] = [levels[levels.length - 4], levels[levels.length - 1]];
  return (
    error > earlier.error / 3 && earlier.value - value <= 3 * error && error < 0.1 * Math.abs(value)
  );
}

/** Values that are exactly equal, well above rounding, are one tread of a staircase. */
function isOnStep({ search }: AdaptiveState): boolean {
  const { errors, valueSpread, resolution } = search;
  const isFlat = errors.length > 0 && errors.every(({ rise }) => rise === 0);
  return isFlat && valueSpread > 0 && resolution > 1e-5;
}

function verdict(state: AdaptiveState): Ending | null {
  const { levels, resolution, setbacks, errors } = state.search;
  const { value, error } = levels[levels.length - 1];
  const gainOver = (count: number): number => (levels.at(-1 - count)?.value ?? Infinity) - value;
  const negligible = negligibleGain(state);
  if (levels.length > 2 && deficit(state) > 3 * (gainOver(1) + error)) return 'outclassed';
  const hasKink = error > 0.01 * negligible && isKinked(state);
  // Gaining more than the error at a kink means crawling along it, which never speeds up.
  if ((hasKink && gainOver(1) > error) || (error > negligible && isNoisy(state))) return 'rough';
  // A resolution at which nothing was evaluated proves nothing, unless it is very fine.
  const hasEvidence = errors.length > 0 || resolution < 1e-7;
  const isSettled = hasEvidence && gainOver(2) <= negligible && error <= negligible;
  const isDone = isSettled || isNearZero(state, resolution);
  if (!isDone && !isAtPrecision(state, resolution * FACTOR)) return null;
  const isStuck =
    !isDone && error > negligible && steppedAxes(state).length < state.search.axes.length;
  return hasKink || setbacks > 0 || isStuck || isOnStep(state) ? 'rough' : 'converged';
}

function isAboutToFreeze(state: AdaptiveState): boolean {
  const { resolution } = state.search;
  return steppedAxes(state).some(
    (axis) => !isFrozen(state, axis, resolution) && isFrozen(state, axis, resolution * FACTOR),
  );
}

/** IJK 6: the model can do no more at this scale. Go on at a finer one, or end the pass. */
export const shrink: Phase<AdaptiveSearch> = {
  ijk: 6,
  enter(state) {
    const { search } = state;
    if (hasNudgesLeft(state) && isAboutToFreeze(state)) return 'nudge';
    const level = {
      value: search.centre.f as number,
      error: Math.max(0, ...search.errors.map(({ error }) => error)),
    };
    search.levels = [...search.levels.slice(-7), level];
    const ending = verdict(state);
    if (ending !== null) return endPass(state, ending);
    search.radius = search.resolution / 2;
    search.resolution *= FACTOR;
    search.attempts = 0;
    search.errors = [];
    search.setbacks = 0;
    return 'model';
  },
};
