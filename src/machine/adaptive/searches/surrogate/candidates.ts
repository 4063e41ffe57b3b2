// Points to choose among: anywhere, near good ones, and one change away.
import { exponential } from '../../../../numerics/portable';
import { normals, uniforms, type RandomSource } from '../../../../numerics/random';
import type { Vector } from '../../../../numerics/algebra/vector';
import { valueCount } from '../../../../problem/variables/domain';
import { coordinateAt, FEW_VALUES, type Space } from './space';

const MOST_CHANGES = 80;

/** The points that differ in one variable that has few values, or a random share of them. */
export function oneChangeFrom(space: Space, dice: RandomSource, point: Vector): number[][] {
  const { spec, ordered, categories } = space;
  const changes = [...ordered, ...categories].flatMap((i, axis) => {
    const count = valueCount(spec.variables[i]);
    if (axis < ordered.length && count > FEW_VALUES) return [];
    return Array.from({ length: count }, (_, k) => ({ axis, share: (k + 0.5) / count }));
  });
  const draws = uniforms(dice, changes.length);
  return changes
    .filter((_, k) => draws[k] * changes.length < MOST_CHANGES)
    .map(({ axis, share }) => point.with(axis, coordinateAt(space, axis, share)));
}

/** A random move of a few variables or of all, from `shortest` up to half the region long. */
export function moveFrom(
  space: Space,
  dice: RandomSource,
  point: Vector,
  shortest: number,
): number[] {
  const [size, kind, ...draws] = uniforms(dice, 2 + 2 * point.length);
  const length = 0.5 * exponential(size * shortest);
  const steps = normals(dice, space.ordered.length);
  const few = 1.5 / point.length;
  const isWhole = kind < 0.5;
  const stride = isWhole ? length / Math.sqrt(steps.length) : length;
  return point.map((value, axis) => {
    const [isMoved, share] = [draws[2 * axis] < few, draws[2 * axis + 1]];
    if (axis < steps.length) return isWhole || isMoved ? value + stride * steps[axis] : value;
    return isMoved && !(isWhole && steps.length > 0) ? coordinateAt(space, axis, share) : value;
  });
}
