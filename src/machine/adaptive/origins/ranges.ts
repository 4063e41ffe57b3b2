// What the bounds, the start and the best point say about each variable's scale.
import { exponential } from '../../../numerics/portable';
import { uniforms } from '../../../numerics/random';
import { norm, type Vector } from '../../../numerics/algebra/vector';
import {
  finiteBox,
  snap,
  startingPoint,
  valueAtIndex,
  valueCount,
} from '../../../problem/variables/domain';
import { idleAt } from '../../../problem/variables/conditions';
import { OPEN } from '../../../problem/limits';
import type { Box } from '../../../problem/types';
import type { Machine } from '../../state';
import type { Setting } from '../../trial';
import { isLogarithmic, unwarp, warp } from '../local/frame';

export function startOf({ spec, box }: Setting): number[] {
  return snap(spec.variables, box, startingPoint(spec.variables, box));
}

/** The variables that have more than one value. */
export function freeVariables({ box }: Setting): number[] {
  return box.min.flatMap((min, i) => (min < box.max[i] ? [i] : []));
}

/** Those whose values have an order, so that a search can move along them. */
export function orderedVariables(setting: Setting): number[] {
  return freeVariables(setting).filter((i) => setting.spec.variables[i].type !== 'categorical');
}

/** Those of the variables that apply at `x`. */
export function applying({ spec }: Setting, x: Vector, variables: readonly number[]): number[] {
  const idle = idleAt(spec.variables, x);
  return variables.filter((i) => !idle.has(i));
}

/** A variable's size at a point, as a hint of its scale. Near zero, the start's size stands in. */
function sizeAt(start: number, value: number): number {
  return Math.max(Math.abs(value), Math.abs(start) || 1);
}

/** A range this many times a variable's size is no measure of its scale. */
const LOOSE = 30;
/** Passes near the best point then reach this many sizes to either side. */
const NEAR = 2;
/** A size under 1 may be small by chance, so the scale is taken to be up to this many times as large. */
const BENEFIT = 10;

function isLooseAt({ spec, box }: Setting, i: number, value: number): boolean {
  const variable = spec.variables[i];
  if (isLogarithmic(variable) || variable.type === 'categorical') return false;
  const range = box.max[i] - box.min[i];
  return range >= OPEN || range > LOOSE * Math.max(1, Math.abs(value));
}

/** Whether the ranges fail to show the scale of more than a few variables. */
export function hasLooseRange(setting: Setting, x: Vector): boolean {
  return 4 * x.filter((value, i) => isLooseAt(setting, i, value)).length > x.length;
}

/** While no point is usable, every other pass reaches further along open sides than the last did. */
function widening({ best, restart }: Machine): number {
  return best === null && restart % 2 === 1 ? exponential(Math.min(restart, 100) / 2) : 0;
}

/**
 * The box that restarts search. An open side reaches further as the best point moves away. With
 * `isNear`, a loose side is taken to be open too.
 */
export function searchBox(state: Machine, isNear = false): Box {
  const { spec, box, best, nearMiss } = state;
  const start = startOf(state);
  const { min, max } = finiteBox(spec.variables, box, start);
  const widths = widening(state);
  ((best ?? nearMiss)?.x ?? start).forEach((value, i) => {
    const reach = Math.max(2 * Math.abs(value - start[i]), widths * (max[i] - min[i]));
    if (box.min[i] <= -OPEN) min[i] = Math.max(-OPEN, Math.min(min[i], value - reach));
    if (box.max[i] >= OPEN) max[i] = Math.min(OPEN, Math.max(max[i], value + reach));
    if (!isNear || !isLooseAt(state, i, value)) return;
    const near = NEAR * sizeAt(spec.variables[i].start === undefined ? 0 : start[i], value);
    min[i] = Math.max(min[i], value - near);
    max[i] = Math.min(max[i], value + near);
  });
  return { min, max };
}

/** The width of a box along each variable, on its scale. */
export function widthsOf({ spec }: Setting, { min, max }: Box): number[] {
  return spec.variables.map((variable, i) => warp(variable, max[i]) - warp(variable, min[i]));
}

/** Each variable's unit of length near the best point: its range, or a few sizes if that is loose. */
export function unitsOf(state: Machine): number[] {
  return widthsOf(state, searchBox(state, true));
}

/** Each variable's size at `x`, for a search that learns the scales from there. */
export function sizesAt(setting: Setting, x: Vector): number[] {
  const ranges = widthsOf(setting, setting.box);
  const start = startOf(setting);
  return setting.spec.variables.map((variable, i) => {
    if (isLogarithmic(variable)) return Math.min(1, ranges[i]);
    if (variable.start === undefined && !isLooseAt(setting, i, x[i])) return ranges[i] / 2;
    const size = sizeAt(variable.start === undefined ? 0 : start[i], x[i]);
    return Math.min(Math.max(size, Math.min(1, BENEFIT * size)), ranges[i]);
  });
}

/** A category that differs counts as a whole unit. */
export function distanceBetween(setting: Setting, a: Vector, b: Vector, units: Vector): number {
  const { variables } = setting.spec;
  return norm(
    variables.map((variable, i) => {
      if (a[i] === b[i]) return 0;
      if (variable.type === 'categorical') return 1;
      return (warp(variable, a[i]) - warp(variable, b[i])) / (units[i] || 1);
    }),
  );
}

/** The value that lies this share of the way through a variable's range, or through its list. */
export function valueAtShare(
  { spec }: Setting,
  { min, max }: Box,
  i: number,
  share: number,
): number {
  const variable = spec.variables[i];
  const count = valueCount(variable);
  const isListed = variable.type === 'discrete' || variable.type === 'categorical';
  if (isListed || (count <= 1000 && !isLogarithmic(variable)))
    return valueAtIndex(variable, Math.floor(share * count));
  const [low, high] = [warp(variable, min[i]), warp(variable, max[i])];
  return unwarp(variable, low + share * (high - low));
}

export function randomPoint(state: Machine, box: Box): number[] {
  return uniforms(state, box.min.length).map((share, i) => valueAtShare(state, box, i, share));
}
