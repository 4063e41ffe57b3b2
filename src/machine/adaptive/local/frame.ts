// The coordinates that local searches work in: offsets along the variables that move, each in its
// own unit, and in logarithms where the variable's scale is `log`.
import * as z from 'zod/mini';
import { exponential, logarithm } from '../../../numerics/portable';
import { zeros, type Vector } from '../../../numerics/algebra/vector';
import { clamp, isStepped, neighbourOf } from '../../../problem/variables/domain';
import type { DeclaredVariable } from '../../../problem/types';
import { numbers } from '../../schemas';
import type { Setting } from '../../trial';

export const frameSchema = z.object({
  /** The variables that move, and the length that is 1 in each one's offsets. */
  axes: numbers,
  units: numbers,
  /** Which of the axes are logarithmic, and which take only separate values. */
  logs: numbers,
  stepped: numbers,
});
export type Frame = z.infer<typeof frameSchema>;

export function isLogarithmic(variable: DeclaredVariable): boolean {
  return 'scale' in variable && variable.scale === 'log';
}

/** A variable's value on the scale that it is searched on, and back. */
export function warp(variable: DeclaredVariable, value: number): number {
  return isLogarithmic(variable) ? logarithm(Math.max(value, Number.MIN_VALUE)) : value;
}

export function unwarp(variable: DeclaredVariable, value: number): number {
  return isLogarithmic(variable) ? exponential(clamp(value, -700, 700)) : value + 0;
}

export function frameOf({ spec }: Setting, axes: number[], units: number[]): Frame {
  const where = (holds: (variable: DeclaredVariable) => boolean): number[] =>
    axes.flatMap((i, axis) => (holds(spec.variables[i]) ? [axis] : []));
  return { axes, units, logs: where(isLogarithmic), stepped: where(isStepped) };
}

/** The offset from one value to another along an axis. */
export function offsetOn(frame: Frame, axis: number, value: number, from: number): number {
  const change = frame.logs.includes(axis)
    ? logarithm(clamp(value / from, 1e-300, 1e300))
    : value - from;
  return change / frame.units[axis];
}

export function valueOn(frame: Frame, axis: number, offset: number, from: number): number {
  const move = offset * frame.units[axis];
  return frame.logs.includes(axis) ? from * exponential(clamp(move, -690, 690)) : from + move;
}

/** Where `x` lies from `from`. */
export function offsetOf(frame: Frame, x: Vector, from: Vector): number[] {
  const { axes, units, logs } = frame;
  const offset = zeros(axes.length);
  for (let a = 0; a < axes.length; a++) {
    const i = axes[a];
    offset[a] = (x[i] - from[i]) / units[a];
  }
  for (const a of logs) offset[a] = offsetOn(frame, a, x[axes[a]], from[axes[a]]);
  return offset;
}

/** The point at an offset. One that ends within rounding of a bound is put on it. */
export function pointAt({ box }: Setting, frame: Frame, offset: Vector, from: Vector): number[] {
  const { axes, units, logs } = frame;
  const x = from.slice();
  let longest = 0;
  for (let a = 0; a < axes.length; a++) longest = Math.max(longest, Math.abs(offset[a]));
  for (let a = 0; a < axes.length; a++) {
    const i = axes[a];
    const isLog = logs.length > 0 && logs.includes(a);
    const value = isLog ? valueOn(frame, a, offset[a], x[i]) : x[i] + offset[a] * units[a];
    const slip = (1e-9 * Math.abs(offset[a]) + 1e-12 * longest) * units[a];
    const rounding = isLog ? value * Math.min(slip, 1e-6) : slip;
    if (value - rounding <= box.min[i]) x[i] = box.min[i];
    else if (value + rounding >= box.max[i]) x[i] = box.max[i];
    else if (!Number.isNaN(value)) x[i] = value + 0;
  }
  return x;
}

/** The distance to the nearer of the next allowed values, on its scale; 0 if it is continuous. */
export function gapAt(variable: DeclaredVariable, value: number): number {
  if (!isStepped(variable)) return 0;
  const own = warp(variable, value);
  const up = warp(variable, neighbourOf(variable, value, 1)) - own;
  const down = own - warp(variable, neighbourOf(variable, value, -1));
  return Math.min(up || down, down || up);
}

/** `gapAt` as an offset. */
export function gapOn({ spec }: Setting, { axes, units }: Frame, axis: number, x: Vector): number {
  return gapAt(spec.variables[axes[axis]], x[axes[axis]]) / units[axis];
}

export interface Bounds {
  lower: Vector;
  upper: Vector;
}

const FAR = 1e100;

/** The variables' own bounds as offsets from `from`. The `held` axes stay put. */
export function boundsAround({ box }: Setting, frame: Frame, from: Vector, held: Vector): Bounds {
  const lower = zeros(frame.axes.length);
  const upper = lower.slice();
  for (let a = 0; a < lower.length; a++) {
    const i = frame.axes[a];
    lower[a] = clamp(offsetOn(frame, a, box.min[i], from[i]), -FAR, 0);
    upper[a] = clamp(offsetOn(frame, a, box.max[i], from[i]), 0, FAR);
  }
  for (const a of held) lower[a] = upper[a] = 0;
  return { lower, upper };
}

/** Whether `x` has the same values as `from` wherever the frame does not move. */
export function liesInFrame({ axes }: Frame, x: Vector, from: Vector): boolean {
  if (axes.length === x.length) return true;
  for (let [i, a] = [0, 0]; i < x.length; i++) {
    if (axes[a] === i) a++;
    else if (x[i] !== from[i]) return false;
  }
  return true;
}
