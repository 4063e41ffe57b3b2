import type { Vector } from '../../../numerics/algebra/vector';
import { nearestAllowed, neighbourOf } from '../../../problem/variables/domain';
import type { Setting } from '../../trial';
import { offsetOn, valueOn, type Bounds, type Frame } from './frame';

/** After this many choices between two values, the axes that remain are simply rounded. */
const MOST_CHOICES = 8;
/** Each choice costs two solves, so with more axes than this there are fewer. */
const FEW_AXES = 20;

/** A problem in offsets from `from`, whose integer and discrete axes may take any value. */
export interface Relaxed {
  from: Vector;
  bounds: Bounds;
  solve(bounds: Bounds): number[] | null;
  cost(offset: Vector): number;
}

interface Choice {
  axis: number;
  near: number;
  far: number;
  doubt: number;
}

function pinned({ lower, upper }: Bounds, pins: readonly [number, number][]): Bounds {
  const bounds = { lower: lower.slice(), upper: upper.slice() };
  for (const [axis, offset] of pins) bounds.lower[axis] = bounds.upper[axis] = offset;
  return bounds;
}

function choiceOn(
  { spec }: Setting,
  frame: Frame,
  axis: number,
  offset: number,
  from: Vector,
): Choice {
  const variable = spec.variables[frame.axes[axis]];
  const start = from[frame.axes[axis]];
  const value = valueOn(frame, axis, offset, start);
  const near = nearestAllowed(variable, value);
  const far = neighbourOf(variable, near, value < near ? -1 : 1);
  return {
    axis,
    near: offsetOn(frame, axis, near, start),
    far: offsetOn(frame, axis, far, start),
    doubt: far === near ? 0 : (value - near) / (far - near),
  };
}

/**
 * Solves it so that those axes end on allowed values. It fixes them one at a time, the most
 * undecided first, at the better of the two nearest values, and lets the others make up for each.
 */
export function solveOnAllowedValues(
  setting: Setting,
  frame: Frame,
  relaxed: Relaxed,
): number[] | null {
  const { from, solve, cost } = relaxed;
  let { bounds } = relaxed;
  const share = Math.min(1, FEW_AXES / frame.axes.length);
  const mostChoices = Math.floor(MOST_CHOICES * share * share);
  let solution = solve(bounds);
  for (let choices = 0; solution !== null; choices++) {
    const open: Choice[] = [];
    for (const axis of frame.stepped) {
      if (bounds.lower[axis] !== bounds.upper[axis])
        open.push(choiceOn(setting, frame, axis, solution[axis], from));
    }
    const undecided = open.filter(({ doubt }) => doubt > 1e-3);
    if (undecided.length === 0) return solution;
    if (choices >= mostChoices)
      return (
        solve(
          pinned(
            bounds,
            open.map(({ axis, near }) => [axis, near]),
          ),
        ) ?? solution
      );
    const { axis, near, far } = undecided.reduce((a, b) => (b.doubt > a.doubt ? b : a));
    const [first, second] = [near, far].map((offset) => pinned(bounds, [[axis, offset]]));
    const [one, other] = [solve(first), solve(second)];
    const takesOther = other !== null && (one === null || cost(other) < cost(one));
    [bounds, solution] = takesOther ? [second, other] : [first, one];
  }
  return null;
}
