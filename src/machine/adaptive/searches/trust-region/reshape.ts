import { meanStretch } from '../../../../numerics/algebra/shape';
import { addTriangle, scaledTriangle } from '../../../../numerics/algebra/triangle';
import type { TrustStep } from '../../../../numerics/steps/trust-step';
import { adoptMetric } from '../../local/site';
import type { World } from '../search';
import type { Descent } from './state';

/** The shape leans by this share, once in this many trials. */
const LEAN = 0.25;
const LEAN_EVERY = 4;

/** Leans the shape toward the model's curvature, so that the complex stretches along valleys. */
export function leanToward({ proposed }: World, search: Descent, step: TrustStep): void {
  // Leaning would stretch the shape along a direction that a limit blocks, further each time.
  if (step.isSaddle) return;
  const { shape, frame, vertices } = search;
  if (vertices.length <= frame.axes.length + 1 || proposed < search.leanedAt + LEAN_EVERY) return;
  search.leanedAt = proposed;
  const target = scaledTriangle(shape.metric, step.damping);
  addTriangle(target, step.curvature, 1);
  const stretch = meanStretch(shape, target);
  if (stretch === null) return;
  const metric = scaledTriangle(shape.metric, 1 - LEAN);
  addTriangle(metric, target, LEAN / stretch);
  adoptMetric(search, metric);
}
