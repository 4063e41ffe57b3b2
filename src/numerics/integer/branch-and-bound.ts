// Whole numbers under linear limits: a depth-first branch and bound, which stops at the first point
// that will do. MILP libraries seek the best point, and cannot bound their work by one count.
import { dot, type Vector } from '../algebra/vector';
import { hashNumbers } from '../hash';
import { DualSimplex, type Row, type Work } from './dual-simplex';

/** The values that a variable may take, where those are separate. */
export interface Grain {
  nearest(value: number): number;
  /** The one next to an allowed value, or that value itself at the end. */
  next(value: number, direction: number): number;
}

export interface Axis {
  /** All three are allowed values. */
  wish: number;
  min: number;
  max: number;
  /** The length of a usual move, such as the gap between two values, and its cost. */
  unit: number;
  cost: number;
  grain: Grain | null;
}

interface Node {
  lower: Vector;
  upper: Vector;
}

/** A value within this share of a unit of an allowed one is taken to be that. */
const INTEGRALITY = 1e-7;
/** The box round the wish widens by this factor, so that no branch runs far off before near ones are tried. */
const WIDENING = 4;

/** The rows in offsets from the wish, each with a largest coefficient of 1. */
function scaledRows(rows: readonly Row[], axes: readonly Axis[]): Row[] {
  const wish = axes.map((axis) => axis.wish);
  return rows.map(({ coefficients, min, max }) => {
    const terms = axes.map(({ unit }, j) => coefficients[j] * unit);
    const size = terms.reduce((most, term) => Math.max(most, Math.abs(term)), 0) || 1;
    const sum = dot(coefficients, wish);
    return {
      coefficients: terms.map((term) => term / size),
      min: (min - sum) / size,
      max: (max - sum) / size,
    };
  });
}

function boxAround(axes: readonly Axis[], reach: number): Node {
  const side = ({ wish, min, max, unit, grain }: Axis, direction: number): number => {
    const end = direction < 0 ? min : max;
    const isWhole = !grain || Math.abs(end - wish) <= reach * unit;
    return isWhole ? end : grain.nearest(wish + direction * reach * unit);
  };
  return { lower: axes.map((axis) => side(axis, -1)), upper: axes.map((axis) => side(axis, 1)) };
}

/** The node's two parts, cut between `value` and the next one in `direction`. That with `value` is first. */
function halves(node: Node, j: number, grain: Grain, value: number, direction: number): Node[] {
  const next = grain.next(value, direction);
  const parts = [
    { lower: node.lower, upper: node.upper.with(j, Math.min(value, next)) },
    { lower: node.lower.with(j, Math.max(value, next)), upper: node.upper },
  ];
  return direction > 0 ? parts : parts.reverse();
}

/**
 * The first result of `accept` that is not null, for allowed points that keep the rows, those near
 * the wish first. Null with work left proves that there is none.
 */
export function branchAndBound<Result>(
  axes: readonly Axis[],
  rows: readonly Row[],
  work: Work,
  accept: (point: number[]) => Result | null,
): Result | null {
  const costs = axes.map(({ cost }) => cost);
  const simplex = new DualSimplex(scaledRows(rows, axes), costs, work);
  const offsetsOf = (point: Vector): number[] =>
    axes.map(({ wish, unit }, j) => (point[j] - wish) / unit);
  const refused = new Set<number>();
  const open: Node[] = [];
  for (let reach = 2, isWhole = false; work.left > 0;) {
    const node = open.pop();
    if (node === undefined) {
      if (isWhole) break;
      const box = boxAround(axes, reach);
      isWhole = axes.every(({ min, max }, j) => box.lower[j] === min && box.upper[j] === max);
      reach *= WIDENING;
      open.push(box);
      continue;
    }
    const { lower, upper } = node;
    const offsets = simplex.solve(offsetsOf(lower), offsetsOf(upper));
    if (offsets === null) continue;
    let doubt = { j: -1, size: INTEGRALITY, direction: 0 };
    const point = axes.map(({ wish, unit, grain }, j) => {
      const value = Math.min(Math.max(wish + offsets[j] * unit, lower[j]), upper[j]);
      const allowed = grain && value !== wish ? grain.nearest(value) : value;
      const size = Math.abs(value - allowed) / unit;
      if (size > doubt.size) doubt = { j, size, direction: Math.sign(value - allowed) };
      return allowed;
    });
    if (doubt.j >= 0) {
      const { j, direction } = doubt;
      open.push(...halves(node, j, axes[j].grain as Grain, point[j], direction).reverse());
      continue;
    }
    const key = hashNumbers(point);
    const result = refused.has(key) ? null : accept(point);
    if (result !== null) return result;
    refused.add(key);
    const j = axes.findIndex(({ grain }, k) => grain !== null && lower[k] < upper[k]);
    if (j < 0) continue;
    open.push(...halves(node, j, axes[j].grain as Grain, point[j], point[j] < upper[j] ? 1 : -1));
  }
  return null;
}
