// With noise, a step that the readings could not tell from no step is better spent on a repeat.
import { covarianceLeft, forecastAt } from '../../../../numerics/gaussian-process/posterior';
import type { Vector } from '../../../../numerics/algebra/vector';
import type { Belief } from './belief';

/** A step counts as too small if it changes the value by less than this share of the noise. */
const TELLING = 0.4;

/** The squared distance, in the model's own lengths. */
function distanceFor({ posterior: { kernel } }: Belief, a: Vector, b: Vector): number {
  return a.reduce((sum, value, axis) => {
    const gap = value - b[axis];
    return sum + (axis < kernel.ordered ? kernel.weights[axis] * gap * gap : gap && Infinity);
  }, 0);
}

function isAlike(belief: Belief, point: Vector, other: Vector, count: number): boolean {
  const { posterior } = belief;
  const { noise, signal } = posterior.kernel;
  const [a, b] = [forecastAt(posterior, point), forecastAt(posterior, other)];
  const gap = a.means[0] - b.means[0];
  const doubt = a.variance + b.variance - 2 * covarianceLeft(posterior, a, b);
  // What the model calls roughness would make even the shortest step look worth taking.
  const smooth = (5 / 3) * signal * distanceFor(belief, other, point);
  return Math.min(gap * gap + doubt, smooth) < (TELLING * TELLING * noise) / Math.sqrt(count);
}

/** One of the nearest, with `count` readings, that no belief can tell from the point. */
export function twinAmong<Other extends { point: Vector; count: number }>(
  others: readonly Other[],
  point: Vector,
  beliefs: readonly Belief[],
): Other | undefined {
  const distance = (other: Other): number =>
    Math.max(...beliefs.map((belief) => distanceFor(belief, other.point, point)));
  return others
    .filter((other) => distance(other) < 0.1)
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, 3)
    .find((other) => beliefs.every((belief) => isAlike(belief, point, other.point, other.count)));
}
