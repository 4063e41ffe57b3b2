// Origins near the best point, but beyond its basin.
import { exponential } from '../../../numerics/portable';
import { normals, permutation, uniform } from '../../../numerics/random';
import { norm, type Vector } from '../../../numerics/algebra/vector';
import type { Box } from '../../../problem/types';
import type { Machine } from '../../state';
import type { Setting } from '../../trial';
import { unwarp, warp } from '../local/frame';
import { RADIUS } from '../constants';
import { planAt } from './plan';
import type { Plan } from '../searches/search';
import { orderedVariables, searchBox, unitsOf } from './ranges';

/** The share of hops that move only one or two variables. */
const SPARSE_HOPS = 0.4;

/** A variable's value after a move on its scale, the other way if the box is in the way. */
function moved({ spec }: Setting, box: Box, i: number, from: number, move: number): number {
  const after = (by: number): number =>
    unwarp(spec.variables[i], warp(spec.variables[i], from) + by);
  return after(after(move) < box.min[i] || after(move) > box.max[i] ? -move : move);
}

/** About `hopLength` away, in a random direction. */
export function hop(state: Machine, from: Vector, hopLength: number): Plan {
  const axes = orderedVariables(state);
  const [box, units] = [searchBox(state), unitsOf(state)];
  const x = from.slice();
  const length = hopLength * exponential(uniform(state) - 0.5);
  const draws = normals(state, axes.length);
  if (uniform(state) < SPARSE_HOPS) {
    const kept = permutation(state, axes.length).slice(0, uniform(state) < 0.5 ? 1 : 2);
    draws.forEach((_, axis) => (draws[axis] *= kept.includes(axis) ? 1 : 0));
  }
  const size = norm(draws);
  axes.forEach(
    (i, axis) => (x[i] = moved(state, box, i, x[i], (length * draws[axis] * units[i]) / size)),
  );
  return planAt(state, x, Math.min(RADIUS.first, 0.4 * length));
}

/**
 * One variable leaves its bound and another goes onto one, as in a step of the simplex method. It
 * reaches the next piece of a feasible set such as "at most two above 0". Null if there is no such pair.
 */
export function exchange(state: Machine, from: Vector, turn: number): Plan | null {
  const { min, max } = searchBox(state);
  const axes = orderedVariables(state);
  const held = axes.filter((i) => from[i] === min[i] || from[i] === max[i]);
  const free = axes.filter((i) => !held.includes(i));
  if (held.length === 0 || free.length === 0) return null;
  const [i, j] = [held[turn % held.length], free[Math.floor(turn / held.length) % free.length]];
  const shareOf = (k: number, other: number): number =>
    min[k] + ((from[other] - min[other]) / (max[other] - min[other])) * (max[k] - min[k]);
  const axesLeft = axes.filter((k) => k === i || (k !== j && free.includes(k)));
  return planAt(state, from.with(i, shareOf(i, j)).with(j, shareOf(j, i)), RADIUS.first, axesLeft);
}

/** Beyond `to`, by so many times its distance from `from`. */
export function stride({ spec }: Setting, from: Vector, to: Vector, times: number): number[] {
  return spec.variables.map((variable, i) =>
    variable.type === 'categorical' || from[i] === to[i]
      ? to[i]
      : unwarp(variable, (1 + times) * warp(variable, to[i]) - times * warp(variable, from[i])),
  );
}
