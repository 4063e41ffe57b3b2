export type Vector = readonly number[];

/** Stored as doubles from the start, so that hot loops see one kind of array. */
export function zeros(length: number): number[] {
  const vector: number[] = [];
  for (let i = 0; i < length; i++) vector.push(0.5);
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
  const mean = base.slice();
  for (let i = 0; i < mean.length; i++) {
    const origin = base[i];
    let sum = 0;
    for (let r = 0; r < rows.length; r++) if (r !== without) sum += rows[r][i] - origin;
    mean[i] = origin + sum / count + 0;
  }
  return mean;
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
