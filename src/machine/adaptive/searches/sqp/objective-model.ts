// The objective's change from the centre, as the derivatives and Hessians have it.
import { lengthOf } from '../../../../numerics/algebra/shape';
import {
  addOuter,
  addTriangle,
  halfForm,
  scaledTriangle,
} from '../../../../numerics/algebra/triangle';
import { dot, type Vector } from '../../../../numerics/algebra/vector';
import { valueAt, type Curved, type Quadratic } from '../../../../numerics/fits/quadratic-fit';
import { copyOrZero, dualOf, passingThrough } from '../../../../numerics/fits/secant';
import { sumOfSquares, type ObjectiveModel } from '../../../../numerics/steps/model-step';
import type { Probe } from '../../local/probe';
import { offsetFromCentre } from '../../local/site';
import { TRIES } from './constants';
import { hasRoomForHessians } from './hessians';
import { meritNoise } from './noise';
import type { Derivatives, Sqp } from './state';

/** Each residual's quadratic, bent so that it passes through `anchor`. */
function residualModels(search: Sqp, jacobian: number[][], anchor: Probe | null): Quadratic[] {
  const models = jacobian.map((gradient, k) => ({
    value: (search.centre.residuals as number[])[k],
    gradient,
    curvature: search.residualHessians[k] ?? null,
  }));
  const found = anchor?.residuals;
  if (!anchor || found?.length !== models.length) return models;
  const offset = offsetFromCentre(search, anchor.x);
  const mayBend = hasRoomForHessians(search, models.length);
  return passingThrough(models, search.shape, offset, found, mayBend);
}

function plainQuadratic(search: Sqp, gradient: number[], anchor: Probe | null): Curved {
  const { centre, shape } = search;
  const model = { value: 0, gradient, curvature: copyOrZero(search.hessian, gradient.length) };
  if (anchor === null || anchor.f === null) return model;
  const offset = offsetFromCentre(search, anchor.x);
  const expected = halfForm(model.curvature, offset);
  const actual = anchor.f - (centre.f as number) - dot(gradient, offset);
  if (Math.abs(actual - expected) < meritNoise(search)) return model;
  if (expected > 0 && actual > 0 && search.watched.length === 0) {
    // Less curvature than expected means that it is falling, so there is still less further on.
    const share = actual / expected;
    const falling = Math.max(Math.min(share, TRIES.flattest), share * share * share * share);
    const factor = search.tries === 1 && share < 1 ? falling : share;
    return { ...model, curvature: scaledTriangle(model.curvature, factor) };
  }
  const length = lengthOf(shape, offset);
  const miss = 2 * (actual - expected);
  if (search.hessian === null) addTriangle(model.curvature, shape.metric, miss / (length * length));
  else addOuter(model.curvature, dualOf(shape, offset), miss);
  return model;
}

/** The model, corrected by `anchor`: a step from this centre that has come back. */
export function objectiveModelOf(search: Sqp, anchor: Probe | null): ObjectiveModel {
  const { gradient, jacobian } = search.derivatives as Derivatives;
  if (jacobian)
    return sumOfSquares(residualModels(search, jacobian, anchor), search.centre.f as number);
  const model = plainQuadratic(search, gradient as number[], anchor);
  const riseAt = (z: Vector): number => valueAt(model, z);
  return { isQuadratic: true, floor: -Infinity, riseAt, quadraticAt: () => model };
}
