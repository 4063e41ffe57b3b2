import { meanStretch, shapeOf } from '../../numerics/shape';
import { addTriangle, scaledTriangle, type Triangle } from '../../numerics/triangle';
import type { TrustStep } from '../../numerics/trust-step';
import { isStepped } from '../../problem/domain';
import { variableOn } from './offsets';
import type { AdaptiveState } from './search';

/** The shape leans by this share, once in this many trials. */
const LEAN = 0.25;
const LEAN_EVERY = 4;

/**
 * Adopts a new metric, if it is sound, and returns the factor by which lengths grew. Integer and
 * discrete axes stay apart from the others, so that one can be frozen alone.
 */
export function adoptMetric(state: AdaptiveState, metric: Triangle): number {
  const { search } = state;
  for (let a = 0; a < metric.length; a++) {
    const row = metric[a];
    const last = row.length - 1;
    // No axis needs to reach further than its whole range.
    const wholeRange = Math.min(search.radius * search.radius, search.shape.metric[a][last]);
    row[last] = Math.max(row[last] * (1 + 1e-9), wholeRange);
    if (!isStepped(variableOn(state, a)) || last !== a) continue;
    row.fill(0, 0, last);
    for (let b = a + 1; b < metric.length; b++) metric[b][a] = 0;
  }
  const adopted = shapeOf(metric);
  if (adopted === null) return 1;
  search.shape = adopted.shape;
  return adopted.growth;
}

/** Leans the shape toward the model's curvature, so that the complex stretches along valleys. */
export function leanToward(
  state: AdaptiveState,
  { curvature, damping, isSaddle }: TrustStep,
): void {
  // Leaning would stretch the shape along a direction that a limit blocks, further each time.
  if (isSaddle) return;
  const { search } = state;
  const { shape, axes, trialCount } = search;
  if (state.H.length <= axes.length + 1 || trialCount < search.leanedAt + LEAN_EVERY) return;
  search.leanedAt = trialCount;
  const target = scaledTriangle(shape.metric, damping);
  addTriangle(target, curvature, 1);
  const stretch = meanStretch(shape, target);
  if (stretch === null) return;
  const metric = scaledTriangle(shape.metric, 1 - LEAN);
  addTriangle(metric, target, LEAN / stretch);
  adoptMetric(state, metric);
}
