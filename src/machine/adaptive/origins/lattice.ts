// Moves of the variables that take separate values.
import { hashNumbers } from '../../../numerics/hash';
import { sameVector, type Vector } from '../../../numerics/algebra/vector';
import {
  clamp,
  isStepped,
  neighbourOf,
  snap,
  valueAtIndex,
  valueCount,
  withIdleAtStart,
} from '../../../problem/variables/domain';
import { breaksLinear } from '../../../problem/linear';
import type { Machine } from '../../state';
import type { Setting } from '../../trial';
import { DISCRETE_POINTS, entryAt, isAllDiscrete, isFinal } from '../archive/archive';
import { warp } from '../local/frame';
import { anyWithinLinear, intoLinear, isCombinatorial } from '../local/linear';
import { planAt } from './plan';
import type { Plan } from '../searches/search';
import {
  applying,
  freeVariables,
  orderedVariables,
  randomPoint,
  searchBox,
  unitsOf,
} from './ranges';

export interface Move {
  index: number;
  value: number;
}

/** Each move of one variable to a neighbouring value. Every category is a neighbour of every other. */
export function neighbourMoves(state: Machine, from: Vector): Move[] {
  const { spec, options } = state;
  // There the local search makes these moves itself.
  const directions = isCombinatorial(state) ? [] : [-1, 1];
  return applying(state, from, freeVariables(state)).flatMap((index) => {
    const variable = spec.variables[index];
    const turn = (value: number): number => hashNumbers([options.seed, index, value]);
    const values =
      variable.type === 'categorical'
        ? variable.values.map((_, value) => value).sort((a, b) => turn(a) - turn(b))
        : directions.map((direction) => neighbourOf(variable, from[index], direction));
    return values.filter((value) => value !== from[index]).map((value) => ({ index, value }));
  });
}

/**
 * One variable is held at its new value. The continuous ones make up for it, and with `isJoint` all.
 * Null if the linear limits do not allow that value.
 */
export function neighbour(
  state: Machine,
  from: Vector,
  { index, value }: Move,
  isJoint: boolean,
): Plan | null {
  const origin = intoLinear(state, from.with(index, value), index);
  if (origin === null) return null;
  const { variables } = state.spec;
  const variable = variables[index];
  const move =
    Math.abs(warp(variable, value) - warp(variable, from[index])) / unitsOf(state)[index];
  const radius = variable.type === 'categorical' ? 0.1 : clamp(move, 1e-4, 0.1);
  const axes = orderedVariables(state).filter(
    (i) => i !== index && (isJoint || !isStepped(variables[i])),
  );
  return planAt(state, origin, radius, axes);
}

const countsOf = ({ spec, box }: Setting): number[] =>
  spec.variables.map((variable, i) => (box.min[i] < box.max[i] ? valueCount(variable) : 1));

/** The number of points in the space, if few enough to remember them all; else Infinity. */
export function listableSize(setting: Setting): number {
  if (!isAllDiscrete(setting)) return Infinity;
  const size = countsOf(setting).reduce((product, count) => product * count, 1);
  return size <= DISCRETE_POINTS ? size : Infinity;
}

function isSettled({ archive }: Machine, x: Vector): boolean {
  const known = entryAt(archive, x);
  return known !== undefined && isFinal(known);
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
    // Any other point stands for one that is listed too.
    const isOwn = sameVector(x, withIdleAtStart(state.spec.variables, x));
    if (isOwn && !breaksLinear(state.spec, x) && !isSettled(state, x)) return { x, place };
  }
  return null;
}

/** Linear limits may leave few points in a space that is too large to list. One of those that is new. */
export function untriedWithinLinear(state: Machine): ReturnType<typeof anyWithinLinear> {
  const isNew = (point: Vector): boolean => {
    const x = withIdleAtStart(state.spec.variables, point.slice());
    return !isSettled(state, x) && !state.trials.some((trial) => sameVector(trial.x, x));
  };
  const from = snap(state.spec.variables, state.box, randomPoint(state, searchBox(state, true)));
  return anyWithinLinear(state, from, freeVariables(state), isNew);
}
