// The Hessians, learned from how the gradients change from one centre to the next.
import { slopeOf } from '../../../../numerics/algebra/shape';
import type { Triangle } from '../../../../numerics/algebra/triangle';
import { addScaled, type Vector } from '../../../../numerics/algebra/vector';
import {
  bfgs,
  faded,
  leastChange,
  rankOne,
  roundCurvature,
  secantAtEnd,
  type Secant,
} from '../../../../numerics/fits/secant';
import { errorIn } from './noise';
import type { Sqp, Derivatives } from './state';

/** Whether so many functions can each have a Hessian, and the state stay small. */
export function hasRoomForHessians({ frame }: Sqp, functions: number): boolean {
  return functions * frame.axes.length * frame.axes.length <= 400_000;
}

function secantOf({ move }: Sqp, before: Vector | undefined, now: Vector): Secant {
  return { move, change: addScaled(now.slice(), before ?? now, -1) };
}

function objectiveHessian(search: Sqp, before: Vector, now: Vector): Triangle | null {
  const { shape, previous, centre, watched } = search;
  const fall = (previous?.f as number) - (centre.f as number);
  const isClear =
    Math.abs(fall) > 1e4 * errorIn(search, 'objective') * Math.abs(centre.f as number);
  const mean = secantOf(search, before, now);
  const secant = isClear ? secantAtEnd(mean, now, fall) : mean;
  const hessian = search.hessian ?? roundCurvature(shape, secant);
  // Beside limits, the objective alone need not curve upward at the minimum.
  return watched.length > 0 ? rankOne(shape, hessian, secant) : hessian && bfgs(hessian, secant);
}

/** Call it with the derivatives at the new centre, while the search still holds the last ones. */
export function updateHessians(search: Sqp, now: Derivatives): void {
  const { derivatives: before, move, shape, differenceSteps } = search;
  // Over a move of a few difference steps, the gradients differ by their errors.
  if (before === null || move.every((entry, axis) => Math.abs(entry) < 3 * differenceSteps[axis]))
    return;
  const { gradient, jacobian, normals } = now;
  search.hessian =
    gradient && before.gradient && !jacobian
      ? objectiveHessian(search, before.gradient, gradient)
      : null;
  if (jacobian && hasRoomForHessians(search, jacobian.length)) {
    search.residualHessians = jacobian.map((row, k) => {
      const secant = secantOf(search, before.jacobian?.[k], row);
      return leastChange(shape, faded(shape, search.residualHessians[k] ?? null, secant), secant);
    });
  }
  if (!hasRoomForHessians(search, normals.length)) return;
  const doubt = Math.max(1e-5, 10 * Math.sqrt(errorIn(search, 'constraints')));
  search.limitCurvatures = normals.map((normal, j) => {
    const earlier = search.limitCurvatures[j] ?? null;
    const secant = secantOf(search, before.normals[j], normal);
    const isStraight = slopeOf(shape, secant.change) <= doubt * slopeOf(shape, normal);
    return isStraight && earlier === null
      ? null
      : rankOne(shape, faded(shape, earlier, secant), secant);
  });
}
