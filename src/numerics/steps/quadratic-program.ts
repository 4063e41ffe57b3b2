import { solveLower, solveUpper, type Triangle } from '../algebra/triangle';
import { addScaled, dot, norm, scaled, zeros, type Vector } from '../algebra/vector';

/** `normal · z ≥ least` */
export interface HalfSpace {
  normal: Vector;
  least: number;
}

export interface Region {
  halfSpaces: readonly HalfSpace[];
  lower: Vector;
  upper: Vector;
}

/** A limit that holds the solution. Indices past the half-spaces are lower, then upper bounds. */
export interface Binding {
  index: number;
  multiplier: number;
}

export interface Solution {
  point: number[];
  bindings: Binding[];
}

interface ActiveLimit extends Binding {
  /** Its normal's part in a QR factorization, where the objective is a plain distance. */
  basis: number[];
  coefficients: number[];
}

export function limitAt({ halfSpaces, lower, upper }: Region, index: number): HalfSpace {
  if (index < halfSpaces.length) return halfSpaces[index];
  const axis = (index - halfSpaces.length) % lower.length;
  const isLower = index < halfSpaces.length + lower.length;
  const normal = zeros(lower.length);
  normal[axis] = isLower ? 1 : -1;
  return { normal, least: isLower ? lower[axis] : -upper[axis] };
}

/** The index of the limit that the point breaks by the greatest distance, or −1. */
function mostBroken(region: Region, point: Vector, active: readonly Binding[]): number {
  const { halfSpaces, lower, upper } = region;
  let worst = -1;
  let greatest = 1e-12 * norm(point);
  const consider = (index: number, distance: number): void => {
    if (active.some((limit) => limit.index === index)) return;
    worst = index;
    greatest = distance;
  };
  for (let j = 0; j < halfSpaces.length; j++) {
    const shortfall = halfSpaces[j].least - dot(halfSpaces[j].normal, point);
    const distance = shortfall > 0 ? shortfall / norm(halfSpaces[j].normal) : 0;
    if (distance > greatest) consider(j, distance);
  }
  for (let i = 0; i < point.length; i++) {
    if (lower[i] - point[i] > greatest) consider(halfSpaces.length + i, lower[i] - point[i]);
    if (point[i] - upper[i] > greatest)
      consider(halfSpaces.length + point.length + i, point[i] - upper[i]);
  }
  return worst;
}

/** Splits `normal` into its coefficients on the basis vectors and a remainder. */
function decompose(active: readonly ActiveLimit[], normal: Vector): [number[], number[]] {
  const remainder = normal.slice();
  const coefficients = zeros(active.length);
  // The second pass takes out what rounding left of the first.
  for (let pass = 0; pass < 2; pass++) {
    for (let j = 0; j < active.length; j++) {
      const share = dot(active[j].basis, remainder);
      coefficients[j] += share;
      addScaled(remainder, active[j].basis, -share);
    }
  }
  return [coefficients, remainder];
}

/** Lets go of one limit, and mends the factorization by Givens rotations. */
function release(active: ActiveLimit[], leaving: number): void {
  let [{ basis: spare }] = active.splice(leaving, 1);
  for (let j = leaving; j < active.length; j++) {
    const { basis, coefficients } = active[j];
    const length = norm(coefficients.slice(j));
    const [cosine, sine] = [coefficients[j] / length, coefficients[j + 1] / length];
    for (let k = j; k < active.length; k++) {
      const column = active[k].coefficients;
      const above = column[j];
      column[j] = cosine * above + sine * column[j + 1];
      column[j + 1] = cosine * column[j + 1] - sine * above;
    }
    coefficients.pop();
    active[j].basis = addScaled(scaled(spare, cosine), basis, sine);
    spare = addScaled(scaled(basis, cosine), spare, -sine);
  }
}

/** Moves `y` onto one more limit, letting go of those that stop pushing. False if it cannot. */
function activate(active: ActiveLimit[], y: number[], index: number, limit: HalfSpace): boolean {
  const { normal, least } = limit;
  let multiplier = 0;
  for (;;) {
    const [coefficients, direction] = decompose(active, normal);
    const rates = solveUpper(
      active.map((each) => each.coefficients),
      coefficients,
    );
    const square = dot(direction, direction);
    const isIndependent = square > 1e-20 * dot(normal, normal);
    let step = isIndependent ? (least - dot(normal, y)) / square : Infinity;
    let leaving = -1;
    for (let j = 0; j < active.length; j++) {
      if (rates[j] > 0 && active[j].multiplier / rates[j] < step) {
        step = active[j].multiplier / rates[j];
        leaving = j;
      }
    }
    if (!(step < Infinity)) return false;
    if (isIndependent) addScaled(y, direction, step);
    for (let j = 0; j < active.length; j++) active[j].multiplier -= step * rates[j];
    multiplier += step;
    if (leaving < 0) {
      const length = Math.sqrt(square);
      const basis = scaled(direction, 1 / length);
      active.push({
        index,
        multiplier,
        basis,
        coefficients: [...coefficients, length],
      });
      return true;
    }
    release(active, leaving);
  }
}

/**
 * Minimizes `gradient · z + zᵀ L Lᵀ z / 2` over the region, by the dual method of Goldfarb and
 * Idnani. Returns null if the region is empty. A diagonal factor may have one entry in each row.
 */
export function solveProgram(factor: Triangle, gradient: Vector, region: Region): Solution | null {
  const divide = (_: Triangle, v: Vector): number[] => v.map((entry, i) => entry / factor[i][0]);
  const [below, above] = factor.at(-1)?.length === 1 ? [divide, divide] : [solveLower, solveUpper];
  const y = below(factor, scaled(gradient, -1));
  const active: ActiveLimit[] = [];
  for (let turns = 4 * (y.length + region.halfSpaces.length) + 10; turns > 0; turns--) {
    const point = above(factor, y);
    const index = mostBroken(region, point, active);
    if (index < 0) return Number.isFinite(dot(point, point)) ? { point, bindings: active } : null;
    const { normal, least } = limitAt(region, index);
    const shortfall = least - dot(normal, point);
    if (activate(active, y, index, { normal: below(factor, normal), least })) continue;
    // Limits that meet in one point can seem to exclude each other by a rounding error.
    return shortfall <= 1e-7 * norm(normal) * norm(point) ? { point, bindings: active } : null;
  }
  return null;
}
