// The objective's change from the centre, as the slopes and curvatures have it.
import {
  gradientAt,
  valueAt,
  type Curved,
  type Quadratic,
} from '../../../../numerics/fits/quadratic-fit';
import { copyOrZero, dualOf } from '../../../../numerics/fits/secant';
import { lengthOf } from '../../../../numerics/algebra/shape';
import {
  addOuter,
  addOuters,
  addTriangle,
  halfForm,
  scaledTriangle,
  symmetricTimes,
  zeroTriangle,
} from '../../../../numerics/algebra/triangle';
import { addScaled, dot, scaled, zeros, type Vector } from '../../../../numerics/algebra/vector';
import type { Probe } from '../../local/probe';
import { offsetFromCentre } from '../../local/site';
import { hasRoomForHessians } from './hessians';
import { limitsOf, marginUnit } from './merit';
import type { Sqp, Derivatives } from './state';

export interface ObjectiveModel {
  riseAt(z: Vector): number;
  /** The quadratic that matches it at `z`. If it is no quadratic itself, steps must go by turns. */
  quadraticAt(z: Vector, turn: number): Curved;
  isQuadratic: boolean;
  /** The lowest that the rise can be. */
  floor: number;
}

/** Turns with Gauss and Newton's curvature, which is always positive, before the whole is used. */
const PLAIN_TURNS = 2;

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
  const dual = dualOf(search.shape, offset);
  const bends = hasRoomForHessians(search, models.length);
  return models.map((model, k) => {
    const miss = found[k] - valueAt(model, offset);
    if (!bends) return { ...model, gradient: addScaled(model.gradient.slice(), dual, miss) };
    const curvature = copyOrZero(model.curvature, offset.length);
    addOuter(curvature, dual, 2 * miss);
    return { ...model, curvature };
  });
}

function sumOfSquares(models: readonly Quadratic[], centreValue: number): ObjectiveModel {
  return {
    isQuadratic: models.every(({ curvature }) => curvature === null),
    floor: -centreValue,
    riseAt(z) {
      const residuals = models.map((model) => valueAt(model, z));
      return dot(residuals, residuals) - centreValue;
    },
    quadraticAt(z, turn) {
      const gradient = zeros(z.length);
      const curvature = zeroTriangle(z.length);
      const gradients = models.map((model) => {
        const [residual, slope] = [valueAt(model, z), gradientAt(model, z)];
        addScaled(gradient, slope, 2 * residual);
        if (turn >= PLAIN_TURNS && model.curvature)
          addTriangle(curvature, model.curvature, 2 * residual);
        return slope;
      });
      addOuters(
        curvature,
        gradients,
        gradients.map(() => 1),
        2,
      );
      return {
        value: 0,
        gradient: addScaled(gradient, symmetricTimes(curvature, z), -1),
        curvature,
      };
    },
  };
}

/** The most that a step which gained more than promised flattens the model. */
const FLATTEST = 0.3;

function plainQuadratic(search: Sqp, gradient: number[], anchor: Probe | null): Curved {
  const { centre, shape } = search;
  const model = { value: 0, gradient, curvature: copyOrZero(search.hessian, gradient.length) };
  if (anchor === null || anchor.f === null) return model;
  const offset = offsetFromCentre(search, anchor.x);
  const expected = halfForm(model.curvature, offset);
  const actual = anchor.f - (centre.f as number) - dot(gradient, offset);
  if (expected > 0 && actual > 0 && search.watched.length === 0) {
    // Less curvature than expected means that it is falling, so there is still less further on.
    const share = actual / expected;
    const falling = Math.max(Math.min(share, FLATTEST), share * share * share * share);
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

/** The square of the distance from feasibility, with the limits' curvatures. */
export function violationModelOf(search: Sqp): ObjectiveModel {
  const distances = limitsOf(search).map(({ value, gradient, curvature }, j): Quadratic => {
    const per = 1 / (marginUnit(search, j) || 1);
    return {
      value: value * per,
      gradient: scaled(gradient, per),
      curvature: curvature && scaledTriangle(curvature, per),
    };
  });
  const brokenAt = (z: Vector): Quadratic[] => distances.filter((each) => valueAt(each, z) < 0);
  const origin = zeros(search.differenceSteps.length);
  const now = sumOfSquares(brokenAt(origin), 0).riseAt(origin);
  return {
    isQuadratic: false,
    floor: -now,
    riseAt: (z) => sumOfSquares(brokenAt(z), now).riseAt(z),
    quadraticAt: (z) => sumOfSquares(brokenAt(z), now).quadraticAt(z, PLAIN_TURNS),
  };
}
