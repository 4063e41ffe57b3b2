import { OPEN } from './limits';
import type { Box, Variable } from './types';

/** Whether the variable takes only separate values: an integer or a discrete one. */
export function isStepped(variable: Variable): boolean {
  return variable.type === 'integer' || variable.type === 'discrete';
}

export function clamp(value: number, min: number, max: number): number {
  return value > max ? max : value >= min ? value : min;
}

/** The variables' own bounds, with `OPEN` for an open side. */
export function outerBox(variables: readonly Variable[]): Box {
  const side = (variable: Variable, key: 'min' | 'max', open: number): number =>
    variable.type === 'discrete'
      ? variable.values[key === 'min' ? 0 : variable.values.length - 1]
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

/** The allowed value nearest to `value`. Integers are not held to their bounds here. */
export function nearestAllowed(variable: Variable, value: number): number {
  if (variable.type === 'integer') return Math.round(value) + 0;
  if (variable.type !== 'discrete') return value + 0;
  const { values } = variable;
  const index = floorIndex(values, value);
  if (index < 0) return values[0];
  const above = values[Math.min(index + 1, values.length - 1)];
  return value - values[index] <= above - value ? values[index] : above;
}

/** The allowed value next to the allowed `value`, or `value` itself at the end of the range. */
export function neighbourOf(variable: Variable, value: number, direction: number): number {
  if (variable.type === 'integer') return clamp(value + direction, variable.min, variable.max);
  if (variable.type !== 'discrete') return value;
  const { values } = variable;
  return values[clamp(floorIndex(values, value) + direction, 0, values.length - 1)];
}

/** The allowed value nearest to `value` from `min` to `max`, or null if none lies there. */
export function allowedWithin(
  variable: Variable,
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
export function snap(variables: readonly Variable[], box: Box, aim: readonly number[]): number[] {
  const x = aim.slice();
  for (let i = 0; i < x.length; i++) {
    x[i] = nearestAllowed(variables[i], clamp(x[i], box.min[i], box.max[i]));
  }
  return x;
}

/** The given starts on allowed values, and the middle of the range where none is given. */
export function startingPoint(variables: readonly Variable[], box: Box): number[] {
  return variables.map((variable, i) =>
    nearestAllowed(variable, variable.start ?? box.min[i] / 2 + box.max[i] / 2),
  );
}

const OPEN_REACH = 10;

/**
 * The part of `box` in which to draw random points round `centre`. An open side has no length of
 * its own, so it reaches ten times as far as the start's size, which is the only hint of scale.
 */
export function finiteBox(
  variables: readonly Variable[],
  box: Box,
  centre: readonly number[],
): Box {
  const min = box.min.slice();
  const max = box.max.slice();
  variables.forEach((variable, i) => {
    if (min[i] > -OPEN && max[i] < OPEN) return;
    const start = variable.start ?? 0;
    const closedSide = min[i] > -OPEN ? min[i] : max[i] < OPEN ? max[i] : 0;
    const reach = OPEN_REACH * (Math.abs(start - closedSide) || Math.abs(start) || 1);
    if (min[i] <= -OPEN) min[i] = Math.max(-OPEN, centre[i] - reach);
    if (max[i] >= OPEN) max[i] = Math.min(OPEN, centre[i] + reach);
  });
  return { min, max };
}
