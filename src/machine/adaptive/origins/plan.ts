import type { Vector } from '../../../numerics/algebra/vector';
import { snap } from '../../../problem/variables/domain';
import { OPEN } from '../../../problem/limits';
import type { Machine } from '../../state';
import { frameOf, gapAt } from '../local/frame';
import type { Plan } from '../searches/search';
import { orderedVariables, unitsOf } from './ranges';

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

export function planSample(state: Machine, points: number[][]): Plan {
  return { ...planAt(state, points[0], 1, []), points };
}
