import { reachAlong, toBall } from '../../numerics/shape';
import { zeros, type Vector } from '../../numerics/vector';
import { clamp, isStepped, neighbourOf } from '../../problem/domain';
import type { AnyVariable } from '../../problem/types';
import type { AdaptiveState } from './search';

/** Where `x` lies from `from`, along the moving axes and in their units. */
export function offsetOf(
  { search }: AdaptiveState,
  x: Vector,
  from: Vector = search.centre.x,
): number[] {
  const { axes, units } = search;
  const offset = zeros(axes.length);
  for (let a = 0; a < axes.length; a++) {
    const i = axes[a];
    offset[a] = (x[i] - from[i]) / units[a];
  }
  return offset;
}

/** An offset in the coordinates where the step's reach is the unit ball. */
export function ballOf({ search }: AdaptiveState, offset: Vector): number[] {
  return toBall(search.shape, offset, 1 / search.radius);
}

/** The point at an offset. One that ends within rounding of a bound is put on it. */
export function pointAt(
  state: AdaptiveState,
  offset: Vector,
  from: Vector = state.search.centre.x,
): number[] {
  const { axes, units } = state.search;
  const { min, max } = state.box;
  const x = from.slice();
  for (let a = 0; a < axes.length; a++) {
    const i = axes[a];
    const move = offset[a] * units[a];
    const rounding = 1e-9 * Math.abs(move) + 1e-12 * state.search.radius * units[a];
    const value = x[i] + move;
    if (value - rounding <= min[i]) x[i] = min[i];
    else if (value + rounding >= max[i]) x[i] = max[i];
    else if (!Number.isNaN(value)) x[i] = value + 0;
  }
  return x;
}

export function variableOn(state: AdaptiveState, axis: number): AnyVariable {
  return state.spec.variables[state.search.axes[axis]];
}

/** The distance to the nearer of the next allowed values; 0 for a continuous variable. */
export function gapAt(variable: AnyVariable, value: number): number {
  if (!isStepped(variable)) return 0;
  const up = neighbourOf(variable, value, 1) - value;
  const down = value - neighbourOf(variable, value, -1);
  return Math.min(up || down, down || up);
}

/** Whether a step of this radius is too short to reach another allowed value on the axis. */
export function isFrozen(state: AdaptiveState, axis: number, radius: number): boolean {
  const { axes, units, shape, centre } = state.search;
  const gap = gapAt(variableOn(state, axis), centre.x[axes[axis]]);
  return gap > 0 && radius * reachAlong(shape, axis) * units[axis] < gap / 2;
}

const FAR = 1e100;

/** The bounds as offsets from `from`. Integers and discrete values beyond `radius` stay put. */
export function boundsAround(
  state: AdaptiveState,
  from: Vector,
  radius: number,
): { lower: number[]; upper: number[] } {
  const { axes, units } = state.search;
  const lower = zeros(axes.length);
  const upper = lower.slice();
  for (let a = 0; a < axes.length; a++) {
    if (isFrozen(state, a, radius)) continue;
    const i = axes[a];
    lower[a] = clamp((state.box.min[i] - from[i]) / units[a], -FAR, 0);
    upper[a] = clamp((state.box.max[i] - from[i]) / units[a], 0, FAR);
  }
  return { lower, upper };
}
