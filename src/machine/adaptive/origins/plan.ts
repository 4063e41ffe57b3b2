import type { Vector } from '../../../numerics/algebra/vector';
import { snap } from '../../../problem/variables/domain';
import { OPEN } from '../../../problem/limits';
import type { Machine } from '../../state';
import { frameOf, gapAt } from '../local/frame';
import type { Brief } from '../searches/search';
import { orderedVariables, sizesAt, unitsOf } from './ranges';

/** The radius of a first complex, as a share of the units. */
export const FIRST_RADIUS = 0.3;

/** Where a search is to begin: the part of its brief that does not depend on how the run stands. */
export type Plan = Pick<Brief, 'origin' | 'frame' | 'radius'> & Partial<Brief>;

/** A plan for a search whose points lie about `radius` apart, along `axes`. */
export function planAt(
  state: Machine,
  aim: Vector,
  radius: number,
  axes = orderedVariables(state),
  lengths: Vector = unitsOf(state),
): Plan {
  const { variables } = state.spec;
  const origin = snap(variables, state.box, aim);
  // The first complex reaches the next allowed value along every axis.
  const units = axes.map((i) =>
    Math.min(OPEN, Math.max(lengths[i], 1e-300, (1.3 * gapAt(variables[i], origin[i])) / radius)),
  );
  return { origin, frame: frameOf(state, axes, units), radius };
}

/** Allowed values this close together, beside the variable's size, pass for continuous. */
const FINE = 0.01;
/** The first step may change each variable by about this share of its size. */
const FIRST_STEP = 0.5;

/** A plan for the slope search, along the variables that have a slope. */
export function planSlopes(state: Machine, aim: Vector): Plan {
  const { variables } = state.spec;
  const origin = snap(variables, state.box, aim);
  const sizes = sizesAt(state, origin);
  const axes = orderedVariables(state).filter(
    (i) => gapAt(variables[i], origin[i]) <= FINE * sizes[i],
  );
  const units = axes.map((i) => Math.max(sizes[i], 1e-300));
  return {
    origin,
    frame: frameOf(state, axes, units),
    radius: FIRST_STEP * Math.sqrt(axes.length),
  };
}
