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

/** The box that restarts search. An open side reaches further as the best point moves away. */
export function searchBox({ spec, box, best }: Machine): Box {
  const start = snap(spec.variables, box, startingPoint(spec.variables, box));
  const { min, max } = finiteBox(spec.variables, box, start);
  best?.x.forEach((value, i) => {
    const reach = 2 * Math.abs(value - start[i]);
    if (box.min[i] <= -OPEN) min[i] = Math.max(-OPEN, Math.min(min[i], value - reach));
    if (box.max[i] >= OPEN) max[i] = Math.min(OPEN, Math.max(max[i], value + reach));
  });
  return { min, max };
}

export function freeVariables({ box }: Machine): number[] {
  return box.min.flatMap((min, i) => (min < box.max[i] ? [i] : []));
}

/** The distance between two points, with each variable's range as its unit. */
export function distanceBetween(state: Machine, a: Vector, b: Vector): number {
  const { min, max } = searchBox(state);
  return norm(freeVariables(state).map((i) => (a[i] - b[i]) / (max[i] - min[i])));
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
  const { min, max } = searchBox(state);
  // The first complex reaches the next allowed value along every axis.
  const units = axes.map((i) =>
    Math.max(
      max[i] - min[i],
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
