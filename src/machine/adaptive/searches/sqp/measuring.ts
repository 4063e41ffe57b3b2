// The stages that try the origin, and measure the noise and the derivatives at a centre.
import { lengthOf, shapeReaching } from '../../../../numerics/algebra/shape';
import { dot } from '../../../../numerics/algebra/vector';
import { OPEN } from '../../../../problem/limits';
import { sidesOf, type Probe } from '../../local/probe';
import { project } from '../../local/repair';
import type { Aim, World } from '../search';
import { DIFFERENCE, SCALE } from './constants';
import { derivativesOf, isWithinSteps, normalsOf, spanOfProbes } from './derivatives';
import { calibrate, differenceStepsFor } from './difference-steps';
import { updateHessians } from './hessians';
import { isNoisy, noiseLine, noteNoise, noteRounding, noteStaircase } from './noise';
import { belowCliffs, hasLostParameter } from './scales';
import type { Next, Note, Sqp } from './state';
import { recallStencil, stencilPoints } from './stencil';

export const aimsAt = ({ iterations }: Sqp, points: number[][]): Aim<Note>[] =>
  points.map((x) => ({ x, note: { iteration: iterations, step: null, repair: null } }));

export function giveUp({ centre }: Sqp): Next {
  return { ending: centre.verdict === 'feasible' ? 'rough' : 'infeasible' };
}

export function openStencil(world: World, search: Sqp): Next {
  const watched = sidesOf(world, search.centre, search.hitBounds);
  if (watched.join() !== search.watched.join()) {
    search.limitCurvatures = [];
    search.derivatives &&= { ...search.derivatives, normals: [] };
  }
  Object.assign(search, { watched, probes: [], asked: 0, calibrations: 0, isMisled: false });
  search.differenceSteps = differenceStepsFor(world, search);
  return 'stencil';
}

export function start(world: World, search: Sqp): Next {
  const { x, verdict } = search.centre;
  if (world.proposed === 0) return aimsAt(search, [x]);
  if (verdict !== 'feasible' && verdict !== 'infeasible')
    return world.pending.length > 0 ? [] : { ending: 'stranded' };
  const next = openStencil(world, search);
  search.probes = recallStencil(world, search);
  return next;
}

/** Steps too long for an equality's band leave it where it bends. They are brought back onto it. */
export function mendStencil(world: World, search: Sqp, probe: Probe, note: Note): Aim<Note> | null {
  const { centre, watched: sides } = search;
  const isWanted = probe.f === null && centre.f !== null && note.iteration === search.iterations;
  if (!isWanted || (note.repair?.tries ?? 0) >= 3 || !spanOfProbes(search, 'margins').isFull)
    return null;
  const repair = note.repair ?? { sides, normals: normalsOf(search), previous: null, tries: 0 };
  const mended = project(world, search, repair, probe);
  return mended && { x: mended.x, note: { ...note, repair: mended.repair } };
}

export function noise(world: World, search: Sqp): Next {
  if (world.pending.length > 0) return [];
  noteNoise(world, search, search.jump as Probe);
  return isNoisy(search) ? openStencil(world, search) : 'stencil';
}

/** Goes on with other steps, if any is of quite another length. Returns whether it does. */
function adoptSteps(search: Sqp, steps: number[]): boolean {
  const ratios = steps.map((step, axis) => step / search.differenceSteps[axis]);
  if (ratios.every((ratio) => ratio < 5 && ratio > 0.2)) return false;
  Object.assign(search, { differenceSteps: steps, asked: 0 });
  search.probes = search.probes.filter(({ x }) => isWithinSteps(search, x, 4));
  return true;
}

export function stencil(world: World, search: Sqp): Next {
  const isFirst = search.derivatives === null;
  noteRounding(world, search);
  const { objective, constraints } = search.rounding;
  const areAllRounded = Math.min(objective || constraints, constraints || objective) > 1e-10;
  if (isFirst && areAllRounded && search.calibrations === 0 && search.probes.length <= world.batch)
    adoptSteps(search, differenceStepsFor(world, search));
  const line = noiseLine(world, search);
  if (line) search.stage = 'noise';
  const points = line ?? stencilPoints(world, search);
  if (points) return aimsAt(search, points);

  const derivatives = derivativesOf(search);
  const { gradient, normals, jacobian } = derivatives;
  const rows = [gradient ?? [], ...normals, ...(jacobian ?? [])];
  if (!rows.every((row) => Number.isFinite(dot(row, row)))) return giveUp(search);
  if (isFirst) noteStaircase(search, derivatives);
  const mayCalibrate = isFirst && search.calibrations++ < DIFFERENCE.mostCalibrations;
  if (mayCalibrate && adoptSteps(search, calibrate(world, search, derivatives))) return 'stencil';
  Object.assign(search, { probes: [], tries: 0, out: 0, best: null, latest: null });
  // A restart that reaches a plateau is simply over.
  const mayRetreat = world.brief.homing === 0 && search.retreats < SCALE.mostRetreats;
  if (mayRetreat && hasLostParameter(search, derivatives)) {
    Object.assign(search, { centre: search.previous, retreats: search.retreats + 1 });
    search.radius = lengthOf(search.shape, search.move) / 10;
    return 'step';
  }
  updateHessians(search, derivatives);
  if (jacobian) search.scales = belowCliffs(search, derivatives, search.scales);
  search.shape = shapeReaching(search.scales);
  // A step within the stencil would be judged by the noise alone.
  if (isNoisy(search))
    search.radius = Math.max(search.radius, lengthOf(search.shape, search.differenceSteps));
  if (gradient) search.spread ||= Math.min(OPEN, dot(gradient.map(Math.abs), search.scales));
  search.derivatives = derivatives;
  return 'step';
}
