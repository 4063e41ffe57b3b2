import { Span } from '../algebra/span';
import { addScaled, dot, zeros, type Vector } from '../algebra/vector';

/**
 * The gradients of several functions, given how each changes over each move. A move counts if it
 * goes `outOfLine` in a new direction, and a direction that no move covers has no slope.
 */
export function gradientsThrough(
  { axes, functions }: { axes: number; functions: number },
  moves: readonly Vector[],
  outOfLine: number,
  change: (move: number, k: number) => number,
): number[][] {
  const span = new Span(axes);
  const gradients = Array.from({ length: functions }, () => zeros(axes));
  moves.forEach((move, index) => {
    if (!span.add(move, outOfLine)) return;
    const reach = dot(span.newest, move);
    for (let k = 0; k < functions; k++)
      addScaled(gradients[k], span.newest, (change(index, k) - dot(gradients[k], move)) / reach);
  });
  return gradients;
}
