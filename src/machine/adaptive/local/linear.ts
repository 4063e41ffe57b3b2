// Linear limits are known exactly, so they need no request and no fitted model.
import { shortestInto } from '../../../numerics/steps/projection';
import type { Span } from '../../../numerics/algebra/span';
import { roundShape } from '../../../numerics/algebra/shape';
import type { Limit } from '../../../numerics/steps/trust-step';
import { dot, norm, scaled, type Vector } from '../../../numerics/algebra/vector';
import { hashNumbers } from '../../../numerics/hash';
import { branchAndBound, type Axis, type Grain } from '../../../numerics/integer/branch-and-bound';
import type { Work } from '../../../numerics/integer/dual-simplex';
import type { DeclaredVariable } from '../../../problem/types';
import {
  finiteBox,
  isStepped,
  nearestAllowed,
  neighbourOf,
  snap,
  valueCount,
} from '../../../problem/variables/domain';
import { breaksLinear, rangeOf } from '../../../problem/linear';
import type { Setting } from '../../trial';
import { boundsAround, frameOf, isLogarithmic, pointAt, type Frame } from './frame';

/** Without it, the two sides of an equality could exclude each other by a rounding error. */
function roundingOf(coefficients: Vector, x: Vector): number {
  let size = 0;
  for (let i = 0; i < x.length; i++) size += Math.abs(x[i] * coefficients[i]);
  return 1e-14 * size;
}

/** Each side of each linear limit, as a margin round `x`. */
export function linearLimits({ spec }: Setting, frame: Frame, x: Vector): Limit[] {
  return (spec.linear ?? []).flatMap(({ coefficients, equals, min = equals, max = equals }) => {
    const slope = frame.axes.map(
      (i, a) => coefficients[i] * frame.units[a] * (frame.logs.includes(a) ? x[i] : 1),
    );
    if (norm(slope) === 0) return [];
    const sum = dot(coefficients, x);
    const rounding = roundingOf(coefficients, x);
    const room = 0.4 * ((max ?? Infinity) - (min ?? -Infinity));
    const side = (margin: number, sign: number): Limit => ({
      value: margin + rounding,
      gradient: scaled(slope, sign),
      curvature: null,
      room,
    });
    return [
      ...(min === undefined ? [] : [side(sum - min, 1)]),
      ...(max === undefined ? [] : [side(max - sum, -1)]),
    ];
  });
}

/** Counts the directions across linear equalities as covered, since no move can go that way. */
export function coverEqualities(
  span: Span,
  limits: readonly Limit[],
  inSpan: (gradient: Vector) => Vector,
): void {
  for (const { gradient, room } of limits) {
    const normal = room === 0 && inSpan(gradient);
    if (normal) span.add(normal, 1e-6 * norm(normal));
  }
}

/** The multiplications that one step may spend on projecting moves into the limits. */
const PROJECTING = 2e7;

/** How many points one step may project. Any others wait for later steps. */
export function mostProjections({ spec }: Setting): number {
  const [rows, size] = [spec.linear?.length ?? 0, spec.variables.length];
  return Math.ceil(PROJECTING / (rows * Math.min(rows, size) * size));
}

/** The variables that can move a limit's sum. */
function limitedVariables({ spec, box }: Setting): number[] {
  return box.min.flatMap((min, i) =>
    min < box.max[i] && spec.linear?.some(({ coefficients }) => coefficients[i]) ? [i] : [],
  );
}

/** Up to this many values, a variable is a choice and not an amount. */
const FEW_VALUES = 4;

/** Whether linear limits tie choices together, and no variable is an amount. */
export function isCombinatorial({ spec, box }: Setting): boolean {
  const isChoice = (variable: DeclaredVariable, i: number): boolean =>
    variable.type === 'categorical' ||
    box.min[i] === box.max[i] ||
    valueCount(variable) <= FEW_VALUES;
  return spec.linear !== undefined && spec.variables.every(isChoice);
}

/** How far each of these variables may be expected to move from `x`. */
function reachesOf({ spec, box }: Setting, x: Vector, axes: Vector): number[] {
  const { min, max } = finiteBox(spec.variables, box, x);
  const largest = Math.max(1, ...axes.map((i) => Math.abs(x[i])));
  return axes.map((i) =>
    Math.min(max[i] - min[i], isLogarithmic(spec.variables[i]) ? 10 * x[i] : 1e4 * largest),
  );
}

