// The steps from one centre. A stencil costs a point for each axis and a step costs one, so it
// pays to try again, shorter, longer or round a bend, for as long as that promises enough.
import { lengthOf } from '../../../../numerics/algebra/shape';
import { addScaled } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { OPEN } from '../../../../problem/limits';
import type { Probe } from '../../local/probe';
import { negligibleIn } from '../../local/progress';
import { planRepair, project } from '../../local/repair';
import { offsetFromCentre, pointFromCentre } from '../../local/site';
import type { Aim, World } from '../search';
import { limitsOf, meritOf, violationAt } from './merit';
import type { Note, Sqp } from './state';
import { stepWithin, type Step } from './subproblem';

const MOST_CUTS = 3;
const MOST_TRIES = 10;
const MOST_PROJECTIONS = 8;
/** The radii of the further steps that a batch tries at once, as multiples of the first's length. */
const RADII = [3, 0.35, 0.1, 0.6, 0.02, 10];
const ROLLING_RADII = 3;
/** After a step that did as promised, the radius is this many of its lengths. */
const GROWTH = 2.5;
/** Another try must promise this share of what a point gains on average, or of what is left. */
const WORTH = 1;
const WORTH_OF_REST = 0.2;

function aimOf(world: World, search: Sqp, { offset, change, length }: Step): Aim<Note> {
  // A step that is not meant to reach the limits has nothing to be mended.
  const fallsShort = search.isRestoring && -change < 0.99 * violationAt(search, search.centre);
  const repair = fallsShort ? null : planRepair(search, limitsOf(search), offset);
  const note = { iteration: search.iterations, step: { change, length }, repair };
  search.out++;
  return { x: pointFromCentre(world, search, offset), note };
}

/** The first step from the centre, and in a batch others beside it. */
export function firstTries(world: World, search: Sqp): Aim<Note>[] {
  let first = stepWithin(world, search, null, search.radius);
  let radius = Math.min(search.radius, 30 * lengthOf(search.shape, search.move) || Infinity);
  // Curvatures that hold only nearby can hide a gain from a long step.
  const isBarren = (): boolean => !first || -first.change <= negligibleIn(world, search);
  for (
    let cuts = 0;
    cuts < MOST_CUTS && search.watched.length > 0 && !search.isRestoring && isBarren();
    cuts++
  ) {
    const shorter = stepWithin(world, search, null, (radius /= 10));
    if (shorter && shorter.change < (first?.change ?? 0)) first = shorter;
  }
  search.promised = first ? 0 - first.change : 0;
  if (first === null || !(first.change < 0)) return [];
  const steps = [first];
  search.tries++;
  for (const multiple of RADII.slice(
    0,
    world.isRolling ? Math.min(ROLLING_RADII, world.batch - 1) : world.room - 1,
  )) {
    const step = stepWithin(world, search, null, multiple * first.length);
    const isNew =
      step && steps.every(({ length }) => Math.abs(length - step.length) > 0.1 * length);
    if (isNew && step.change < 0) steps.push(step);
  }
  return steps.map((step) => aimOf(world, search, step));
}

const isFit = ({ centre, isRestoring }: Sqp): boolean => centre.residuals !== null && !isRestoring;
const lengthTo = (search: Sqp, { x }: Probe): number =>
  lengthOf(search.shape, offsetFromCentre(search, x));

/** How far the step ends from the probe, as a share of the probe's distance from the centre. */
function shareApart(search: Sqp, { offset }: Step, probe: Probe): number {
  const between = addScaled(offsetFromCentre(search, probe.x), offset, -1);
  return lengthOf(search.shape, between) / lengthTo(search, probe);
}

function afterFailure(world: World, search: Sqp, probe: Probe, merit: number): Step | null {
  // Residuals that bent away from their models can often be brought back without a shorter step.
  const bent =
    isFit(search) && merit < OPEN && search.tries === 1
      ? stepWithin(world, search, probe, lengthTo(search, probe))
      : null;
  if (bent && bent.change < 0 && shareApart(search, bent, probe) <= 0.4) return bent;
  const isTelling = isFit(search) && merit < 100 * (search.centre.f as number);
  const step = stepWithin(world, search, isTelling ? probe : null, search.radius);
  const isLongEnough = step?.offset.some(
    (entry, axis) => Math.abs(entry) > search.differenceSteps[axis] / 1000,
  );
  return step && isLongEnough && step.change < 0 ? step : null;
}

