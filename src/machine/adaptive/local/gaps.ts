// The directions in which a search has no point near its centre, and points that fill them.
import { uniform } from '../../../numerics/random';
import { fromBall, gradientInBall, lengthOf, reachAlong } from '../../../numerics/algebra/shape';
import { Span } from '../../../numerics/algebra/span';
import { nearestWithin, type Surroundings } from '../../../numerics/steps/trust-step';
import {
  dot,
  norm,
  scaled,
  unitVector,
  zeros,
  type Vector,
} from '../../../numerics/algebra/vector';
import { snap } from '../../../problem/variables/domain';
import type { World } from '../searches/search';
import { gapOn } from './frame';
import { coverEqualities, linearLimits, mostProjections } from './linear';
import { ballOf, frozenAxes, offsetFromCentre, pointFromCentre, type Site } from './site';

/** A point informs the model at this radius if it is this near, in radii, and this far out of line. */
export const NEAR = 2.2;
const OUT_OF_LINE = 0.15;
/** The length of a step into a gap, in radii. */
const GAP_STEP = 0.85;

/** The directions that the points near the centre cover. Frozen axes and equalities count as covered. */
export function spanOf(world: World, site: Site, balls: readonly Vector[]): Span {
  const size = site.frame.axes.length;
  const span = new Span(size);
  for (const axis of frozenAxes(world, site, site.radius)) span.add(unitVector(size, axis), 0);
  coverEqualities(span, linearLimits(world, site.frame, site.centre.x), (gradient) =>
    gradientInBall(site.shape, gradient),
  );
  for (let i = balls.length - 1; i >= 0 && !span.isFull; i--) {
    const distance = norm(balls[i]);
    if (distance <= NEAR) span.add(balls[i], OUT_OF_LINE * Math.max(1, distance));
  }
  return span;
}

/** `spanOf` once the pending points have come back. */
export function comingSpanOf(world: World, site: Site, balls: readonly Vector[]): Span {
  const coming = world.pending.map((x) => ballOf(site, offsetFromCentre(site, x)));
  return spanOf(world, site, coming.length > 0 ? [...coming, ...balls] : balls);
}

/** An offset toward a gap. Along an integer or discrete axis it reaches the next value at least. */
function offsetToward(world: World, site: Site, axis: number, direction: Vector): number[] {
  const { shape, radius, centre, frame } = site;
  // A random length keeps a later pass from probing the very same points.
  const length = radius * GAP_STEP * (1 + 0.2 * uniform(world.dice));
  if (!frame.stepped.includes(axis)) return fromBall(shape, scaled(direction, length));
  const offset = zeros(frame.axes.length);
  offset[axis] = Math.max(length * reachAlong(shape, axis), gapOn(world, frame, axis, centre.x));
  return offset;
}

/** The offset of the nearest point that the bounds, the limits' models and the allowed values admit. */
export function admissible(
  world: World,
  site: Site,
  around: Surroundings,
  offset: Vector,
): number[] {
  const nearest = (around.limits.length > 0 && nearestWithin(around, offset)) || offset;
  const held = nearest.map((value, axis) =>
    around.lower[axis] === around.upper[axis] ? 0 : value,
  );
  const x = pointFromCentre(world, site, held);
  return offsetFromCentre(site, snap(world.spec.variables, world.box, x));
}

export interface Filling {
  around: Surroundings;
  most: number;
  /** The objective's gradient, if known: the side that goes down is tried first. */
  slope?: Vector | null;
}

/**
 * Offsets that fill the gaps in `span`, which they are added to. A direction in which the
 * surroundings leave no room, as across an equality, is no gap.
 */
export function fillGaps(world: World, site: Site, span: Span, filling: Filling): number[][] {
  const { around, slope } = filling;
  const most = Math.min(filling.most, mostProjections(world));
  const fills: number[][] = [];
  while (!span.isFull && fills.length < most) {
    const { axis, direction } = span.gap();
    const wish = offsetToward(world, site, axis, direction);
    const goesBack = slope ? dot(slope, wish) > 0 : uniform(world.dice) < 0.5;
    let best = { offset: wish, reach: 0 };
    for (const sign of goesBack ? [-1, 1] : [1, -1]) {
      const offset = admissible(world, site, around, scaled(wish, sign));
      const isNear = lengthOf(around.shape, offset) <= NEAR * site.radius;
      const reach = isNear ? Math.abs(dot(ballOf(site, offset), direction)) : 0;
      if (reach > best.reach) best = { offset, reach };
      if (reach > GAP_STEP * 0.7) break;
    }
    const isFilled =
      best.reach >= OUT_OF_LINE && span.add(ballOf(site, best.offset), OUT_OF_LINE / 2);
    if (isFilled) fills.push(best.offset);
    else span.add(direction, 0);
  }
  return fills;
}
