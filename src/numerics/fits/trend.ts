import { addOuter, factorize, solveLower, solveUpper, zeroTriangle } from '../algebra/triangle';
import { addScaled, zeros, type Vector } from '../algebra/vector';

/**
 * The lowest point in the cube from −1 to 1 of the axis-aligned bowl that fits the values best by
 * least squares. Ripples average out, so it shows where a rugged function tends.
 */
export function bottomOfTrend(points: readonly Vector[], values: Vector): number[] | null {
  const size = points[0].length;
  const normal = zeroTriangle(2 * size + 1);
  const moments = zeros(2 * size + 1);
  points.forEach((point, index) => {
    const terms = [1, ...point, ...point.map((value) => value * value)];
    addOuter(normal, terms, 1);
    addScaled(moments, terms, values[index]);
  });
  factorize(normal, true);
  const fitted = solveUpper(normal, solveLower(normal, moments));
  if (!fitted.every(Number.isFinite)) return null;
  return points[0].map((_, i) => {
    const [slope, bend] = [fitted[1 + i], fitted[1 + size + i]];
    return Math.abs(slope) < 2 * bend ? -slope / (2 * bend) : -Math.sign(slope);
  });
}