function afterGain(world: World, search: Sqp, probe: Probe, merit: number): Step | null {
  const length = lengthTo(search, probe);
  if (search.isRestoring && probe.verdict === 'feasible') return null;
  if (!isFit(search) && search.tries > 1 && length < 0.3 * search.radius) return null;
  const step = stepWithin(world, search, probe, Math.max(search.radius, length));
  if (!step || (!isFit(search) && shareApart(search, step, probe) < 0.1)) return null;
  const rest = isFit(search) ? (search.centre.f as number) + merit : Infinity;
  const worth = Math.min(
    (WORTH * -merit) / (search.differenceSteps.length + 1),
    WORTH_OF_REST * rest,
  );
  const negligible = search.isRestoring ? 0 : negligibleIn(world, search);
  return merit - step.change > Math.max(worth, negligible) ? step : null;
}

/** Another step, if the last one shows that it would be worth its cost. */
export function nextTry(world: World, search: Sqp): Aim<Note> | null {
  const { latest, best } = search;
  search.latest = null;
  if (latest === null || search.tries >= MOST_TRIES) return null;
  const step = best
    ? afterGain(world, search, best.probe, best.merit)
    : afterFailure(world, search, latest.probe, latest.merit);
  if (step === null) return null;
  search.tries++;
  return aimOf(world, search, step);
}

/**
 * A first step must gain this share of its promise. One that gains less has left the region that
 * the origin's slopes describe, often for a plateau where nothing shows the way back.
 */
const SUFFICIENT = 0.1;

function offer(search: Sqp, probe: Probe, change: number): number {
  const merit = meritOf(search, probe);
  const needed = search.iterations === 0 && search.watched.length === 0 ? SUFFICIENT * change : 0;
  if (merit < (search.best?.merit ?? needed)) search.best = { probe, merit, change };
  return merit;
}

/** Where the objective is known at an infeasible step, a violation under this share of the gain can wait. */
const BEARABLE = 0.3;

/** Projects an infeasible step back onto the limits, while that works and is worth a point. */
export function mendTry(world: World, search: Sqp, probe: Probe, note: Note): Aim<Note> | null {
  const { step, repair } = note;
  if (!step || !repair || note.iteration !== search.iterations || search.stage !== 'step')
    return null;
  const { previous, tries } = repair;
  const violation = violationAt(search, probe);
  if (tries >= MOST_PROJECTIONS || (previous && violation > 0.7 * violationAt(search, previous)))
    return null;
  if (probe.f !== null && !search.isRestoring) {
    // Only a feasible point can be the result, so the last steps, and every few before, are mended.
    const isClosing = -step.change < 1e-3 * Math.abs(probe.f) + 1e-6 * search.spread;
    const isDue = isClosing || search.iterations % 4 === 3;
    if (!isDue && search.penalty * violation <= BEARABLE * -step.change) return null;
  }
  const mended = project(world, search, repair, probe);
  if (mended === null) return null;
  offer(search, probe, step.change);
  return { x: mended.x, note: { ...note, repair: mended.repair } };
}

/** On a smooth function a step this short comes true, unless the slopes are wrong. */
const SURE_LENGTH = 1e-5;

/** Takes in a step that has come back, and sets the radius by how it did. */
export function judgeTry(
  search: Sqp,
  probe: Probe,
  { change, length }: NonNullable<Note['step']>,
): void {
  const earlier = search.best;
  const merit = offer(search, probe, change);
  const { best, radius } = search;
  search.out = Math.max(0, search.out - 1);
  const isTest = length < SURE_LENGTH && !search.isRestoring && probe.verdict === 'feasible';
  if (isTest) search.isMisled = Math.abs(merit - change) > -change / 2;
  if (best === null) {
    // The lowest point of the parabola through what was expected and what was found.
    const share = merit >= 0 && merit < OPEN ? -change / (merit - 2 * change) : 0.3;
    search.radius = Math.min(radius, length * clamp(share, 0.15, 0.5));
    search.latest = { probe, merit, change };
  } else if (best === earlier && best.change !== change) {
    // In a batch, a shorter step that gains less says nothing against the best one's length.
    const reached = lengthTo(search, best.probe);
    if (length > 0.8 * reached) search.radius = Math.min(radius, Math.max(length / 2, reached));
    search.latest = null;
  } else {
    const ratio = best.merit / change;
    const modest = Math.max(Math.min(radius, 3 * length) / 2, ratio > 0.2 ? length : 0);
    search.radius = ratio > 0.7 ? Math.max(radius, GROWTH * length) : modest;
    search.latest = best;
  }
}
