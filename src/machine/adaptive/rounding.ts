import type { Vector } from '../../numerics/vector';
import { isStepped, nearestAllowed, neighbourOf } from '../../problem/domain';
import { variableOn } from './offsets';
import type { AdaptiveState } from './search';

export interface Bounds {
  lower: Vector;
  upper: Vector;
}

/** After this many choices between two values, the axes that remain are simply rounded. */
const MOST_CHOICES = 8;

function pinned({ lower, upper }: Bounds, pins: readonly [number, number][]): Bounds {
  const bounds = { lower: lower.slice(), upper: upper.slice() };
  for (const [axis, offset] of pins) bounds.lower[axis] = bounds.upper[axis] = offset;
  return bounds;
}

/**
 * Solves a problem in offsets from `from` so that integer and discrete axes end on allowed values.
 * It fixes them one at a time, the most undecided first, at the better of the two nearest values,
 * and lets the other axes make up for each.
 */
export function solveOnAllowedValues(
  state: AdaptiveState,
  from: Vector,
  given: Bounds,
  solve: (bounds: Bounds) => number[] | null,
  cost: (offset: Vector) => number,
): number[] | null {
  const { axes, units } = state.search;
  let bounds = given;
  let solution = solve(bounds);
  for (let choices = 0; solution !== null; choices++) {
    const open: { axis: number; near: number; far: number; doubt: number }[] = [];
    for (let axis = 0; axis < axes.length; axis++) {
      const variable = variableOn(state, axis);
      if (!isStepped(variable) || bounds.lower[axis] === bounds.upper[axis]) continue;
      const start = from[axes[axis]];
      const value = start + solution[axis] * units[axis];
      const near = nearestAllowed(variable, value);
      const far = neighbourOf(variable, near, value < near ? -1 : 1);
      const doubt = far === near ? 0 : (value - near) / (far - near);
      open.push({
        axis,
        near: (near - start) / units[axis],
        far: (far - start) / units[axis],
        doubt,
      });
    }
    const undecided = open.filter(({ doubt }) => doubt > 1e-3);
    if (undecided.length === 0) return solution;
    if (choices >= MOST_CHOICES) {
      return (
        solve(
          pinned(
            bounds,
            open.map(({ axis, near }) => [axis, near]),
          ),
        ) ?? solution
      );
    }
    const { axis, near, far } = undecided.reduce((a, b) => (b.doubt > a.doubt ? b : a));
    const [first, second] = [near, far].map((offset) => pinned(bounds, [[axis, offset]]));
    const [one, other] = [solve(first), solve(second)];
    const takesOther = other !== null && (one === null || cost(other) < cost(one));
    [bounds, solution] = takesOther ? [second, other] : [first, one];
  }
  return null;
}
