// The derivatives at the best point, recovered from the difference stencil that the archive holds
// beside it. They go by where the points lie alone, so it does not matter how those came to be there.
import { Span } from '../../numerics/algebra/span';
import { addScaled, indexOfLeast, norm, scaled, type Vector } from '../../numerics/algebra/vector';
import { gradientsThrough } from '../../numerics/fits/differences';
import { logarithm } from '../../numerics/portable';
import type { Entry } from '../adaptive/archive/archive';

/** The variables that move, and the size of each, in which all moves are measured. */
export interface Axes {
  variables: number[];
  sizes: number[];
}

/** How some values differ from the stencil's centre at one of its points. */
export interface Difference {
  move: number[];
  change: number[];
}

export type Reading = (entry: Entry) => Vector | null;

/** A point serves if it is this near in every variable. */
export const REACH = 0.5;
/** A move off the axes, as along a limit, serves between these lengths. */
const OBLIQUE = { shortest: 1e-9, longest: 0.02 };
const OUT_OF_LINE = 0.1;
/** Slopes over two different steps that differ by less than this share are both sound. */
const AGREEING = 0.05;
/** So many of the points nearest to the best one may be a stencil's centre, and two for each axis. */
const MOST_CENTRES = 60;

export const moveBetween = ({ variables, sizes }: Axes, x: Vector, from: Vector): number[] =>
  variables.map((i, axis) => (x[i] - from[i]) / sizes[axis]);

/** The one axis along which the points differ, or −1. */
function axisBetween({ variables }: Axes, a: Vector, b: Vector): number {
  let found = -1;
  for (let axis = 0; axis < variables.length; axis++) {
    if (a[variables[axis]] === b[variables[axis]]) continue;
    if (found >= 0) return -1;
    found = axis;
  }
  return found;
}

export function differenceOf(axes: Axes, read: Reading, entry: Entry, centre: Entry): Difference {
  const change = addScaled((read(entry) as Vector).slice(), read(centre) as Vector, -1);
  return { move: moveBetween(axes, entry.x, centre.x), change };
}

/**
 * Of several steps along one axis, latest first, one whose slope a step of another length bears
 * out. Failing that it is the latest, which the search chose knowing the others.
 */
function soundest(differences: readonly Difference[], axis: number): Difference {
  const slopes = differences.map(({ move, change }) => scaled(change, 1 / move[axis]));
  const doubts = slopes.map((own) =>
    slopes.reduce((least, other) => {
      const gap = norm(addScaled(own.slice(), other, -1)) / Math.max(norm(own), norm(other));
      return other !== own && gap < least ? gap : least;
    }, AGREEING),
  );
  return differences[indexOfLeast(doubts)];
}

/** Differences from `centre` in as many directions as the points allow, along the axes where they can be. */
export function stencilAt(
  axes: Axes,
  read: Reading,
  points: readonly Entry[],
  centre: Entry,
): Difference[] {
  const readable = points.filter((entry) => read(entry) !== null);
  const byDecade = axes.variables.map(() => new Map<number, Entry>());
  for (const entry of readable) {
    const axis = axisBetween(axes, entry.x, centre.x);
    if (axis < 0) continue;
    const length = Math.abs(moveBetween(axes, entry.x, centre.x)[axis]);
    const decade = Math.round(logarithm(length) / logarithm(10));
    if (!byDecade[axis].has(decade)) byDecade[axis].set(decade, entry);
  }
  const stencil = byDecade.flatMap((entries, axis) => {
    const differences = [...entries.values()].map((each) => differenceOf(axes, read, each, centre));
    return differences.length > 0 ? [soundest(differences, axis)] : [];
  });
  if (stencil.length === axes.variables.length) return stencil;
  const span = new Span(axes.variables.length);
  const adds = (move: Vector): boolean => span.add(scaled(move, 1 / norm(move)), OUT_OF_LINE);
  for (const { move } of stencil) adds(move);
  const oblique = readable
    .map((entry) => ({ entry, move: moveBetween(axes, entry.x, centre.x) }))
    .filter(({ move }) => norm(move) > OBLIQUE.shortest && norm(move) < OBLIQUE.longest)
    .sort((a, b) => norm(a.move) - norm(b.move))
    .filter(({ move }) => adds(move));
  return [...stencil, ...oblique.map(({ entry }) => differenceOf(axes, read, entry, centre))];
}

/** The gradient of each of the values. A direction that the stencil does not cover has no slope. */
export function gradientsOf(axes: Axes, stencil: readonly Difference[], count: number): number[][] {
  const lengths = stencil.map(({ move }) => norm(move));
  return gradientsThrough(
    { axes: axes.variables.length, functions: count },
    stencil.map(({ move }, i) => scaled(move, 1 / lengths[i])),
    OUT_OF_LINE / 2,
    (i, k) => stencil[i].change[k] / lengths[i],
  );
}

/** The likeliest centres of a stencil: those with neighbours along the most axes, the nearest first. */
export function centresAmong(
  axes: Axes,
  points: readonly Entry[],
  candidates: readonly Entry[],
): Entry[] {
  const scored = candidates.slice(0, MOST_CENTRES + 2 * axes.variables.length).map((centre) => {
    const along = new Set(
      points.map(({ x }) => axisBetween(axes, x, centre.x)).filter((axis) => axis >= 0),
    );
    return { centre, count: along.size };
  });
  return scored.sort((a, b) => b.count - a.count).map(({ centre }) => centre);
}
