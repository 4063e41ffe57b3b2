// The region that the surrogate covers, and the coordinates in which it sees points.
import { permutation, uniforms, type RandomSource } from '../../../../numerics/random';
import type { Vector } from '../../../../numerics/algebra/vector';
import { clamp, snap, valueAtIndex, valueCount } from '../../../../problem/variables/domain';
import { OPEN } from '../../../../problem/limits';
import type { DeclaredVariable } from '../../../../problem/types';
import type { Setting } from '../../../trial';
import { isLogarithmic, unwarp, warp } from '../../local/frame';
import { intoLinear } from '../../local/linear';
import { freeVariables, orderedVariables, startOf } from '../../origins/ranges';

export interface Space extends Setting {
  /** The variables with an order, and where the region begins and how wide it is on their scales. */
  ordered: number[];
  lows: number[];
  widths: number[];
  /** The categorical variables, and the indices of each one's values. */
  categories: number[];
  levels: number[][];
}

/** A range this many times a variable's size only says that its bounds are far away. */
const VAST = 1e4;

/** By label, so that the same draws pick the same values however they are listed. */
function levelsOf(variable: DeclaredVariable): number[] {
  const labels = variable.type === 'categorical' ? variable.values.map(String) : [];
  return labels.map((_, k) => k).sort((a, b) => (labels[a] < labels[b] ? -1 : 1));
}

/** The whole box. Along an open or vast range, the part round the start and `centre`. */
export function spaceOf({ spec, box }: Setting, centre: Vector): Space {
  const setting = { spec, box };
  const start = startOf(setting);
  const ordered = orderedVariables(setting);
  const categories = freeVariables(setting).filter((i) => !ordered.includes(i));
  const ends = ordered.map((i) => {
    const variable = spec.variables[i];
    const [min, max] = [box.min[i], box.max[i]];
    const size = Math.abs(start[i]) || 1;
    const isOpen = min <= -OPEN || max >= OPEN;
    const isVast = !isLogarithmic(variable) && max - min > VAST * Math.max(1, size);
    const reach = isOpen || isVast ? 2 * (size + Math.abs(centre[i] - start[i])) : Infinity;
    const sides = [Math.max(min, centre[i] - reach), Math.min(max, centre[i] + reach)];
    return sides.map((side) => warp(variable, side));
  });
  return {
    ...setting,
    ordered,
    lows: ends.map(([low]) => low),
    widths: ends.map(([low, high]) => Math.max(high - low, 1e-300)),
    categories,
    levels: categories.map((i) => levelsOf(spec.variables[i])),
  };
}

/** The ordered variables as shares of the region, and then the categories. */
export function encode({ spec, ordered, lows, widths, categories }: Space, x: Vector): number[] {
  const point: number[] = [];
  ordered.forEach((i, a) =>
    point.push(clamp((warp(spec.variables[i], x[i]) - lows[a]) / widths[a], -1e6, 1e6)),
  );
  for (const i of categories) point.push(x[i]);
  return point;
}

/** The allowed point nearest to these coordinates, or null if the linear limits leave none. */
export function decode(space: Space, point: Vector): number[] | null {
  const { spec, box, ordered, lows, widths, categories } = space;
  const x = box.min.slice();
  ordered.forEach(
    (i, a) => (x[i] = unwarp(spec.variables[i], lows[a] + clamp(point[a], 0, 1) * widths[a])),
  );
  categories.forEach((i, c) => (x[i] = point[ordered.length + c]));
  const allowed = snap(spec.variables, box, x);
  return spec.linear ? intoLinear(space, allowed) : allowed;
}

/** Up to this many values of an ordered variable are each drawn equally often. */
export const FEW_VALUES = 30;

/** The coordinate that lies a share of the way through an axis's range or values. */
export function coordinateAt(space: Space, axis: number, share: number): number {
  const { spec, ordered, lows, widths, levels } = space;
  if (axis >= ordered.length) {
    const list = levels[axis - ordered.length];
    return list[Math.floor(share * list.length)];
  }
  const variable = spec.variables[ordered[axis]];
  const count = valueCount(variable);
  if (count > FEW_VALUES) return share;
  const value = valueAtIndex(variable, Math.floor(share * count));
  return (warp(variable, value) - lows[axis]) / widths[axis];
}

/** A Latin hypercube. No value of a category comes up twice before all have come up once. */
export function spreadPoints(space: Space, dice: RandomSource, count: number): number[][] {
  const ordered = space.ordered.map((_, axis) => {
    const within = uniforms(dice, count);
    return permutation(dice, count).map((slot, row) =>
      coordinateAt(space, axis, (slot + within[row]) / count),
    );
  });
  const categories = space.levels.map((list) => {
    const column: number[] = [];
    while (column.length < count)
      for (const k of permutation(dice, list.length)) column.push(list[k]);
    return column;
  });
  const columns = [...ordered, ...categories];
  return Array.from({ length: count }, (_, row) => columns.map((column) => column[row]));
}
