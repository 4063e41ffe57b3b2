import { uniform } from '../../numerics/random';
import { gradientAt } from '../../numerics/quadratic-fit';
import { fromBall, lengthOf, reachAlong } from '../../numerics/shape';
import { Span } from '../../numerics/span';
import { nearestWithin, type Surroundings } from '../../numerics/trust-step';
import { dot, norm, scaled, unitVector, zeros, type Vector } from '../../numerics/vector';
import { isStepped, snap } from '../../problem/domain';
import { ballOf, gapAt, isFrozen, offsetOf, pointAt, variableOn } from './offsets';
import type { AdaptiveState } from './search';

/** A point informs the model at this radius if it is this near, in radii, and this far out of line. */
const NEAR = 2.2;
const OUT_OF_LINE = 0.15;
/** The length of a step into a gap, in radii. */
const GAP_STEP = 0.85;

/** The directions that the points near the centre cover. Frozen axes count as covered. */
export function spanOf(state: AdaptiveState, balls: readonly Vector[]): Span {
  const { axes, radius } = state.search;
  const span = new Span(axes.length);
  for (let axis = 0; axis < axes.length; axis++) {
    if (isFrozen(state, axis, radius)) span.add(unitVector(axes.length, axis), 0);
  }
  for (let i = balls.length - 1; i >= 0 && !span.isFull; i--) {
    const distance = norm(balls[i]);
    if (distance <= NEAR) span.add(balls[i], OUT_OF_LINE * Math.max(1, distance));
  }
  return span;
}

/** An offset toward a gap. Along an integer or discrete axis it reaches the next value at least. */
function offsetToward(state: AdaptiveState, axis: number, direction: Vector): number[] {
  const { shape, radius, units, centre, axes } = state.search;
  // A random length keeps a later pass from probing the very same points.
  const length = radius * GAP_STEP * (1 + 0.2 * uniform(state));
  const variable = variableOn(state, axis);
  if (!isStepped(variable)) return fromBall(shape, scaled(direction, length));
  const offset = zeros(axes.length);
  offset[axis] = Math.max(
    length * reachAlong(shape, axis),
    gapAt(variable, centre.x[axes[axis]]) / units[axis],
  );
  return offset;
}

/** The offset of the nearest point that the bounds, the limits' models and the allowed values admit. */
export function admissible(state: AdaptiveState, around: Surroundings, offset: Vector): number[] {
  const nearest = (around.limits.length > 0 && nearestWithin(around, offset)) || offset;
  const held = nearest.map((value, axis) =>
    around.lower[axis] === around.upper[axis] ? 0 : value,
  );
  return offsetOf(state, snap(state.spec.variables, state.box, pointAt(state, held)));
}

/**
 * Up to `most` offsets that fill the gaps in `span`, which they are added to. A direction in which
 * the surroundings leave no room, as across an equality, is no gap.
 */
export function fillGaps(
  state: AdaptiveState,
  span: Span,
  around: Surroundings,
  most: number,
): number[][] {
  const { model, modelCentre, centre } = state.search;
  const slope = model && modelCentre && gradientAt(model, offsetOf(state, centre.x, modelCentre.x));
  const fills: number[][] = [];
  while (!span.isFull && fills.length < most) {
    const { axis, direction } = span.gap();
    const wish = offsetToward(state, axis, direction);
    const goesBack = slope ? dot(slope, wish) > 0 : uniform(state) < 0.5;
    let best: { offset: number[]; reach: number } | null = null;
    for (const sign of goesBack ? [-1, 1] : [1, -1]) {
      const offset = admissible(state, around, scaled(wish, sign));
      const isNear = lengthOf(around.shape, offset) <= NEAR * state.search.radius;
      const reach = isNear ? Math.abs(dot(ballOf(state, offset), direction)) : 0;
      if (best === null || reach > best.reach) best = { offset, reach };
      if (reach > GAP_STEP * 0.7) break;
    }
    if (
      best !== null &&
      best.reach >= OUT_OF_LINE &&
      span.add(ballOf(state, best.offset), OUT_OF_LINE / 2)
    ) {
      fills.push(best.offset);
    } else {
      span.add(direction, 0);
    }
  }
  return fills;
}
