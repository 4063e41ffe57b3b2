import type { Vector } from '../../../../numerics/algebra/vector';
import { snap } from '../../../../problem/variables/domain';
import { frameOf, gapAt } from '../../local/frame';
import { applying, orderedVariables, sizesAt } from '../../origins/ranges';
import type { Plan, Planning } from '../search';
import { PLAN } from './constants';

/** A plan along the variables that have a slope, with their sizes for units. */
export function planSqp(planning: Planning, aim: Vector): Plan | null {
  const { spec, box, options } = planning;
  const hasLongSteps = options.finiteDifferences === false;
  // Long difference steps still serve a fit, whose residuals are nearly linear.
  if (hasLongSteps && !spec.residuals) return null;
  const origin = snap(spec.variables, box, aim);
  const sizes = sizesAt(planning, origin);
  const axes = applying(planning, origin, orderedVariables(planning)).filter(
    (i) => gapAt(spec.variables[i], origin[i]) <= PLAN.fineGap * sizes[i],
  );
  if (axes.length === 0) return null;
  const units = axes.map((i) => Math.max(sizes[i], 1e-300));
  const radius = PLAN.firstStep * Math.sqrt(axes.length);
  return { origin, frame: frameOf(planning, axes, units), radius, hasLongSteps };
}
