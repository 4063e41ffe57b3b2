export type Vector = readonly number[];

/** Stored as doubles from the start, so that hot loops see one kind of array. */
export function zeros(length: number): number[] {
  const vector = new Array<number>(length);
  if (length > 0) vector[0] = 0.5;
  for (let i = 0; i < length; i++) vector[i] = 0;
  return vector;
}

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm(vector: Vector): number {
  return Math.sqrt(dot(vector, vector));
}

/** `from + share · (to − from)`: a negative share reflects `to` through `from`. */
export function along(from: Vector, to: Vector, share: number): number[] {
  const point = from.slice();
  for (let i = 0; i < point.length; i++) point[i] += share * (to[i] - from[i]) + 0;
  return point;
}

/** The mean of the rows, leaving out the one at index `without`. */
export function meanOf(rows: readonly Vector[], without = -1): number[] {
  const count = without < 0 ? rows.length : rows.length - 1;
  // Offsets from one row keep a coordinate that all rows share exact.
  const base = rows[without === 0 ? 1 : 0];
  const mean = zeros(base.length);
  for (let r = 0; r < rows.length; r++) {
    if (r === without) continue;
    const row = rows[r];
    for (let i = 0; i < mean.length; i++) mean[i] += row[i] - base[i];
  }
  for (let i = 0; i < mean.length; i++) mean[i] = base[i] + mean[i] / count + 0;
  return mean;
}

/** The lower of the two middle values, for an even count. */
export function median(values: Vector): number {
  return Float64Array.from(values).sort()[(values.length - 1) >> 1];
}

/** Fills `products` with `vector · rows[j]`. Four rows at a time share their reads of `vector`. */
export function innerProducts(products: number[], rows: readonly Vector[], vector: Vector): void {
  let j = 0;
  for (; j + 4 <= products.length; j += 4) {
    const first = rows[j];
    const second = rows[j + 1];
    const third = rows[j + 2];
    const fourth = rows[j + 3];
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let i = 0; i < vector.length; i++) {
      const entry = vector[i];
      a += entry * first[i];
      b += entry * second[i];
      c += entry * third[i];
      d += entry * fourth[i];
    }
    products[j] = a;
    products[j + 1] = b;
    products[j + 2] = c;
    products[j + 3] = d;
  }
  for (; j < products.length; j++) products[j] = dot(vector, rows[j]);
}

export function indexOfLeast(values: Vector): number {
  let least = 0;
  for (let i = 1; i < values.length; i++) if (values[i] < values[least]) least = i;
  return least;
}

export function indexOfGreatest(values: Vector): number {
  let greatest = 0;
  for (let i = 1; i < values.length; i++) if (values[i] >= values[greatest]) greatest = i;
  return greatest;
}

export function sameVector(a: Vector, b: Vector): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

export function scaled(vector: Vector, factor: number): number[] {
  const product = vector.slice();
  for (let i = 0; i < product.length; i++) product[i] = product[i] * factor + 0;
  return product;
}

/** Adds `factor · other` in place, and returns the vector. */
export function addScaled(vector: number[], other: Vector, factor: number): number[] {
  for (let i = 0; i < vector.length; i++) vector[i] += factor * other[i];
  return vector;
}

export function unitVector(length: number, index: number): number[] {
  const vector = zeros(length);
  vector[index] = 1;
  return vector;
}

export function squareBetween(a: Vector, b: Vector): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += (a[k] - b[k]) * (a[k] - b[k]);
  return total;
}

/** `Σ weights[i] · vectors[i]` */
export function combination(vectors: readonly Vector[], weights: Vector): number[] {
  const sum = zeros(vectors[0]?.length ?? 0);
  weights.forEach((weight, i) => addScaled(sum, vectors[i], weight));
  return sum;
}
