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
import { isWalledOff } from '../../local/walls';
import type { Aim, World } from '../search';
import { NOISE, RADIUS, TRIES } from './constants';
import { aimsAt } from './measuring';
import { limitsOf, meritOf, violationAt } from './merit';
import { meritNoise } from './noise';
import type { Attempt, Forecast, Note, Sqp } from './state';
import { stencilAhead } from './stencil';
import { stepWithin, type Step } from './subproblem';

function aimOf(world: World, search: Sqp, { offset, change, length }: Step): Aim<Note> {
  // A step that is not meant to reach the limits has nothing to be mended.
  const fallsShort = search.isRestoring && -change < 0.99 * violationAt(search, search.centre);
  const repair = fallsShort ? null : planRepair(search, limitsOf(search), offset);
  const note = { iteration: search.iterations, step: { change, length }, repair };
  search.out++;
  return { x: pointFromCentre(world, search, offset), note };
}

/** The first step from the centre, and in a batch others beside it. */
export function firstTries(world: World, search: Sqp): Aim<Note>[] | null {
  let first = stepWithin(world, search, null, search.radius);
  let radius = Math.min(search.radius, 30 * lengthOf(search.shape, search.move) || Infinity);
  const isBarren = (): boolean => !first || -first.change <= negligibleIn(world, search);
  // Hessians that hold only nearby can hide a gain from a long step.
  const hasBentLimits = search.watched.length > 0 && !search.isRestoring;
  for (let cuts = 0; cuts < TRIES.mostCuts && hasBentLimits && isBarren(); cuts++) {
    const shorter = stepWithin(world, search, null, (radius /= 10));
    if (shorter && shorter.change < (first?.change ?? 0)) first = shorter;
  }
  search.promised = first ? 0 - first.change : 0;
  if (first === null || !(first.change < 0)) return null;
  // A fit is not done while only the radius keeps it from gaining, as along two like columns.
  for (let turn = 0; turn < TRIES.mostCuts && isFit(search) && isBarren(); turn++) {
    const longer = stepWithin(world, search, null, RADIUS.mostGrowth * first.length);
    if (!longer || !(longer.change < 2 * first.change)) break;
    first = longer;
  }
  search.tries++;
  return roundWith(world, search, first);
}

/**
 * A batch has room for steps of other lengths, and for the stencil at the first one's end. That
 * saves a round if the step is taken: Schnabel's speculative gradient.
 */
function roundWith(world: World, search: Sqp, first: Step): Aim<Note>[] {
  const { isRolling, room, spec } = world;
  const looksAhead = !isRolling && (spec.combined || search.watched.length === 0);
  const others = isRolling
    ? Math.min(RADIUS.mostWhenRolling, world.batch - 1)
    : Math.min(room - 1, looksAhead ? Math.max(1, room - 1 - search.scales.length) : Infinity);
  const steps = [first];
  for (const multiple of RADIUS.inBatch.slice(0, others)) {
    const step = stepWithin(world, search, null, multiple * first.length);
    const isNew =
      step && steps.every(({ length }) => Math.abs(length - step.length) > 0.1 * length);
    if (isNew && step.change < 0) steps.push(step);
  }
  const aims = steps.map((step) => aimOf(world, search, step));
  if (!looksAhead || aims.length >= room) return aims;
  const ahead = stencilAhead(world, search, aims[0].x).slice(0, room - aims.length);
  return [...aims, ...aimsAt(search, ahead)];
}

const isFit = ({ centre, isRestoring }: Sqp): boolean => centre.residuals !== null && !isRestoring;
const restOfFit = (search: Sqp, merit: number): number =>
  isFit(search) ? (search.centre.f as number) + merit : Infinity;
const lengthTo = (search: Sqp, { x }: Probe): number =>
  lengthOf(search.shape, offsetFromCentre(search, x));

/** How far the step ends from the probe, as a share of the probe's distance from the centre. */
function shareApart(search: Sqp, { offset }: Step, probe: Probe): number {
  const between = addScaled(offsetFromCentre(search, probe.x), offset, -1);
  return lengthOf(search.shape, between) / lengthTo(search, probe);
}

function afterFailure(world: World, search: Sqp, { probe, merit }: Attempt): Step | null {
  // Residuals that bent away from their models can often be brought back without a shorter step.
  const mayCorrect = isFit(search) && merit < OPEN && search.tries === 1;
  const bent = mayCorrect && stepWithin(world, search, probe, lengthTo(search, probe));
  if (bent && bent.change < 0 && shareApart(search, bent, probe) <= 0.4) return bent;
  const isTelling = isFit(search) && merit < 100 * (search.centre.f as number);
  const step = stepWithin(world, search, isTelling ? probe : null, search.radius);
  const isLongEnough = step?.offset.some(
    (entry, axis) => Math.abs(entry) > search.differenceSteps[axis] / 1000,
  );
  return step && isLongEnough && -step.change > meritNoise(search) ? step : null;
}

