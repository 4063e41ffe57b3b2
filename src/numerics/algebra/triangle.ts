import { zeros, type Vector } from './vector';

/** A symmetric or lower-triangular matrix: row i holds columns 0 to i. */
export type Triangle = number[][];

export function zeroTriangle(size: number): Triangle {
  const longest = zeros(size);
  const rows: Triangle = [];
  for (let i = 1; i <= size; i++) rows.push(longest.slice(0, i));
  return rows;
}

export function scaledTriangle(matrix: Triangle, factor: number): Triangle {
  const scaled: Triangle = [];
  for (const source of matrix) {
    const row = source.slice();
    for (let j = 0; j < row.length; j++) row[j] = row[j] * factor + 0;
    scaled.push(row);
  }
  return scaled;
}

/** Adds `factor · other` in place. A row of `other` that is short holds the columns up to i. */
export function addTriangle(matrix: Triangle, other: Triangle, factor: number): void {
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i];
    const source = other[i];
    const skip = row.length - source.length;
    for (let j = Math.max(0, -skip); j < source.length; j++) row[skip + j] += factor * source[j];
  }
}

/** Adds `factor · v vᵀ` in place. */
export function addOuter(matrix: Triangle, v: Vector, factor: number): void {
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i];
    const weight = factor * v[i];
    const skip = i + 1 - row.length;
    for (let j = 0; j < row.length; j++) row[j] += weight * v[skip + j];
  }
}

/** Adds `factor · weight · v vᵀ` for each vector. Four at a time saves most of the stores. */
export function addOuters(
  matrix: Triangle,
  vectors: readonly Vector[],
  weights: Vector,
  factor: number,
): void {
  let next = 0;
  for (; next + 4 <= vectors.length; next += 4) {
    const a = vectors[next];
    const b = vectors[next + 1];
    const c = vectors[next + 2];
    const d = vectors[next + 3];
    for (let i = 0; i < matrix.length; i++) {
      const row = matrix[i];
      const ai = factor * weights[next] * a[i];
      const bi = factor * weights[next + 1] * b[i];
      const ci = factor * weights[next + 2] * c[i];
      const di = factor * weights[next + 3] * d[i];
      for (let j = 0; j <= i; j++) row[j] += ai * a[j] + bi * b[j] + (ci * c[j] + di * d[j]);
    }
  }
  for (; next < vectors.length; next++) addOuter(matrix, vectors[next], factor * weights[next]);
}

/** `A v` for a symmetric A. */
export function symmetricTimes(matrix: Triangle, v: Vector): number[] {
  const product = v.slice();
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i];
    const own = v[i];
    let sum = row[i] * own;
    for (let j = 0; j < i; j++) {
      sum += row[j] * v[j];
      product[j] += row[j] * own;
    }
    product[i] = sum;
  }
  return product;
}

/** `vᵀ A v / 2` for a symmetric A. */
export function halfForm(matrix: Triangle, v: Vector): number {
  let total = 0;
  let i = 0;
  for (; i + 2 <= matrix.length; i += 2) {
    const first = matrix[i];
    const second = matrix[i + 1];
    let one = (first[i] * v[i]) / 2;
    let two = second[i] * v[i] + (second[i + 1] * v[i + 1]) / 2;
    for (let j = 0; j < i; j++) {
      const entry = v[j];
      one += first[j] * entry;
      two += second[j] * entry;
    }
    total += one * v[i] + two * v[i + 1];
  }
  for (; i < matrix.length; i++) {
    const row = matrix[i];
    let sum = (row[i] * v[i]) / 2;
    for (let j = 0; j < i; j++) sum += row[j] * v[j];
    total += sum * v[i];
  }
  return total;
}

/**
 * Turns A into L with `L Lᵀ = A`, in place. Returns false if A is not positive definite.
 * With `forgive`, a row that depends on the earlier ones is given no weight instead.
 */
export function factorize(matrix: Triangle, forgive = false): boolean {
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i];
    let pivot = row[i];
    let j = 0;
    // Four columns at a time share their reads of this row.
    for (; j + 3 < i; j += 4) {
      const first = matrix[j];
      const second = matrix[j + 1];
      const third = matrix[j + 2];
      const fourth = matrix[j + 3];
      let a = row[j];
      let b = row[j + 1];
      let c = row[j + 2];
      let d = row[j + 3];
      for (let k = 0; k < j; k++) {
        const entry = row[k];
        a -= entry * first[k];
        b -= entry * second[k];
        c -= entry * third[k];
        d -= entry * fourth[k];
      }
      row[j] = a /= first[j];
      row[j + 1] = b = (b - a * second[j]) / second[j + 1];
      row[j + 2] = c = (c - a * third[j] - b * third[j + 1]) / third[j + 2];
      row[j + 3] = d = (d - a * fourth[j] - b * fourth[j + 1] - c * fourth[j + 2]) / fourth[j + 3];
      pivot -= a * a + b * b + (c * c + d * d);
    }
    for (; j < i; j++) {
      const earlier = matrix[j];
      let sum = row[j];
      for (let k = 0; k < j; k++) sum -= row[k] * earlier[k];
      row[j] = sum / earlier[j];
      pivot -= row[j] * row[j];
    }
    if (pivot > 1e-14 * row[i] && pivot < Infinity) row[i] = Math.sqrt(pivot);
    else if (forgive) row[i] = Infinity;
    else return false;
  }
  return true;
}

/** `L⁻¹ v` */
export function solveLower(factor: Triangle, v: Vector): number[] {
  const solution = v.slice();
  for (let i = 0; i < factor.length; i++) {
    const row = factor[i];
    let sum = solution[i];
    for (let j = 0; j < i; j++) sum -= row[j] * solution[j];
    solution[i] = sum / row[i];
  }
  return solution;
}

/** `L⁻ᵀ v` */
export function solveUpper(factor: Triangle, v: Vector): number[] {
  const solution = v.slice();
  for (let i = factor.length - 1; i >= 0; i--) {
    const row = factor[i];
    const value = solution[i] / row[i];
    solution[i] = value;
    for (let j = 0; j < i; j++) solution[j] -= row[j] * value;
  }
  return solution;
}

export function isFiniteTriangle(matrix: Triangle): boolean {
  let sum = 0;
  for (const row of matrix) for (let j = 0; j < row.length; j++) sum += row[j];
  return Number.isFinite(sum);
}
