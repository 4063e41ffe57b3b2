import { isNoWorse } from '../../../src/machine/adaptive/archive/front';
import type { Vector } from '../../../src/numerics/algebra/vector';
import type { TradeOff } from '../problems/front-problems';

const CORNER = 1.1;

/** The volume that the points beat, up to the corner, by slices along the last objective. */
export function volumeOf(points: readonly Vector[]): number {
  const inside = points.filter((point) => point.every((value) => value < CORNER));
  if (inside.length === 0) return 0;
  const last = inside[0].length - 1;
  if (last === 0) return CORNER - Math.min(...inside.map(([value]) => value));
  inside.sort((a, b) => a[last] - b[last]);
  let [volume, below]: [number, Vector[]] = [0, []];
  inside.forEach((point, i) => {
    const flat = point.slice(0, last);
    if (!below.some((other) => isNoWorse(other, flat)))
      below = [...below.filter((other) => !isNoWorse(flat, other)), flat];
    volume += ((inside[i + 1]?.[last] ?? CORNER) - point[last]) * volumeOf(below);
  });
  return volume;
}

/** A function that gives a front's hypervolume as a share of the true front's. */
export function shareOfTrueFront({
  objectives,
  constraints = [],
  design,
  dimensions,
}: TradeOff): (front: readonly Vector[]) => number {
  const side = dimensions === 1 ? 2000 : 60;
  const grid = Array.from({ length: (side + 1) ** dimensions }, (_, place) =>
    design(
      Array.from(
        { length: dimensions },
        (_, d) => (Math.floor(place / (side + 1) ** d) % (side + 1)) / side,
      ),
    ),
  );
  const all = grid
    .filter((x) => constraints.every((limit) => limit(x) <= 0))
    .map((x) => objectives.map((value) => value(x)));
  const best = all.filter(
    (point) => !all.some((other) => isNoWorse(other, point) && !isNoWorse(point, other)),
  );
  const [low, high] = [Math.min, Math.max].map((pick) =>
    objectives.map((_, k) => pick(...best.map((point) => point[k]))),
  );
  const volume = (points: readonly Vector[]): number =>
    volumeOf(points.map((point) => point.map((value, k) => (value - low[k]) / (high[k] - low[k]))));
  const whole = volume(best);
  return (front) => volume(front) / whole;
}
