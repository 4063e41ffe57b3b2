// The values that checked variables allow.
import { idleAt } from './conditions';
import { gridOf, type Steps } from './grid';
import { OPEN } from '../limits';
import type { DeclaredVariable, Box } from '../types';

function hasStep(variable: DeclaredVariable): variable is DeclaredVariable & Steps {
  return (variable as Partial<Steps>).step !== undefined;
}

/** Whether the variable takes only separate values. */
export function isStepped(variable: DeclaredVariable): boolean {
  return (variable.type !== 'continuous' && variable.type !== undefined) || hasStep(variable);
}

export function clamp(value: number, min: number, max: number): number {
  return value > max ? max : value >= min ? value : min;
}

/** How many values the variable allows: Infinity if it is not stepped, or has an open side. */
export function valueCount(variable: DeclaredVariable): number {
  if (variable.type === 'discrete' || variable.type === 'categorical')
    return variable.values.length;
  if (hasStep(variable)) return gridOf(variable).count;
  const { type, min = -Infinity, max = Infinity } = variable;
  return type === 'integer' ? max - min + 1 : Infinity;
}

/** A stepped variable's value number `index`, from 0 at the lowest, as x holds it. */
export function valueAtIndex(variable: DeclaredVariable, index: number): number {
  if (variable.type === 'discrete') return variable.values[index];
  if (hasStep(variable)) return gridOf(variable).at(index);
  return variable.type === 'integer' ? (variable.min as number) + index : index;
}

/** The index of a stepped variable's allowed value nearest to `value`. */
function nearestIndex(variable: DeclaredVariable, value: number): number {
  if (variable.type === 'discrete') {
    return floorIndex(variable.values, nearestAllowed(variable, value));
  }
  const { min = 0, step = 1 } = variable as Partial<Steps>;
  return clamp(Math.round((value - min) / step), 0, valueCount(variable) - 1) + 0;
}

/** The variables' lowest and highest values, with `OPEN` for an open side. */
export function outerBox(variables: readonly DeclaredVariable[]): Box {
  const side = (variable: DeclaredVariable, key: 'min' | 'max', open: number): number =>
    variable.type === 'discrete' || variable.type === 'categorical' || hasStep(variable)
      ? valueAtIndex(variable, key === 'min' ? 0 : valueCount(variable) - 1)
      : clamp(variable[key] ?? open, -OPEN, OPEN);
  return {
    min: variables.map((variable) => side(variable, 'min', -OPEN)),
    max: variables.map((variable) => side(variable, 'max', OPEN)),
  };
}

/** Index of the last sorted value that is at most `value`, or −1. */
export function floorIndex(sorted: readonly number[], value: number): number {
  let low = -1;
  let high = sorted.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** The allowed value nearest to `value`. Plain integers are not held to their bounds here. */
export function nearestAllowed(variable: DeclaredVariable, value: number): number {
  if (variable.type === 'categorical' || hasStep(variable)) {
    return valueAtIndex(variable, nearestIndex(variable, value));
  }
  if (variable.type === 'integer') return Math.round(value) + 0;
  if (variable.type !== 'discrete') return value + 0;
  const { values } = variable;
  const index = floorIndex(values, value);
  if (index < 0) return values[0];
  const above = values[Math.min(index + 1, values.length - 1)];
  return value - values[index] <= above - value ? values[index] : above;
}

/** The allowed value next to the allowed `value`, or `value` itself at the end of the range. */
export function neighbourOf(variable: DeclaredVariable, value: number, direction: number): number {
  if (variable.type === 'categorical' || hasStep(variable)) {
    const index = nearestIndex(variable, value) + direction;
    return valueAtIndex(variable, clamp(index, 0, valueCount(variable) - 1));
  }
  if (variable.type === 'integer')
    return clamp(value + direction, variable.min ?? -OPEN, variable.max ?? OPEN);
  if (variable.type !== 'discrete') return value;
  const { values } = variable;
  return values[clamp(floorIndex(values, value) + direction, 0, values.length - 1)];
}

/** The allowed value nearest to `value` from `min` to `max`, or null if none lies there. */
export function allowedWithin(
  variable: DeclaredVariable,
  value: number,
  min: number,
  max: number,
): number | null {
  let allowed = nearestAllowed(variable, clamp(value, min, max));
  if (allowed < min) allowed = neighbourOf(variable, allowed, 1);
  else if (allowed > max) allowed = neighbourOf(variable, allowed, -1);
  return allowed >= min && allowed <= max ? allowed : null;
}

/** The allowed point inside the outer box that is nearest to `aim`. */
export function snap(
  variables: readonly DeclaredVariable[],
  box: Box,
  aim: readonly number[],
): number[] {
  const x = aim.slice();
  for (let i = 0; i < x.length; i++) {
    x[i] = nearestAllowed(variables[i], clamp(x[i], box.min[i], box.max[i]));
  }
  return withIdleAtStart(variables, x);
}

/** x with each variable that does not apply at its start, so that equal designs are equal points. */
export function withIdleAtStart(variables: readonly DeclaredVariable[], x: number[]): number[] {
  const idle = idleAt(variables, x);
  if (idle.size === 0) return x;
  const box = outerBox(variables);
  const start = startingPoint(variables, box);
  return x.map((value, i) => (idle.has(i) ? clamp(start[i], box.min[i], box.max[i]) : value));
}

/** Rounded, so that the middle of 1e-12 and 1e-6 reads 1e-9. */
function geometricMiddle(min: number, max: number): number {
  return clamp(Number((Math.sqrt(min) * Math.sqrt(max)).toPrecision(15)), min, max);
}

/** The given starts on allowed values, and the middle of the range where none is given. */
export function startingPoint(variables: readonly DeclaredVariable[], box: Box): number[] {
  return variables.map((variable, i) => {
    const [min, max] = [box.min[i], box.max[i]];
    if (variable.type === 'categorical') {
      return variable.start === undefined ? 0 : variable.values.indexOf(variable.start);
    }
    const middle = variable.scale === 'log' ? geometricMiddle(min, max) : min / 2 + max / 2;
    return nearestAllowed(variable, variable.start ?? middle);
  });
}

const OPEN_REACH = 10;

/**
 * The part of `box` in which to draw random points round `centre`. An open side has no length of
 * its own, so it reaches ten times as far as the start's size, which is the only hint of scale.
 */
export function finiteBox(
  variables: readonly DeclaredVariable[],
  box: Box,
  centre: readonly number[],
): Box {
  const min = box.min.slice();
  const max = box.max.slice();
  variables.forEach((variable, i) => {
    if (min[i] > -OPEN && max[i] < OPEN) return;
    const start = Number(variable.start ?? 0);
    const closedSide = min[i] > -OPEN ? min[i] : max[i] < OPEN ? max[i] : 0;
    const reach = OPEN_REACH * (Math.abs(start - closedSide) || Math.abs(start) || 1);
    if (min[i] <= -OPEN) min[i] = Math.max(-OPEN, centre[i] - reach);
    if (max[i] >= OPEN) max[i] = Math.min(OPEN, centre[i] + reach);
  });
  return { min, max };
}
