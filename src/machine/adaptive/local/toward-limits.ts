import { shortestToward } from '../../../numerics/projection';
import type { HalfSpace } from '../../../numerics/quadratic-program';
import { lengthOf, slopeOf } from '../../../numerics/shape';
import type { Surroundings } from '../../../numerics/trust-step';
import { dot, norm, type Vector } from '../../../numerics/vector';
import type { Setting } from '../../trial';
import type { Bounds } from './frame';
import { solveOnAllowedValues } from './rounding';
import type { Site } from './site';

/** A step from an infeasible centre toward the limits' tangents, held to about `radius`. */
export function stepTowardLimits(
  setting: Setting,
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
    const aim = value < 0 ? -0.1 * value + 0.01 * clearance : Math.min(value, 0.05 * clearance);
    return { normal: gradient, least: Math.min(room, aim) - value };
  });
  const solve = ({ lower, upper }: Bounds): number[] | null => {
    let offset: number[] | null = null;
    for (let slack = 1e-4; slack < 1e4; slack *= slack < 0.01 ? 10 : 2) {
      offset = shortestToward(shape, { halfSpaces, lower, upper }, slack);
      const free = offset?.map((value, axis) => (lower[axis] === upper[axis] ? 0 : value));
      if (!free || lengthOf(shape, free) <= radius) break;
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
  return solveOnAllowedValues(setting, frame, { from: centre.x, bounds: around, solve, cost });
}