/** The allowed point nearest to the projection of `x` into the limits, along `axes`. */
function projected(setting: Setting, x: number[], axes: number[]): number[] | null {
  if (axes.length === 0) return null;
  const frame = { ...frameOf(setting, axes, reachesOf(setting, x, axes)), logs: [] };
  const halfSpaces = linearLimits(setting, frame, x).map(({ gradient, value }) => ({
    normal: gradient,
    least: -value,
  }));
  const bounds = boundsAround(setting, frame, x, []);
  const offset = shortestInto(roundShape(axes.length), { halfSpaces, ...bounds });
  return offset && snap(setting.spec.variables, setting.box, pointAt(setting, frame, offset, x));
}

/** `x`, moved into the limits by continuous variables alone, or null if they cannot do it. */
function settled(setting: Setting, x: number[], axes: Vector): number[] | null {
  const continuous = axes.filter((i) => !isStepped(setting.spec.variables[i]));
  let point: number[] | null = x;
  // Later turns take out what rounding left of the first.
  for (let turn = 0; point !== null && breaksLinear(setting.spec, point); turn++)
    point = turn < 4 ? projected(setting, point, continuous) : null;
  return point;
}

/** What a continuous variable's whole reach costs, beside one step of another. */
const CONTINUOUS_COST = 0.5;

/** A point near `x` that keeps the limits and `isWanted`. Null with work left proves there is none. */
function searched(
  setting: Setting,
  x: number[],
  axes: number[],
  work: Work,
  isWanted: (point: Vector) => boolean = () => true,
): number[] | null {
  const { spec, box } = setting;
  const wish = (!isCombinatorial(setting) && projected(setting, x, axes)) || x;
  const reaches = reachesOf(setting, wish, axes);
  // Costs that differ a little by chance keep the first variables from always being the ones to move.
  const stride = (hashNumbers(x) % 0x10000) / 0x10001;
  const moving = axes.map((i, a): Axis => {
    const variable = spec.variables[i];
    const range = { wish: wish[i], min: box.min[i], max: box.max[i] };
    const cost = 1 + (((a + 1) * (a + 1) * stride) % 1) / 4;
    if (!isStepped(variable))
      return { ...range, unit: reaches[a], cost: CONTINUOUS_COST * cost, grain: null };
    const grain: Grain = {
      nearest: (value) => nearestAllowed(variable, value),
      next: (value, direction) => neighbourOf(variable, value, direction),
    };
    const unit = grain.next(wish[i], 1) - wish[i] || wish[i] - grain.next(wish[i], -1);
    return { ...range, unit, cost, grain };
  });
  const rest = wish.slice();
  for (const i of axes) rest[i] = 0;
  const rows = (spec.linear ?? []).map((row) => {
    const [{ min, max }, held] = [rangeOf(row), dot(row.coefficients, rest)];
    const rounding = roundingOf(row.coefficients, wish);
    const coefficients = axes.map((i) => row.coefficients[i]);
    return { coefficients, min: min - held - rounding, max: max - held + rounding };
  });
  return branchAndBound(moving, rows, work, (values) => {
    // The simplex leaves the continuous variables in a corner, so it is their second choice.
    const [near, corner] = [wish.slice(), wish.slice()];
    axes.forEach((i, a) => {
      corner[i] = values[a] + 0;
      if (moving[a].grain) near[i] = corner[i];
    });
    const point = settled(setting, near, axes) ?? settled(setting, corner, axes);
    return point && isWanted(point) ? point : null;
  });
}

/** The work for one trial, which is at least a few pivots for each variable, and for a full search. */
const WORK = { trial: 1e6, pivots: 3, full: 3e8 };

/** An allowed point near `x` that keeps the linear limits, or null if none was soon found. */
export function intoLinear(setting: Setting, x: number[], held = -1): number[] | null {
  if (!breaksLinear(setting.spec, x)) return x;
  const axes = limitedVariables(setting).filter((i) => i !== held);
  const [rows, columns] = [setting.spec.linear?.length ?? 0, axes.length];
  const left = WORK.trial + WORK.pivots * (rows + columns) * (rows + 8) * (2 * columns + rows);
  return settled(setting, x, axes) ?? searched(setting, x, axes, { left });
}

/** Searches all the values of `axes` for a point that keeps the limits and `isWanted`. */
export function anyWithinLinear(
  setting: Setting,
  x: number[],
  axes: number[],
  isWanted: (point: Vector) => boolean,
): number[] | 'none' | 'abandoned' {
  const work = { left: WORK.full };
  return searched(setting, x, axes, work, isWanted) ?? (work.left > 0 ? 'none' : 'abandoned');
}
