// The stages that try the origin and measure the slopes at a centre.
import { shapeReaching } from '../../../../numerics/algebra/shape';
import { dot } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { OPEN } from '../../../../problem/limits';
import { sidesOf, type Probe } from '../../local/probe';
import { project } from '../../local/repair';
import type { Aim, World } from '../search';
import { differenceStepsFor, firstDifferenceSteps, noteGrain, widen } from './difference-steps';
import { updateHessians } from './hessians';
import type { Next, Note, Sqp } from './state';
import { knowsNormals, normalsOf, recallStencil, stencilPoints, derivativesOf } from './stencil';

const MOST_WIDENINGS = 3;
/** While a variable shrinks, its scale keeps this share from one centre to the next. */
const KEPT_SCALE = 0.8;

export function giveUp({ centre }: Sqp): Next {
  return { ending: centre.verdict === 'feasible' ? 'rough' : 'infeasible' };
}

export function openStencil(world: World, search: Sqp): Next {
  const watched = sidesOf(world, search.centre, search.hitBounds);
  if (watched.join() !== search.watched.join()) {
    search.limitCurvatures = [];
    search.derivatives &&= { ...search.derivatives, normals: [] };
  }
  search.watched = watched;
  search.differenceSteps = search.derivatives
    ? differenceStepsFor(world, search)
    : firstDifferenceSteps(world, search);
  search.probes = [];
  search.asked = 0;
  search.widenings = 0;
  search.isMisled = false;
  return 'stencil';
}

export function start(world: World, search: Sqp): Next {
  const { x, verdict } = search.centre;
  if (world.proposed === 0) return [{ x, note: { iteration: 0, step: null, repair: null } }];
  if (verdict === 'feasible' || verdict === 'infeasible') {
    const next = openStencil(world, search);
    search.probes = recallStencil(world, search);
    return next;
  }
  return world.pending.length > 0 ? [] : { ending: 'stranded' };
}

/** Scales follow the variables' sizes, but not on their way through zero. */
function followSizes({ box }: World, search: Sqp): void {
  const { frame, centre } = search;
  search.scales = search.scales.map((scale, axis) => {
    if (frame.logs.includes(axis)) return scale;
    const [i, unit] = [frame.axes[axis], frame.units[axis]];
    const size = Math.abs(centre.x[i]) / unit;
    const followed = size < 0.01 * scale ? scale : Math.max(size, KEPT_SCALE * scale);
    return clamp(
      Math.min(followed, Math.max(scale, (box.max[i] - box.min[i]) / unit)),
      1e-30,
      1e100,
    );
  });
}

/** Arms too long for an equality's band leave it where it bends. They are brought back onto it. */
export function mendStencilPoint(
  world: World,
  search: Sqp,
  probe: Probe,
  note: Note,
): Aim<Note> | null {
  const { centre, watched } = search;
  const isWanted = probe.f === null && centre.f !== null && note.iteration === search.iterations;
  if (!isWanted || (note.repair?.tries ?? 0) >= 3 || !knowsNormals(search)) return null;
  const repair = note.repair ?? {
    sides: watched,
    normals: normalsOf(search),
    previous: null,
    tries: 0,
  };
  const mended = project(world, search, repair, probe);
  return mended && { x: mended.x, note: { ...note, repair: mended.repair } };
}

export function stencil(world: World, search: Sqp): Next {
  const points = stencilPoints(world, search);
  if (points)
    return points.map((x) => ({
      x,
      note: { iteration: search.iterations, step: null, repair: null },
    }));
  noteGrain(world, search);
  const derivatives = derivativesOf(search);
  const { gradient, normals, jacobian } = derivatives;
  const gradients = [gradient ?? [], ...normals, ...(jacobian ?? [])];
  if (!gradients.every((slope) => Number.isFinite(dot(slope, slope)))) return giveUp(search);
  if (search.widenings++ < MOST_WIDENINGS && widen(world, search, derivatives)) {
    search.asked = 0;
    return 'stencil';
  }
  updateHessians(search, derivatives);
  if (search.derivatives !== null) followSizes(world, search);
  search.shape = shapeReaching(search.scales);
  if (gradient) search.spread ||= Math.min(OPEN, dot(gradient.map(Math.abs), search.scales));
  Object.assign(search, { derivatives, probes: [], tries: 0, out: 0, best: null, latest: null });
  return 'step';
}
