// The stage that steps from a centre, moves on, and decides when to stop.
import { lengthOf } from '../../../../numerics/algebra/shape';
import { scaled, zeros } from '../../../../numerics/algebra/vector';
import { noteHitBounds } from '../../local/limit-models';
import type { Probe } from '../../local/probe';
import { deficit, hasReturned, isNearZero, negligibleIn } from '../../local/progress';
import { offsetFromCentre } from '../../local/site';
import type { Aim, Ending, World } from '../search';
import { DIFFERENCE, STOP, TRIES } from './constants';
import { isWithinSteps } from './derivatives';
import { giveUp, openStencil } from './measuring';
import { violationAt } from './merit';
import { meritNoise, supposeNoise } from './noise';
import { followSizes, takeLogarithms } from './scales';
import type { Next, Note, Sqp } from './state';
import { firstTries, nextTry } from './trial-steps';

function promisesNothing(world: World, search: Sqp): boolean {
  return search.centre.verdict === 'feasible' && search.promised <= negligibleIn(world, search);
}

function verdict(world: World, search: Sqp): Ending | null {
  const { centre, gains, shape, move } = search;
  if (search.stalls >= 2 && promisesNothing(world, search)) return 'converged';
  if (isNearZero(world.tolerance, centre.f as number, search.spread, 1e-3 * lengthOf(shape, move)))
    return 'converged';
  if (hasReturned(world, search)) return 'returned';
  const recent = gains.slice(-4).reduce((total, gain) => total + gain, 0);
  return gains.length > 4 && deficit(world, search) > STOP.catchUp * recent ? 'outclassed' : null;
}

/** The same centre with other difference steps. What the old ones taught is worthless. */
function measureAgain(world: World, search: Sqp): Next {
  Object.assign(search, { hessian: null, residualHessians: [], limitCurvatures: [] });
  Object.assign(search, { move: zeros(search.move.length), radius: 0.1, stalls: 0, gains: [] });
  return openStencil(world, search);
}

function moveTo(world: World, search: Sqp, probe: Probe, gain: number): Next {
  const { centre, isRestoring, iterations } = search;
  const isIdle = isRestoring
    ? gain < 0.02 * violationAt(search, centre)
    : gain <= Math.max(negligibleIn(world, search), meritNoise(search));
  search.move = scaled(offsetFromCentre(search, probe.x), 1);
  Object.assign(search, { previous: centre, centre: probe });
  search.stalls = isIdle ? search.stalls + 1 : 0;
  search.gains = isRestoring ? [] : [...search.gains.slice(-4), gain];
  noteHitBounds(world, search, probe);
  const isFeasible = probe.verdict === 'feasible';
  if (search.radius > 1e30) return isFeasible ? { ending: 'unfinished' } : giveUp(search);
  if (isFeasible && isRestoring) search.radius = Math.max(search.radius, 0.1);
  const ending = isFeasible && !isRestoring ? verdict(world, search) : null;
  if (ending !== null) return { ending };
  const isLong = iterations >= (world.brief.steps ?? STOP.mostIterations);
  if (isLong && isFeasible) return { ending: 'slow' };
  const isStuck = search.stalls >= STOP.mostStalls || iterations >= 2 * STOP.mostIterations;
  if (isStuck) return giveUp(search);
  followSizes(world, search);
  if (takeLogarithms(world, search)) return measureAgain(world, search);
  const measuredAhead = search.probes;
  const next = openStencil(world, search);
  search.probes = measuredAhead.filter(({ x }) => isWithinSteps(search, x, DIFFERENCE.ahead));
  return next;
}

/** More steps from this centre; none while it waits, and null once it is done there. */
function moreTries(world: World, search: Sqp): Aim<Note>[] | null {
  const { tries, best, promised } = search;
  if (tries === 0) return firstTries(world, search);
  const mayBeBeaten = !best || (world.isRolling && -best.merit < TRIES.worthWaiting * promised);
  if (mayBeBeaten && world.pending.length > 0 && search.out > 0) return [];
  // With several workers a stencil takes no longer than another try.
  const isWorthTrying = best ? world.batch === 1 : !promisesNothing(world, search);
  return isWorthTrying ? nextTry(world, search) : null;
}

export function step(world: World, search: Sqp): Next {
  const aims = moreTries(world, search);
  if (aims) return aims;
  search.iterations++;
  const isSettled = promisesNothing(world, search);
  if (search.isMisled && !isSettled && supposeNoise(search)) return measureAgain(world, search);
  if (search.best) return moveTo(world, search, search.best.probe, -search.best.merit);
  // Steps that suit a rig may have spanned the whole feature.
  const wereLong = search.iterations === 1 || lengthOf(search.shape, search.move) > 0.02;
  if (world.brief.hasLongSteps && wereLong && !isSettled) return measureAgain(world, search);
  return isSettled && search.iterations > 1 ? { ending: 'converged' } : giveUp(search);
}
