// The stage that steps from a centre, moves on, and decides when to stop.
import { lengthOf } from '../../../../numerics/algebra/shape';
import { scaled, zeros } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { OPEN } from '../../../../problem/limits';
import { noteHitBounds } from '../../local/limit-models';
import type { Probe } from '../../local/probe';
import { deficit, hasReturned, isNearZero, negligibleIn } from '../../local/progress';
import { offsetFromCentre } from '../../local/site';
import type { Ending, World } from '../search';
import { supposeNoise } from './difference-steps';
import { forgetHessians } from './hessians';
import { giveUp, openStencil } from './measuring';
import { violationAt } from './merit';
import type { Next, Sqp } from './state';
import { firstTries, nextTry } from './trial-steps';

const MOST_ITERATIONS = 60;
/** A step that is back with less than this share of the first one's promise waits for the others. */
const WORTH_WAITING = 0.7;
const MOST_STALLS = 5;
/** A search is outclassed when it would take this many times its last four gains to catch up. */
const CATCH_UP = 10;

function promisesNothing(world: World, search: Sqp): boolean {
  return search.centre.verdict === 'feasible' && search.promised <= negligibleIn(world, search);
}

function afterNoGain(world: World, search: Sqp): Next {
  if (promisesNothing(world, search) && search.iterations > 1) return { ending: 'converged' };
  // What was learned of the curvature may be what misleads.
  if (search.stalls++ > 0 || !forgetHessians(search)) return giveUp(search);
  Object.assign(search, {
    tries: 0,
    out: 0,
    latest: null,
    radius: lengthOf(search.shape, search.move),
  });
  return 'step';
}

function verdict(world: World, search: Sqp): Ending | null {
  const { centre, gains, shape, move } = search;
  if (search.stalls >= 2 && promisesNothing(world, search)) return 'converged';
  if (isNearZero(world.tolerance, centre.f as number, search.spread, 1e-3 * lengthOf(shape, move)))
    return 'converged';
  if (hasReturned(world, search)) return 'returned';
  const recent = gains.slice(-4).reduce((total, gain) => total + gain, 0);
  return gains.length > 4 && deficit(world, search) > CATCH_UP * recent ? 'outclassed' : null;
}

function moveTo(world: World, search: Sqp, probe: Probe, gain: number): Next {
  const { centre, isRestoring } = search;
  const isIdle = isRestoring
    ? gain < 0.02 * violationAt(search, centre)
    : gain <= negligibleIn(world, search);
  search.move = scaled(offsetFromCentre(search, probe.x), 1);
  search.fall = centre.f === null || probe.f === null ? 0 : clamp(centre.f - probe.f, -OPEN, OPEN);
  search.centre = probe;
  search.stalls = isIdle ? search.stalls + 1 : 0;
  search.gains = isRestoring ? [] : [...search.gains.slice(-4), gain];
  noteHitBounds(world, search, probe);
  if (search.radius > 1e30)
    return probe.verdict === 'feasible' ? { ending: 'unfinished' } : giveUp(search);
  if (probe.verdict === 'feasible') {
    if (isRestoring) search.radius = Math.max(search.radius, 0.1);
    const ending = isRestoring ? null : verdict(world, search);
    if (ending !== null) return { ending };
  }
  const isLong = search.iterations >= (world.brief.steps ?? MOST_ITERATIONS);
  if (isLong && probe.verdict === 'feasible') return { ending: 'slow' };
  return search.stalls >= MOST_STALLS || search.iterations >= 2 * MOST_ITERATIONS
    ? giveUp(search)
    : openStencil(world, search);
}

/** The same centre with longer arms. What the short ones taught is worthless. */
function measureAgain(world: World, search: Sqp): Next {
  forgetHessians(search);
  Object.assign(search, { move: zeros(search.move.length), radius: 0.1, stalls: 0, gains: [] });
  return openStencil(world, search);
}

export function step(world: World, search: Sqp): Next {
  if (search.tries === 0) {
    const aims = firstTries(world, search);
    if (aims.length > 0) return aims;
  } else if (search.best === null) {
    if (world.pending.length > 0 && search.out > 0) return [];
    const aim = promisesNothing(world, search) ? null : nextTry(world, search);
    if (aim) return [aim];
  } else if (
    world.isRolling &&
    world.pending.length > 0 &&
    search.out > 0 &&
    -search.best.merit < WORTH_WAITING * search.promised
  ) {
    return [];
  } else if (world.batch === 1) {
    // With several workers a stencil takes no longer than another try.
    const aim = nextTry(world, search);
    if (aim) return [aim];
  }
  search.iterations++;
  if (search.isMisled && !promisesNothing(world, search) && supposeNoise(search))
    return measureAgain(world, search);
  const { best } = search;
  return best ? moveTo(world, search, best.probe, -best.merit) : afterNoGain(world, search);
}
