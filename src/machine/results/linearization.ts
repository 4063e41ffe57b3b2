// A fit's residuals and limits as linear functions round its result.
import { norm, scaled, unitVector, type Vector } from '../../numerics/algebra/vector';
import { compareOutcomes, entriesOf, type Entry } from '../adaptive/archive/archive';
import { isLogarithmic } from '../adaptive/local/frame';
import { freeVariables, sizesAt } from '../adaptive/origins/ranges';
import type { Machine } from '../state';
import { stencilOfCloud } from './cloud-slopes';
import {
  centresAmong,
  differenceOf,
  gradientsOf,
  moveBetween,
  REACH,
  stencilAt,
  type Axes,
  type Difference,
  type Reading,
} from './stencil-slopes';

interface Row {
  value: number;
  min: number | null;
  max: number | null;
  active: 'min' | 'max' | 'equals' | null;
}

/** Each variable, and each constraint and then each linear limit, at the result. */
export interface Limits {
  bounds: readonly Row[];
  constraints: readonly Row[];
}

/** Moves are in `units`, by which each variable alone changes the residuals by a length of 1. */
export interface Linearization extends Axes {
  units: number[];
  columns: number[][];
  /** The limits that the result lies on or next to. */
  limits: { normal: number[]; margin: number; isEquality: boolean }[];
  /** The points that it was measured by, and all that the archive has. */
  stencil: Difference[];
  others(): Difference[];
}

export const lengthInSizes = ({ units, sizes }: Linearization, move: Vector): number =>
  norm(move.map((entry, axis) => (entry * units[axis]) / sizes[axis]));

/** How many centres are tried, of which the first nearly always serves. */
const MOST_TRIED = 8;

function limitsAt(
  { spec }: Machine,
  axes: Axes,
  points: readonly Entry[],
  centre: Entry,
  { bounds, constraints }: Limits,
): Linearization['limits'] {
  const { variables, sizes } = axes;
  const normalOf = (j: number): number[] => {
    const linear = spec.linear?.[j - spec.constraints.length];
    if (linear) return variables.map((i, axis) => linear.coefficients[i] * sizes[axis]);
    const read: Reading = ({ measures }) => (j < measures.length ? [measures[j].value] : null);
    return gradientsOf(axes, stencilAt(axes, read, points, centre), 1)[0];
  };
  const limitOf = (row: Row, normal: () => number[]): Linearization['limits'] => {
    if (row.active === null) return [];
    const margin = row.active === 'equals' ? 0 : Math.abs(row.value - (row[row.active] as number));
    return [{ normal: normal(), margin, isEquality: row.active === 'equals' }];
  };
  return [
    ...variables.flatMap((i, axis) =>
      limitOf(bounds[i], () => scaled(unitVector(sizes.length, axis), sizes[axis])),
    ),
    ...constraints.flatMap((row, j) => limitOf(row, () => normalOf(j))),
  ];
}

function axesAt(state: Machine, x: Vector): Axes {
  const { variables: all } = state.spec;
  const variables = freeVariables(state).filter((i) => all[i].type === 'continuous');
  const sizes = sizesAt(state, x);
  return { variables, sizes: variables.map((i) => (isLogarithmic(all[i]) ? x[i] : sizes[i])) };
}

/** What the archive offers at the best point. */
export interface Linearizations {
  /** One for each stencil that it may hold there, the likeliest first. */
  byStencils: () => Generator<Linearization>;
  byRegression: () => Linearization | null;
}

export function linearizations(state: Machine, best: Entry, rows: Limits): Linearizations {
  const axes = axesAt(state, best.x);
  const residuals = best.parts as number[];
  const count = residuals.length;
  const read: Reading = ({ parts }) => (parts?.length === count ? parts : null);
  const held = best.x.flatMap((_, i) => (axes.variables.includes(i) ? [] : [i]));
  const distance = ({ x }: Entry): number =>
    Math.max(0, ...moveBetween(axes, x, best.x).map(Math.abs));
  const all = entriesOf(state.archive)
    .filter(({ x }) => held.every((i) => x[i] === best.x[i]))
    .reverse()
    .sort((a, b) => (b.ids[0] ?? 0) - (a.ids[0] ?? 0));
  const points = all.filter((entry) => distance(entry) <= REACH);
  const seenFrom = (centre: Entry, entries: readonly Entry[]): Difference[] =>
    entries.flatMap((entry) => (read(entry) ? [differenceOf(axes, read, entry, centre)] : []));

  function through(centre: Entry, stencil: Difference[]): Linearization | null {
    const jacobian = gradientsOf(axes, stencil, count);
    const columns = axes.sizes.map((_, axis) => jacobian.map((row) => row[axis]));
    const weights = columns.map((column) => norm(column) || 1);
    if (!weights.every(Number.isFinite)) return null;
    const inUnits = ({ move, change }: Difference): Difference => ({
      move: move.map((entry, axis) => entry * weights[axis]),
      change,
    });
    let others: Difference[] | undefined;
    return {
      ...axes,
      units: axes.sizes.map((size, axis) => size / weights[axis]),
      columns: columns.map((column, axis) => scaled(column, 1 / weights[axis])),
      limits: limitsAt(state, axes, points, centre, rows).map((limit) => ({
        ...limit,
        normal: limit.normal.map((entry, axis) => entry / weights[axis]),
      })),
      stencil: stencil.map(inUnits),
      others: () => (others ??= seenFrom(centre, all).map(inUnits)),
    };
  }

  function* byStencils(): Generator<Linearization> {
    // The Jacobian at a point that the data cannot tell from the result is as good as that at the result.
    const scatter = norm(residuals) / Math.sqrt(count);
    const isAsGood = (entry: Entry): boolean =>
      distance(entry) < 1e-4 || norm(differenceOf(axes, read, entry, best).change) < scatter;
    const candidates = points
      .filter((entry) => read(entry) !== null && isAsGood(entry))
      .map((entry) => ({ entry, away: distance(entry) }))
      .sort((a, b) => a.away - b.away || compareOutcomes(a.entry, b.entry))
      .map(({ entry }) => entry);
    for (const centre of centresAmong(axes, points, candidates).slice(0, MOST_TRIED)) {
      const model = through(centre, stencilAt(axes, read, points, centre));
      if (model) yield model;
    }
  }

  function byRegression(): Linearization | null {
    const stencil = stencilOfCloud(seenFrom(best, points), axes.variables.length, residuals);
    return stencil && through(best, stencil);
  }
  return { byStencils, byRegression };
}
