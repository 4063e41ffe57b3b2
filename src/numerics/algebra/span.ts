import { addScaled, dot, indexOfGreatest, norm, scaled, unitVector, type Vector } from './vector';

/** An orthonormal basis that grows as vectors bring new directions. */
export class Span {
  private readonly basis: number[][] = [];
  /** For each axis, the squared share of it that the basis misses. */
  private readonly missed: number[];

  constructor(private readonly size: number) {
    this.missed = Array<number>(size).fill(1);
  }

  get isFull(): boolean {
    return this.basis.length >= this.size;
  }

  /** The direction that was added last. */
  get newest(): Vector {
    return this.basis[this.basis.length - 1];
  }

  private remainder(vector: Vector): number[] {
    const rest = vector.slice();
    for (const direction of this.basis) {
      const share = dot(direction, rest);
      if (share !== 0) addScaled(rest, direction, -share);
    }
    return rest;
  }

  /** Adds the vector's new direction, if it goes at least `least` that way. */
  add(vector: Vector, least: number): boolean {
    if (this.isFull) return false;
    const rest = this.remainder(vector);
    const length = norm(rest);
    if (!(length >= least)) return false;
    const direction = scaled(rest, 1 / length);
    this.basis.push(direction);
    for (let i = 0; i < this.size; i++) this.missed[i] -= direction[i] * direction[i];
    return true;
  }

  /** The axis that is covered least, with its uncovered part as a unit vector. */
  gap(): { axis: number; direction: number[] } {
    const axis = indexOfGreatest(this.missed);
    const rest = this.remainder(unitVector(this.size, axis));
    return { axis, direction: scaled(rest, 1 / norm(rest)) };
  }
}
