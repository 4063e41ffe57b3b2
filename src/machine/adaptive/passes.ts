import { exponential } from '../../numerics/portable';
import { uniforms } from '../../numerics/random';
import { norm, type Vector } from '../../numerics/vector';
import { finiteBox, isStepped, snap, startingPoint } from '../../problem/domain';
import { OPEN } from '../../problem/limits';
import type { Box } from '../../problem/types';
import type { Machine } from '../state';
import { gapAt } from './offsets';
import { freshPass, type AdaptiveState, type Pass, type PassKind } from './search';

/** The radius of a first complex, as a share of the ranges. */
export const FIRST_RADIUS = 0.3;

/** While no point is usable, every other pass reaches further along open sides than the last did. */
function widening({ best, restart }: Machine): number {
  return best === null && restart % 2 === 1 ? exponential(Math.min(restart, 100) / 2) : 0;
}

/** The box that restarts search. An open side reaches further as the best point moves away. */
export function searchBox(state: Machine): Box {
  const { spec, box, best, nearMiss } = state;
  const start = snap(spec.variables, box, startingPoint(spec.variables, box));
  const { min, max } = finiteBox(spec.variables, box, start);
  const widths = widening(state);
  ((best ?? nearMiss)?.x ?? start).forEach((value, i) => {
    const reach = Math.max(2 * Math.abs(value - start[i]), widths * (max[i] - min[i]));
    if (box.min[i] <= -OPEN) min[i] = Math.max(-OPEN, Math.min(min[i], value - reach));
    if (box.max[i] >= OPEN) max[i] = Math.min(OPEN, Math.max(max[i], value + reach));
  });
  return { min, max };
}

export function freeVariables({ box }: Machine): number[] {
  return box.min.flatMap((min, i) => (min < box.max[i] ? [i] : []));
}

const sizeOf = (value: number): number => Math.max(1, Math.abs(value));

/** Whether a unit is too large to settle a value in, as where 1e20 stands for "no bound". */
export function isTooCoarse(unit: number, value: number): boolean {
  return unit > 1e4 * sizeOf(value);
}

/** Each variable's unit of length: its range. Given a point to refine, finer ones if it needs them. */
export function unitsOf(state: Machine, refined?: Vector): number[] {
  const { min, max } = searchBox(state);
  const ranges = max.map((high, i) => high - min[i]);
  if (!refined || !ranges.some((range, i) => isTooCoarse(range, refined[i]))) return ranges;
  return ranges.map((range, i) => Math.min(range, 10 * sizeOf(refined[i])));
}

export function distanceBetween(state: Machine, a: Vector, b: Vector, units: Vector): number {
  return norm(freeVariables(state).map((i) => (a[i] - b[i]) / units[i]));
}

/** The value that lies this share of the way through a variable's range, or through its list. */
export function valueAtShare(
  { spec }: Machine,
  { min, max }: Box,
  i: number,
  share: number,
): number {
  const variable = spec.variables[i];
  if (variable.type === 'discrete')
    return variable.values[Math.floor(share * variable.values.length)];
  if (variable.type === 'integer') return min[i] + Math.floor(share * (max[i] - min[i] + 1));
  return min[i] + share * (max[i] - min[i]) + 0;
}

export function randomPoint(state: Machine): number[] {
  const box = searchBox(state);
  return uniforms(state, box.min.length).map((share, i) => valueAtShare(state, box, i, share));
}

/** The passes that work on the best point, and so may take finer units than the ranges. */
const REFINING: readonly PassKind[] = ['polish', 'rough', 'neighbour', 'leap', 'hop'];

/** A pass from `aim` in which the variables `axes` move. */
export function planPass(
  state: Machine,
  kind: PassKind,
  aim: number[],
  radius: number,
  axes = freeVariables(state),
): Pass {
  const { variables } = state.spec;
  const origin = snap(variables, state.box, aim);
  const lengths = unitsOf(state, REFINING.includes(kind) ? state.best?.x : undefined);
  // The first complex reaches the next allowed value along every axis.
  const units = axes.map((i) =>
    Math.max(
      lengths[i],
      isStepped(variables[i]) ? Math.min(OPEN, (1.3 * gapAt(variables[i], origin[i])) / radius) : 0,
    ),
  );
  return {
    ...freshPass(kind, origin, axes, units, radius),
    toBeat: state.best && { x: state.best.x, f: state.best.f },
  };
}

export function beginPass(state: AdaptiveState, pass: Pass): string {
  Object.assign(state.search, pass);
  return 'start';
}
