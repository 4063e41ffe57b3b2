// Planes between two sets of points. The likeliest is the analytic centre of all that part them, as in
// cutting-plane methods. The others lie round it on Dikin's ellipsoid, and show what is still in doubt.
import { addOuters, factorize, solveLower, solveUpper, zeroTriangle } from '../algebra/triangle';
import type { Triangle } from '../algebra/triangle';
import { addScaled, dot, norm, scaled, unitVector, zeros, type Vector } from '../algebra/vector';

export interface Sided {
  offset: Vector;
  isInside: boolean;
  /** How far on the wrong side it may lie, as a curved border would put it. */
  slack: number;
}

/** `value + gradient · z` is about the distance inside the plane. */
export interface Plane {
  value: number;
  gradient: number[];
}

const MOST_TURNS = 60;
const SETTLED = 0.01;

/**
 * Minimizes `|w|² / 2 − Σ log(row · w)` by Newton's method, with each barrier softened by its slack.
 * Returns `w` and the factor of the Hessian there.
 */
function analyticCentre(rows: readonly Vector[], slacks: Vector): [number[], Triangle] | null {
  const length = Math.sqrt(rows.length);
  const centre = zeros(rows[0].length);
  const narrowest = Math.min(...slacks);
  // The slacks begin wide, which keeps the first steps long.
  for (let turn = 1, least = 1; ; turn++, least /= 2) {
    const descent = scaled(centre, -1);
    const bends = rows.map((row, i) => {
      const [margin, slack] = [dot(row, centre), length * Math.max(least, slacks[i])];
      const root = Math.sqrt(margin * margin + slack * slack);
      const pull = margin > 0 ? 2 / (root + margin) : (2 * (root - margin)) / (slack * slack);
      addScaled(descent, row, pull);
      return pull / root;
    });
    const factor = zeroTriangle(centre.length);
    factor.forEach((row, i) => (row[i] = 1));
    addOuters(factor, rows, bends, 1);
    if (!factorize(factor)) return null;
    const whitened = solveLower(factor, descent);
    const decrement = norm(whitened) / length;
    addScaled(centre, solveUpper(factor, whitened), 1 / Math.max(1, decrement));
    if (turn >= MOST_TURNS || (decrement < SETTLED && least <= narrowest)) return [centre, factor];
  }
}

/**
 * The likeliest plane, and then two for each coordinate that lie `doubt` from it. The offsets should
 * be of about unit length. There are none if the numbers overflow.
 */
export function separatingPlanes(points: readonly Sided[], doubt: number): Plane[] {
  const size = points[0].offset.length;
  const found = analyticCentre(
    points.map(({ offset, isInside }) => scaled([...offset, 1], isInside ? 1 : -1)),
    points.map(({ slack }) => slack),
  );
  if (found === null) return [];
  const [centre, factor] = found;
  const slope = norm(centre.slice(0, size));
  if (!(slope > 0 && slope < Infinity)) return [];
  const others = centre.flatMap((_, i) => {
    const axis = solveUpper(factor, unitVector(size + 1, i));
    return [doubt, -doubt].map((by) => addScaled(centre.slice(), axis, by));
  });
  return [centre, ...others].map((each) => ({
    value: each[size] / slope,
    gradient: scaled(each.slice(0, size), 1 / slope),
  }));
}
