// Steps on a model that need not be quadratic, such as a sum of squared quadratics.
import { lengthOf } from '../algebra/shape';
import {
  addOuters,
  addTriangle,
  scaledTriangle,
  symmetricTimes,
  zeroTriangle,
} from '../algebra/triangle';
import { addScaled, along, dot, scaled, zeros, type Vector } from '../algebra/vector';
import { gradientAt, valueAt, type Curved, type Quadratic } from '../fits/quadratic-fit';
import { furthestStep, type Surroundings } from './trust-step';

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

const MOST_TURNS = 10;
const MOST_HALVINGS = 6;

export function sumOfSquares(models: readonly Quadratic[], centreValue: number): ObjectiveModel {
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

/** The sum of the squared shortfalls of these margins, each in its own unit. */
export function sumOfShortfalls(margins: readonly Quadratic[], units: Vector): ObjectiveModel {
  const distances = margins.map(({ value, gradient, curvature }, j): Quadratic => {
    const per = 1 / (units[j] || 1);
    return {
      value: value * per,
      gradient: scaled(gradient, per),
      curvature: curvature && scaledTriangle(curvature, per),
    };
  });
  const brokenAt = (z: Vector): Quadratic[] => distances.filter((each) => valueAt(each, z) < 0);
  const now = distances.reduce((total, { value }) => total + (value < 0 ? value * value : 0), 0);
  return {
    isQuadratic: false,
    floor: -now,
    riseAt: (z) => sumOfSquares(brokenAt(z), now).riseAt(z),
    quadraticAt: (z) => sumOfSquares(brokenAt(z), now).quadraticAt(z, PLAIN_TURNS),
  };
}

/**
 * The model's lowest point within about the radius, sought from `from`. Unless that is feasible,
 * the first turn may have to climb.
 */
export function lowestPoint(
  model: ObjectiveModel,
  around: Surroundings,
  radius: number,
  from: number[],
  isFeasible: boolean,
): number[] | null {
  let [z, now] = [from, model.riseAt(from)];
  let found: { offset: number[]; rise: number } | null = null;
  for (let turn = 0; turn < (model.isQuadratic ? 1 : MOST_TURNS); turn++) {
    let next = furthestStep(model.quadraticAt(z, turn), around, radius);
    if (!next || lengthOf(around.shape, next) > 2 * radius) break;
    let rise = model.riseAt(next);
    const mayHalve = !model.isQuadratic && (turn > 0 || isFeasible);
    for (let halvings = 0; mayHalve && halvings < MOST_HALVINGS && rise > now; halvings++) {
      next = along(z, next, 0.5);
      rise = model.riseAt(next);
    }
    const size = Math.min(Math.abs(rise), rise - model.floor);
    const isSettled = found !== null && Math.abs(found.rise - rise) < 0.01 * size;
    if (found === null || rise < found.rise) found = { offset: next, rise };
    if (isSettled) break;
    [z, now] = [next, rise];
  }
  return found && found.offset;
}
