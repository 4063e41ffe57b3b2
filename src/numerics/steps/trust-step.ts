import { ballStep, curvatureSize, type BallStep } from './ball-step';
import { shortestInto } from './projection';
import { gradientAt, valueAt, type Curved, type Quadratic } from '../fits/quadratic-fit';
import { limitAt, type Region } from './quadratic-program';
import { lengthOf, slopeOf, type Shape } from '../algebra/shape';
import {
  addOuter,
  addTriangle,
  scaledTriangle,
  symmetricTimes,
  type Triangle,
} from '../algebra/triangle';
import { addScaled, dot, scaled, zeros, type Vector } from '../algebra/vector';

/** A model of a margin, which must stay at or above zero. */
export interface Limit extends Quadratic {
  /** The largest margin to aim for: small in an equality's band. */
  room: number;
}

export interface Surroundings {
  limits: readonly Limit[];
  lower: Vector;
  upper: Vector;
  shape: Shape;
}

export interface TrustStep {
  point: number[];
  /** The curvature of the Lagrangian, and the damping that made it positive. */
  curvature: Triangle;
  damping: number;
  /** Negative curvature, not the radius, set the damping, so the step fell short. */
  isSaddle: boolean;
}

/** Steps aim this share of their length inside a limit, or rounding would break half of them. */
const CLEARANCE = 1e-5;

/** The region round `z`, as offsets from it, with the limits made linear there. */
function regionAt(around: Surroundings, z: Vector, clearance: number): Region {
  return {
    halfSpaces: around.limits.map((limit) => {
      const normal = gradientAt(limit, z);
      const aim = clearance && Math.min(limit.room, clearance * slopeOf(around.shape, normal));
      return { normal, least: aim - valueAt(limit, z) };
    }),
    lower: addScaled(around.lower.slice(), z, -1),
    upper: addScaled(around.upper.slice(), z, -1),
  };
}

/** The point nearest to `z` that the bounds and the limits' models allow, or null. */
export function nearestWithin(around: Surroundings, z: Vector): number[] | null {
  const point = z.slice();
  const length = lengthOf(around.shape, z);
  for (let turn = 0; turn < 5; turn++) {
    const correction =
      shortestInto(around.shape, regionAt(around, point, CLEARANCE * length)) ??
      shortestInto(around.shape, regionAt(around, point, 0));
    if (correction === null) return turn > 0 ? point : null;
    addScaled(point, correction, 1);
    if (around.limits.length === 0 || lengthOf(around.shape, correction) <= 1e-4 * length) break;
  }
  return point;
}

/** The region for whole steps from the centre, with the limits made linear at `z`. */
function regionFromCentre(around: Surroundings, z: Vector): Region {
  const halfSpaces = regionAt(around, z, 0).halfSpaces.map(({ normal, least }) => ({
    normal,
    least: least + dot(normal, z),
  }));
  return { halfSpaces, lower: around.lower, upper: around.upper };
}

/** One more turn of sequential quadratic programming on the models. */
function improve(
  objective: Curved,
  around: Surroundings,
  last: BallStep,
  radius: number,
  stiffen: boolean,
): { step: BallStep | null; curvature: Triangle } {
  const curvature = scaledTriangle(objective.curvature, 1);
  for (const { index, multiplier } of last.bindings) {
    const bend = around.limits.at(index)?.curvature;
    if (bend) addTriangle(curvature, bend, -multiplier);
  }
  const region = regionFromCentre(around, last.point);
  const gradient = gradientAt(objective, last.point);
  addScaled(gradient, symmetricTimes(curvature, last.point), -1);
  const stiffened = scaledTriangle(curvature, 1);
  if (stiffen) {
    // Curvature across a binding limit does not matter. Making it positive spares the damping.
    const stiffness = 30 * (curvatureSize(curvature, around.shape) + last.damping);
    for (const { index } of last.bindings) {
      const { normal, least } = limitAt(region, index);
      const slope = slopeOf(around.shape, normal);
      addOuter(stiffened, normal, stiffness / (slope * slope));
      addScaled(gradient, normal, (-stiffness * least) / (slope * slope));
    }
  }
  return { step: ballStep(stiffened, gradient, region, around.shape, radius), curvature };
}

/** The step of about `radius` or less that the models expect to gain most. */
export function trustStep(
  objective: Curved,
  around: Surroundings,
  radius: number,
  firstDamping = 0,
): TrustStep | null {
  const { shape, limits } = around;
  const region = regionFromCentre(around, zeros(around.lower.length));
  let { curvature } = objective;
  let step = ballStep(curvature, objective.gradient, region, shape, radius, firstDamping);
  if (step === null) return null;
  const { damping } = step;
  const isSaddle = step.indefinite && step.length < 0.85 * radius;
  let stiffen = false;
  for (let turn = 0; turn < 4; turn++) {
    stiffen ||= step.indefinite && step.bindings.length > 0;
    const { point, bindings }: BallStep = step;
    const meetsLimit =
      bindings.some(({ index }) => index < limits.length) ||
      limits.some((limit) => valueAt(limit, point) < 0);
    if (!meetsLimit && !(stiffen && turn < 2)) break;
    const next = improve(objective, around, step, radius, stiffen);
    if (next.step === null || next.step.length > 1.5 * radius) break;
    const change = lengthOf(shape, addScaled(step.point.slice(), next.step.point, -1));
    step = next.step;
    curvature = next.curvature;
    if (change <= 0.01 * step.length) break;
  }
  let { point } = step;
  if (step.length > 1.5 * radius) point = scaled(point, radius / step.length);
  if (limits.length > 0) point = nearestWithin(around, point) ?? point;
  return { point, curvature, damping, isSaddle };
}

const MOST_DOUBLINGS = 8;

/**
 * `trustStep`, doubled for as long as the models expect more of that. Negative curvature, even
 * across a limit, calls for damping that leaves a step far short of the radius and the lowest point.
 */
export function furthestStep(
  objective: Curved,
  around: Surroundings,
  radius: number,
): number[] | null {
  const first = trustStep(objective, around, radius);
  if (first === null || (!first.isSaddle && around.limits.length === 0))
    return first && first.point;
  let z = first.point;
  for (let k = 0; k < MOST_DOUBLINGS && lengthOf(around.shape, z) < radius / 2; k++) {
    const longer = nearestWithin(around, scaled(z, 2));
    if (longer === null || lengthOf(around.shape, longer) > 1.5 * radius) break;
    const gain = objective.value - valueAt(objective, z);
    if (!(objective.value - valueAt(objective, longer) > gain + 0.05 * Math.abs(gain))) break;
    z = longer;
  }
  return z;
}

/** The shortest step onto the limits, if it lies within the radius. */
export function stepOntoLimits(around: Surroundings, radius: number): number[] | null {
  const limits = around.limits.map((limit) => ({ ...limit, curvature: null }));
  const flat = nearestWithin({ ...around, limits }, zeros(around.lower.length));
  if (flat === null || lengthOf(around.shape, flat) > radius) return null;
  const bent = nearestWithin(around, flat);
  return bent && lengthOf(around.shape, bent) <= 2 * lengthOf(around.shape, flat) ? bent : flat;
}
