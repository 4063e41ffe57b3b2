import type { Vector } from '../../../numerics/algebra/vector';
import { snap } from '../../../problem/variables/domain';
import { OPEN } from '../../../problem/limits';
import type { Machine } from '../../state';
import { frameOf, gapAt } from '../local/frame';
import type { Plan } from '../searches/search';
import { applying, orderedVariables, unitsOf } from './ranges';

/** A plan for a search whose points lie about `radius` apart, on those of `along` that apply. */
export function planAt(
  state: Machine,
  aim: Vector,
  radius: number,
  along = orderedVariables(state),
  lengths: Vector = unitsOf(state),
): Plan {
  const { variables } = state.spec;
  const origin = snap(variables, state.box, aim);
  const axes = applying(state, origin, along);
  // The first complex reaches the next allowed value along every axis.
  const units = axes.map((i) =>
    Math.min(OPEN, Math.max(lengths[i], 1e-300, (1.3 * gapAt(variables[i], origin[i])) / radius)),
  );
  return { origin, frame: frameOf(state, axes, units), radius };
}

export function planSample(state: Machine, points: number[][]): Plan {
  return { ...planAt(state, points[0], 1, []), points };
}
