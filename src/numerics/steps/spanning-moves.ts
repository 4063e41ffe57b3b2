// Moves of about unit length that span the space, as far as a region round the origin allows.
import { roundShape } from '../algebra/shape';
import type { Span } from '../algebra/span';
import { addScaled, dot, norm, scaled, type Vector } from '../algebra/vector';
import { shortestInto } from './projection';
import type { Region } from './quadratic-program';

/** The move that lies as near to a wish as a region allows, or null if that is far. */
export type Admit = (wish: Vector) => number[] | null;

export function admitterOf({ halfSpaces, lower, upper }: Region): Admit {
  const near = halfSpaces.filter(({ normal, least }) => least > -3 * norm(normal));
  return (wish) => {
    const isFree =
      wish.every((entry, axis) => entry >= lower[axis] && entry <= upper[axis]) &&
      near.every(({ normal, least }) => dot(normal, wish) >= least);
    if (isFree) return wish.slice();
    const correction = shortestInto(roundShape(wish.length), {
      halfSpaces: near.map(({ normal, least }) => ({ normal, least: least - dot(normal, wish) })),
      lower: addScaled(lower.slice(), wish, -1),
      upper: addScaled(upper.slice(), wish, -1),
    });
    return correction && norm(correction) < 5 ? addScaled(correction, wish, 1) : null;
  };
}

/**
 * Moves that fill the gaps in `span`, each by the first of `admitters` that leaves room for twice
 * `outOfLine`. `nextSize` gives each move's length, and the side that is tried first.
 */
export function fillSpan(
  span: Span,
  admitters: readonly Admit[],
  outOfLine: number,
  nextSize: () => number,
  most: number,
): number[][] {
  const moves: number[][] = [];
  while (!span.isFull && moves.length < most) {
    const { direction } = span.gap();
    const size = nextSize();
    let best = { move: direction, reach: 0 };
    for (const admit of admitters) {
      for (const sign of [size, -size]) {
        const move = best.reach > 0.9 ? null : admit(scaled(direction, sign));
        const reach = move ? Math.abs(dot(move, direction)) : 0;
        if (move && reach > best.reach) best = { move, reach };
      }
      if (best.reach >= 2 * outOfLine) break;
    }
    if (best.reach >= 2 * outOfLine && span.add(best.move, outOfLine)) moves.push(best.move);
    else span.add(direction, 0);
  }
  return moves;
}
