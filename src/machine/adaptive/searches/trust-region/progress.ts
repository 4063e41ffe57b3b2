import { valueAt } from '../../../../numerics/fits/quadratic-fit';
import { lengthOf } from '../../../../numerics/algebra/shape';
import { valueOf } from '../../../trial';
import { offsetOf } from '../../local/frame';
import type { Probe } from '../../local/probe';
import { deficit, hasReturned, RUNAWAY_RADIUS } from '../../local/progress';
import { offsetFromCentre } from '../../local/site';
import type { Ending, World } from '../search';
import type { Descent } from './state';

/** Trials between checks of progress, and in the longest search, for each axis. */
const CHECK_EVERY = 6;
const LONGEST_LIMITED = 30;
const LONGEST_SEARCH = 150;

/** An error of this share of the values' spread, within this length, is a jump. */
const JUMP = { share: 0.01, length: 1e-4 };

/** An error of this share of the values' spread is too large to be put down to curvature at a fine scale. */
export const ROUGH = 1e-3;
/** Above this resolution, a gain between checks of less than this share of the whole is a stall. */
export const COARSE = 1e-2;
const STALLED = 0.1;

export const isAtWall = ({ signs }: World, { frame }: Descent): boolean =>
  (signs.sinceBarred ?? Infinity) <= 2 * frame.axes.length;

/** Keeps the model's latest errors. Call it before the centre moves. */
export function noteErrors(search: Descent, probes: readonly Probe[]): void {
  const { model, modelCentre, centre } = search;
  if (model === null || modelCentre === null) return;
  const errors = search.errors.slice();
  for (const probe of probes) {
    const f = valueOf(probe);
    const length = lengthOf(search.shape, offsetFromCentre(search, probe.x));
    if (f === null || length > 3 * search.resolution) continue;
    const rise = Math.abs(f - (centre.f as number));
    const change =
      search.valueUnit * valueAt(model, offsetOf(search.frame, probe.x, modelCentre.x));
    const error = Math.abs(f - modelCentre.f - change);
    search.hasJumped ||= length < JUMP.length && error > JUMP.share * search.spread;
    if (error + rise < Infinity) errors.push({ error, rise });
  }
  search.errors = errors.slice(-Math.max(3, probes.length));
}

/** Ends a search that is getting nowhere. */
export function checkProgress(world: World, search: Descent): Ending | null {
  const { milestone } = search;
  if (search.radius > RUNAWAY_RADIUS) return 'unfinished';
  if (search.steps >= (world.brief.steps ?? Infinity)) return 'slow';
  if (hasReturned(world, search)) return 'returned';
  const pace = (search.frame.axes.length + 1) * Math.sqrt(world.batch);
  if (world.proposed - milestone.trials < CHECK_EVERY * pace) return null;
  const value = search.centre.f as number;
  search.milestone = { value, trials: world.proposed };
  const gain = milestone.value - value;
  if (gain > 0 && deficit(world, search) > 4 * gain && search.levels.length > 1)
    return 'outclassed';
  // At a wall, a search that stalls while its model is still far off does better by ranks alone.
  const error = Math.max(
    search.levels.at(-1)?.error ?? 0,
    ...search.errors.map((each) => each.error),
  );
  const isStalled =
    gain <
    Math.max(error, search.resolution > COARSE ? STALLED * (search.levels[0].value - value) : 0);
  if (isAtWall(world, search) && isStalled && error > ROUGH * search.spread) return 'blocked';
  const longest = world.spec.constraints.length > 0 ? LONGEST_LIMITED : LONGEST_SEARCH;
  if (world.proposed <= longest * pace) return null;
  return isAtWall(world, search) ? 'blocked' : 'slow';
}
