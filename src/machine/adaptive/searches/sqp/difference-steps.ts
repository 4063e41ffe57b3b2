// How long the stencil's arms are: as short as the rounding of the values allows.
import { lengthOf } from '../../../../numerics/algebra/shape';
import { grainOf } from '../../../../numerics/grain';
import { norm } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { entryAt } from '../../archive/archive';
import { gapOn, offsetOn } from '../../local/frame';
import { roomOn } from '../../local/probe';
import type { World } from '../search';
import type { Sqp, Derivatives } from './state';

/** Arms as shares of an axis's scale. The odd digits keep the stencil's points from being round. */
const SHORTEST = 1.0471975511965976e-7;
const LONGEST = 1.0471975511965976e-2;
/** A change under this many rounding errors gives no slope worth having. */
const AUDIBLE = 300;

/** A twentieth of the scale at first, and then in step with the moves, but never under a thousandth. */
function byHand({ scales, move, derivatives, shape }: Sqp, axis: number): number {
  return scales[axis] * (derivatives ? clamp(lengthOf(shape, move) / 10, 1e-3, 0.05) : 0.05);
}

/** An arm must also stand clear of the rounding of x, and reach the next allowed value. */
function usable(world: World, search: Sqp, axis: number, step: number): number {
  const { frame, centre } = search;
  const value = centre.x[frame.axes[axis]];
  const rounding = Math.abs(offsetOn(frame, axis, value * (1 + 1e-12), value));
  const least = world.brief.hasLongArms ? byHand(search, axis) : 0;
  return Math.max(step, least, rounding, gapOn(world, frame, axis, centre.x));
}

export function firstDifferenceSteps(world: World, search: Sqp): number[] {
  return search.scales.map((scale, axis) => usable(world, search, axis, SHORTEST * scale));
}

/** Reads the rounding off the values in the stencil. */
export function noteGrain(world: World, search: Sqp): void {
  const probes = search.probes.slice(-4);
  const values = probes.flatMap(({ f, residuals }) => residuals?.slice(0, 8) ?? f ?? []);
  const readings =
    world.spec.constraints.length === 0
      ? []
      : probes.flatMap(
          ({ x }) => entryAt(world.archive, x)?.measures.map(({ value }) => value) ?? [],
        );
  // Values that do not vary, or that are short by chance, must not undo what longer ones showed.
  const finer = (known: number, seen: number[]): number =>
    seen.length === 0 ? known : Math.min(known || 1, grainOf(seen));
  const { objective, constraints } = search.grain;
  search.grain = {
    objective: Math.max(search.noise, finer(objective, values)),
    constraints: finer(constraints, readings),
  };
}

/** The relative noise that is supposed, each time that the slopes prove wrong. */
const NOISES = [1e-8, 1e-5];

/** Supposes more noise than before, so that the next arms are longer. Returns false if that is done. */
export function supposeNoise(search: Sqp): boolean {
  const noise = NOISES.find((level) => level > 10 * search.grain.objective);
  if (noise === undefined) return false;
  search.noise = noise;
  search.grain = { ...search.grain, objective: noise };
  return true;
}

/** The second derivative along an axis, or what the slope suggests where that is more. */
function bendAlong({ derivatives, hessian, scales }: Sqp, axis: number): number {
  const own = Math.abs(hessian?.[axis][axis] ?? 0);
  return Math.max(own, Math.abs(derivatives?.gradient?.[axis] ?? 0) / scales[axis]);
}

/** The arms at which rounding and curvature spoil a slope about equally. */
export function differenceStepsFor(world: World, search: Sqp): number[] {
  const { grain, centre, scales, derivatives, watched } = search;
  const noise = grain.objective * Math.abs(centre.f ?? 0);
  return scales.map((scale, axis) => {
    const forObjective = centre.residuals
      ? 0.3 * Math.sqrt(grain.objective) * scale
      : noise && 2 * Math.sqrt(noise / bendAlong(search, axis));
    let step = Math.max(SHORTEST * scale, 0.3 * Math.sqrt(grain.constraints) * scale, forObjective);
    // An arm that stays within an equality's band gives the objective's slope across it too.
    if (step <= SHORTEST * scale && centre.verdict === 'feasible') {
      derivatives?.normals.forEach((normal, j) => {
        const within = roomOn(centre.margins, watched[j]) / Math.abs(normal[axis]);
        if (within < step) step = Math.max(within, (SHORTEST * scale) / 30);
      });
    }
    return usable(world, search, axis, Math.min(step, LONGEST * scale));
  });
}

/** Whether any function changed by more than its rounding along the axis. */
function isAudible(
  search: Sqp,
  { gradient, normals, jacobian }: Derivatives,
  axis: number,
): boolean {
  const { centre, grain, differenceSteps, watched } = search;
  const exceeds = (slope: number, size: number, share: number): boolean =>
    Math.abs(slope) * differenceSteps[axis] > AUDIBLE * share * Math.abs(size);
  if (jacobian) {
    const slope = norm(jacobian.map((row) => row[axis]));
    if (exceeds(slope, Math.sqrt(centre.f as number), grain.objective)) return true;
  } else if (gradient && exceeds(gradient[axis], centre.f as number, grain.objective)) return true;
  return normals.some((normal, j) =>
    exceeds(normal[axis], centre.margins[watched[j]], grain.constraints),
  );
}

/** Lengthens the arms that were too short to tell anything. Returns whether any was. */
export function widen(world: World, search: Sqp, derivatives: Derivatives): boolean {
  const { differenceSteps, grain, frame } = search;
  const coarsest = Math.sqrt(Math.max(grain.objective, grain.constraints));
  const isFirst = search.derivatives === null;
  const scales = search.scales.slice();
  const longer = differenceSteps.map((step, axis) => {
    const wanted = clamp(0.3 * coarsest, SHORTEST, LONGEST) * scales[axis];
    const isDeaf = isFirst && !isAudible(search, derivatives, axis);
    // A start that is all but zero is no hint of scale.
    const plain = Math.min(1, world.box.max[frame.axes[axis]] - world.box.min[frame.axes[axis]]);
    if (
      isDeaf &&
      scales[axis] * frame.units[axis] < 1e-3 * plain &&
      (coarsest < 1e-6 || search.widenings > 0)
    ) {
      scales[axis] = plain / frame.units[axis];
      return Math.max(step, SHORTEST * scales[axis]);
    }
    if (isDeaf)
      return Math.max(step, Math.min(Math.max(1e3 * step, wanted), LONGEST * scales[axis]));
    return isFirst && wanted > 100 * step ? wanted : step;
  });
  if (longer.every((step, axis) => step < 20 * differenceSteps[axis])) return false;
  search.scales = scales;
  search.differenceSteps = longer;
  return true;
}
