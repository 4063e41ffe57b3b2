// How well a linear least-squares problem determines its unknowns.
import { Span } from '../algebra/span';
import { addScaled, combination, dot, norm, scaled, type Vector } from '../algebra/vector';

/** A move of the unknowns, and the change of the residuals that it makes. */
export interface Mode {
  move: number[];
  change: number[];
}

/** An orthonormal basis of the moves that are square to all the normals. */
export function movesAlong(size: number, normals: readonly Vector[]): Vector[] {
  const span = new Span(size);
  for (const normal of normals) span.add(scaled(normal, 1 / norm(normal)), 1e-6);
  const basis: Vector[] = [];
  while (!span.isFull && span.add(span.gap().direction, 0)) basis.push(span.newest);
  return basis;
}

const MOST_SWEEPS = 40;

/** Turns two modes in their plane until their changes are square. False if they were already. */
function rotate(a: Mode, b: Mode): boolean {
  const [aa, bb, ab] = [dot(a.change, a.change), dot(b.change, b.change), dot(a.change, b.change)];
  if (!(Math.abs(ab) > 1e-13 * Math.sqrt(aa * bb))) return false;
  const zeta = (bb - aa) / (2 * ab);
  const tangent = (zeta < 0 ? -1 : 1) / (Math.abs(zeta) + Math.sqrt(1 + zeta * zeta));
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  for (const part of ['move', 'change'] as const) {
    const first = addScaled(scaled(a[part], cosine), b[part], -tangent * cosine);
    b[part] = addScaled(scaled(b[part], cosine), a[part], tangent * cosine);
    a[part] = first;
  }
  return true;
}

/**
 * The singular value decomposition of a Jacobian, given by its columns, within the span of an
 * orthonormal basis: unit moves whose changes are square to each other. It is Hestenes's one-sided
 * Jacobi method, which keeps the small values accurate where the normal equations would not.
 */
export function modesOf(columns: readonly Vector[], basis: readonly Vector[]): Mode[] {
  const modes = basis.map((move) => ({ move: move.slice(), change: combination(columns, move) }));
  for (let [sweep, hasTurned] = [0, true]; hasTurned && sweep < MOST_SWEEPS; sweep++) {
    hasTurned = false;
    for (let i = 1; i < modes.length; i++)
      for (let j = 0; j < i; j++) hasTurned = rotate(modes[j], modes[i]) || hasTurned;
  }
  return modes;
}

/** For each unknown, a row whose inner products with the others' are the covariances at unit noise. */
export function covarianceRoots(size: number, modes: readonly Mode[]): number[][] {
  const strengths = modes.map(({ change }) => norm(change));
  return Array.from({ length: size }, (_, i) => modes.map(({ move }, k) => move[i] / strengths[k]));
}

/** The move to the least sum of squares, and by how much that is lower. */
export function gaussNewton(
  modes: readonly Mode[],
  residuals: Vector,
): { move: number[]; gain: number } {
  const shares = modes.map(({ change }) => -dot(change, residuals) / dot(change, change));
  const change = combination(
    modes.map((mode) => mode.change),
    shares,
  );
  return {
    move: combination(
      modes.map((mode) => mode.move),
      shares,
    ),
    gain: dot(change, change),
  };
}
