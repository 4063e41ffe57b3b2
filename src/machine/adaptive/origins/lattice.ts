// Moves of the variables that take separate values.
import { hashNumbers } from '../../../numerics/hash';
import type { Vector } from '../../../numerics/algebra/vector';
import {
  clamp,
  isStepped,
  neighbourOf,
  valueAtIndex,
  valueCount,
} from '../../../problem/variables/domain';
import { breaksLinear } from '../../../problem/linear';
import type { Machine } from '../../state';
import type { Setting } from '../../trial';
import { DISCRETE_POINTS, entryAt, isAllDiscrete, isFinal } from '../archive/archive';
import { warp } from '../local/frame';
import { planAt } from './plan';
import type { Plan } from '../searches/search';
import { orderedVariables, unitsOf } from './ranges';

export interface Move {
  index: number;
  value: number;
}

/** Each move of one variable to a neighbouring value. Every category is a neighbour of every other. */
export function neighbourMoves({ spec, options }: Machine, from: Vector): Move[] {
  return spec.variables.flatMap((variable, index) => {
    const turn = (value: number): number => hashNumbers([options.seed, index, value]);
    const values =
      variable.type === 'categorical'
        ? variable.values.map((_, value) => value).sort((a, b) => turn(a) - turn(b))
        : [-1, 1].map((direction) => neighbourOf(variable, from[index], direction));
    return values.filter((value) => value !== from[index]).map((value) => ({ index, value }));
  });
}

/** One variable is held at its new value. The continuous ones make up for it, and with `isJoint` all. */
export function neighbour(
  state: Machine,
  from: Vector,
  { index, value }: Move,
  isJoint: boolean,
): Plan {
  const { variables } = state.spec;
  const variable = variables[index];
  const move =
    Math.abs(warp(variable, value) - warp(variable, from[index])) / unitsOf(state)[index];
  const radius = variable.type === 'categorical' ? 0.1 : clamp(move, 1e-4, 0.1);
  const axes = orderedVariables(state).filter(
    (i) => i !== index && (isJoint || !isStepped(variables[i])),
  );
  return planAt(state, from.with(index, value), radius, axes);
}

const countsOf = ({ spec, box }: Setting): number[] =>
  spec.variables.map((variable, i) => (box.min[i] < box.max[i] ? valueCount(variable) : 1));

/** The number of points in the space, if few enough to remember them all; else Infinity. */
export function listableSize(setting: Setting): number {
  if (!isAllDiscrete(setting)) return Infinity;
  const size = countsOf(setting).reduce((product, count) => product * count, 1);
  return size <= DISCRETE_POINTS ? size : Infinity;
}

/** The first point of a listable space, from place `cursor` on, that has not been settled. */
export function nextUntried(state: Machine, cursor: number): { x: number[]; place: number } | null {
  const counts = countsOf(state);
  for (let [place, size] = [cursor, listableSize(state)]; place < size; place++) {
    let rest = place;
    const x = counts.map((count, i) => {
      const index = rest % count;
      rest = (rest - index) / count;
      return count === 1 ? state.box.min[i] : valueAtIndex(state.spec.variables[i], index);
    });
    const known = entryAt(state.archive, x);
    if (!(known && isFinal(known)) && !breaksLinear(state.spec, x)) return { x, place };
  }
  return null;
}
