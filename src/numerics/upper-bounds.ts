// What a set of points does not beat, as the union of the boxes below its local upper bounds
// (Klamroth, Lacour and Vanderpooten, 2015). In one dimension that is the lowest point.
import type { Vector } from './algebra/vector';

/** With many objectives the bounds multiply, so those nearest to the points are dropped. */
const MOST_BOUNDS = 300;

const isWithin = (a: Vector, b: Vector): boolean => a.every((value, k) => value <= b[k]);

/** The bounds once this point is among the set. Those of an empty set are one far corner. */
export function boundsWith(bounds: readonly Vector[], point: Vector): Vector[] {
  const isCut = (bound: Vector): boolean => point.every((value, k) => value < bound[k]);
  const kept = bounds.filter((bound) => !isCut(bound));
  const parts = bounds
    .filter(isCut)
    .flatMap((bound) => point.map((value, k) => bound.with(k, value)));
  const needed = parts.filter(
    (part, i) =>
      !kept.some((other) => isWithin(part, other)) &&
      !parts.some(
        (other, j) => j !== i && isWithin(part, other) && (j < i || !isWithin(other, part)),
      ),
  );
  const all = [...kept, ...needed];
  if (all.length <= MOST_BOUNDS) return all;
  const height = (bound: Vector): number => bound.reduce((sum, value) => sum + value);
  return all.sort((a, b) => height(b) - height(a)).slice(0, MOST_BOUNDS);
}