function afterGain(world: World, search: Sqp, { probe, merit }: Attempt): Step | null {
  const length = lengthTo(search, probe);
  if (search.isRestoring && probe.verdict === 'feasible') return null;
  if (!isFit(search) && search.tries > 1 && length < 0.3 * search.radius) return null;
  const step = stepWithin(world, search, probe, Math.max(search.radius, length));
  if (!step || (!isFit(search) && shareApart(search, step, probe) < 0.1)) return null;
  const worth = Math.min(
    -merit / (search.scales.length + 1),
    TRIES.worthOfRest * restOfFit(search, merit),
  );
  const negligible = search.isRestoring ? 0 : negligibleIn(world, search);
  return merit - step.change > Math.max(worth, negligible, meritNoise(search)) ? step : null;
}

/** Another step, if the last one shows that it would be worth its cost. */
export function nextTry(world: World, search: Sqp): Aim<Note>[] | null {
  const { latest, best } = search;
  search.latest = null;
  if (latest === null || search.tries >= TRIES.most) return null;
  const step = best ? afterGain(world, search, best) : afterFailure(world, search, latest);
  if (step) search.tries++;
  return step && [aimOf(world, search, step)];
}

function offer(search: Sqp, probe: Probe, change: number): number {
  const merit = meritOf(search, probe);
  const mustSuffice = search.iterations === 0 && search.watched.length === 0;
  const toBeat = search.best?.merit ?? (mustSuffice ? TRIES.sufficient * change : 0);
  if (merit < toBeat) search.best = { probe, merit, change };
  return merit;
}

/** Projects an infeasible step back onto the limits, while that works and is worth a point. */
export function mendTry(world: World, search: Sqp, probe: Probe, note: Note): Aim<Note> | null {
  const { step, repair } = note;
  if (!step || !repair || note.iteration !== search.iterations) return null;
  const violation = violationAt(search, probe);
  const isFutile = repair.previous && violation > 0.7 * violationAt(search, repair.previous);
  if (repair.tries >= TRIES.mostProjections || isFutile) return null;
  if (probe.f !== null && !search.isRestoring) {
    // Only a feasible point can be the result, so the last steps, and every few before, are mended.
    const slight = 1e-3 * Math.abs(probe.f) + 1e-6 * search.spread;
    const isClosing = -step.change < slight + TRIES.closing * meritNoise(search);
    const isBearable = search.penalty * violation <= TRIES.bearable * -step.change;
    if (isBearable && !isClosing && search.iterations % 4 !== 3) return null;
  }
  const mended = project(world, search, repair, probe);
  if (mended === null) return null;
  offer(search, probe, step.change);
  return { x: mended.x, note: { ...note, repair: mended.repair } };
}

/** The trust radius after a step that gained. The ratio makes Sun and Nocedal's allowance for noise. */
function radiusAfterGain(search: Sqp, merit: number, { change, length }: Forecast): number {
  const ratio = (merit - meritNoise(search)) / (change - meritNoise(search));
  if (!(ratio > RADIUS.good))
    return Math.max(Math.min(search.radius, 3 * length) / 2, ratio > RADIUS.fair ? length : 0);
  // The merit of a linear objective comes true however the limits bend.
  const most = search.watched.length > 0 ? RADIUS.growth : RADIUS.mostGrowth;
  const size = Math.min(-change, restOfFit(search, merit));
  const growth = clamp((RADIUS.miss * size) / Math.abs(merit - change) || 0, RADIUS.growth, most);
  return Math.max(search.radius, growth * length);
}

/** Takes in a step that has come back, and sets the trust radius by how it did. */
export function judgeTry(world: World, search: Sqp, probe: Probe, step: Forecast): void {
  const { change, length } = step;
  const earlier = search.best;
  const merit = offer(search, probe, change);
  const { best, radius } = search;
  search.out = Math.max(0, search.out - 1);
  const isTest = length < NOISE.sureLength && !search.isRestoring && probe.verdict === 'feasible';
  if (isTest) search.isMisled = Math.abs(merit - change) > -change / 2;
  if (isWalledOff(world, search, probe)) {
    // The walls have learned from it, and it says little against the models.
    search.radius = Math.min(radius, RADIUS.afterWall * length);
    search.latest = best ?? { probe, merit, change };
  } else if (best === null) {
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
    search.radius = radiusAfterGain(search, best.merit, step);
    const before = earlier && earlier.change !== change ? earlier.merit : null;
    const hasPaid = before === null || before - best.merit > RADIUS.fair * (before - change);
    search.latest = hasPaid ? best : null;
  }
}
