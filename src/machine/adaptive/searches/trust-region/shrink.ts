import { deficit, isAtPrecision, isNearZero, negligibleIn } from '../../local/progress';
import { frozenAxes } from '../../local/site';
import { hasLooseRange } from '../../origins/ranges';
import type { Ending, World } from '../search';
import { hasNudgesLeft } from './nudge';
import { COARSE, isAtWall, ROUGH } from './progress';
import type { Descent, Next } from './state';

/** Each resolution is this share of the last. */
const FACTOR = 0.15;

/**
 * On a smooth function the model's error falls with the square of the scale. At a kink it falls
 * only with the scale, and stays as large as the changes that the model should predict.
 */
function isKinked({ levels, errors, resolution }: Descent): boolean {
  // At coarser scales, ripples pass for kinks.
  if (levels.length < 4 || resolution >= 3e-3) return false;
  const { error } = levels[levels.length - 1];
  const fall = error / levels[levels.length - 3].error / (FACTOR * FACTOR);
  return fall > 0.4 && fall < 10 && errors.every(({ rise }) => error > 0.4 * rise);
}

/** Noise is an error that does not fall at all, and is small beside the value. */
function isNoisy({ levels, resolution }: Descent): boolean {
  if (levels.length < 5 || resolution >= 1e-4) return false;
  const [earlier, { value, error }] = [levels[levels.length - 4], levels[levels.length - 1]];
  return (
    error > earlier.error / 3 && earlier.value - value <= 3 * error && error < 0.1 * Math.abs(value)
  );
}

/** Values that are exactly equal, well above rounding, are one tread of a staircase. */
function isOnStep({ errors, spread, resolution }: Descent): boolean {
  const isFlat = errors.length > 0 && errors.every(({ rise }) => rise === 0);
  return isFlat && spread > 0 && resolution > 1e-5;
}

/** Beside jumps the model's error stays large as the scale falls, and finer steps gain little. */
function isAmongJumps(world: World, search: Descent): boolean {
  const { levels, resolution, spread, centre } = search;
  if (levels.length < 3 || resolution > COARSE) return false;
  const [earlier, last, { error, value }] = levels.slice(-3);
  if (Math.max(error, last.error) <= ROUGH * spread) return false;
  if (isAtWall(world, search) && error > 0.1 * last.error) return true;
  // Without ranges to go by, a feature may only be too narrow to see yet.
  if (levels.length < 4 || resolution > 2e-3 || hasLooseRange(world, centre.x)) return false;
  const isLevel =
    error > 0.1 * earlier.error && error < 3 * last.error && last.error < 3 * earlier.error;
  return isLevel && last.value - value < 3 * error;
}

function verdict(world: World, search: Descent): Ending | null {
  const { levels, resolution, errors, frame, spread } = search;
  const { value, error } = levels[levels.length - 1];
  const gainOver = (count: number): number => (levels.at(-1 - count)?.value ?? Infinity) - value;
  const negligible = negligibleIn(world, search);
  if (levels.length > 2 && deficit(world, search) > 3 * (gainOver(1) + error)) return 'outclassed';
  if (isAmongJumps(world, search)) return 'blocked';
  const hasKink = error > 0.01 * negligible && isKinked(search);
  // Gaining more than the error at a kink means crawling along it, which never speeds up.
  if ((hasKink && gainOver(1) > error) || (error > negligible && isNoisy(search)))
    return isAtWall(world, search) ? 'blocked' : 'rough';
  // A resolution at which nothing was evaluated proves nothing, unless it is very fine.
  const hasEvidence = errors.length > 0 || resolution < 1e-7;
  const isSettled = hasEvidence && gainOver(2) <= negligible && error <= negligible;
  const isDone = isSettled || isNearZero(world.tolerance, value, spread, resolution);
  if (!isDone && !isAtPrecision(world, search, resolution * FACTOR)) return null;
  const isStuck = !isDone && error > negligible && frame.stepped.length < frame.axes.length;
  if (search.hasJumped || isAtWall(world, search)) return 'blocked';
  return hasKink || isStuck || isOnStep(search) ? 'rough' : 'converged';
}

function isAboutToFreeze(world: World, search: Descent): boolean {
  const frozenAt = (radius: number): number => frozenAxes(world, search, radius).length;
  return frozenAt(search.resolution * FACTOR) > frozenAt(search.resolution);
}

/** A model's error under this many times the roughness leaves a finer scale nothing to show. */
const SUNK = 30;
const WIDER = 10;

/** A soft restart, as in DFO-LS: a wider complex round the centre, until two in a row gain nothing. */
function resurface(search: Descent, noise: number): Next {
  const { sunk, centre, vertices, levels } = search;
  const value = centre.f as number;
  const wasIdle = sunk !== null && sunk.value - value < 2 * noise;
  if (wasIdle && sunk.wasIdle) return { ending: 'rough' };
  search.sunk = { value, wasIdle };
  search.radius = search.resolution = Math.min(1, search.resolution * WIDER * (wasIdle ? 3 : 1));
  Object.assign(search, { vertices: vertices.slice(0, 1), retired: [], levels: levels.slice(-1) });
  Object.assign(search, { errors: [], attempts: 0, sweeps: 1 });
  return 'generate';
}

/** IJK 6: the model can do no more at this scale. Go on at a finer one, or end the search. */
export function shrink(world: World, search: Descent): Next {
  if (hasNudgesLeft(search) && isAboutToFreeze(world, search)) return 'nudge';
  const level = {
    value: search.centre.f as number,
    error: Math.max(0, ...search.errors.map(({ error }) => error)),
  };
  search.levels = [...search.levels.slice(-7), level];
  const noise = (world.brief.roughness ?? 0) * Math.abs(level.value);
  const isSunk = world.brief.homing === 0 && search.errors.length > 0 && level.error < SUNK * noise;
  if (isSunk) return resurface(search, noise);
  const ending = verdict(world, search);
  if (ending !== null) return { ending };
  search.radius = search.resolution / 2;
  search.resolution *= FACTOR;
  search.attempts = 0;
  search.errors = [];
  return 'model';
}
