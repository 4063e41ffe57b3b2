import { shortestToward } from '../../../numerics/steps/projection';
import type { HalfSpace } from '../../../numerics/steps/quadratic-program';
import { lengthOf, slopeOf } from '../../../numerics/algebra/shape';
import type { Surroundings } from '../../../numerics/steps/trust-step';
import { dot, norm, type Vector } from '../../../numerics/algebra/vector';
import { mayJump, type Reader } from './failures';
import type { Bounds } from './frame';
import { solveOnAllowedValues } from './rounding';
import type { Site } from './site';

/** Halvings of the slack's range, so that a step that the radius holds back comes near it. */
const REFINEMENTS = 2;

/** A step from an infeasible centre toward the limits' tangents, held to about `radius`. */
export function stepTowardLimits(
  reader: Reader,
  { frame, shape, centre }: Site,
  around: Surroundings,
  radius: number,
): number[] | null {
  const { limits } = around;
  const slopes = limits.map(({ gradient }) => slopeOf(shape, gradient));
  const distance = limits.reduce(
    (most, { value }, j) => Math.max(most, slopes[j] > 0 ? -value / slopes[j] : 0),
    0,
  );
  const halfSpaces = limits.map(({ gradient, value, room }, j): HalfSpace => {
    const clearance = distance * slopes[j];
    const past = mayJump(reader, radius) ? 0.2 * radius * slopes[j] : 0.01 * clearance;
    const aim = value < 0 ? -0.1 * value + past : Math.min(value, 0.05 * clearance);
    return { normal: gradient, least: Math.min(room, aim) - value };
  });
  const solve = ({ lower, upper }: Bounds): number[] | null => {
    const stepAt = (slack: number): number[] | null =>
      shortestToward(shape, { halfSpaces, lower, upper }, slack);
    const isTooLong = (offset: Vector | null): boolean => {
      const free = offset?.map((value, axis) => (lower[axis] === upper[axis] ? 0 : value));
      return free !== undefined && lengthOf(shape, free) > radius;
    };
    let [tight, slack] = [0, 1e-4];
    let offset = stepAt(slack);
    while (isTooLong(offset) && slack < 5e3) {
      [tight, slack] = [slack, slack * (slack < 0.01 ? 10 : 2)];
      offset = stepAt(slack);
    }
    for (let turn = 0; turn < REFINEMENTS && tight > 0; turn++) {
      const middle = Math.sqrt(tight * slack);
      const longer = stepAt(middle);
      if (longer === null || isTooLong(longer)) tight = middle;
      else [slack, offset] = [middle, longer];
    }
    return offset;
  };
  const cost = (offset: Vector): number =>
    norm(
      halfSpaces.map(
        ({ normal, least }, j) => Math.max(0, least - dot(normal, offset)) / slopes[j],
      ),
    ) +
    1e-3 * lengthOf(shape, offset);
  return solveOnAllowedValues(reader, frame, { from: centre.x, bounds: around, solve, cost });
}
