// The derivatives at the best point, recovered from the difference stencil that the archive holds
// beside it. They go by where the points lie alone, so it does not matter how those came to be there.
import { Span } from '../../numerics/algebra/span';
import {
  addScaled,
  dot,
  indexOfLeast,
  median,
  norm,
  scaled,
  type Vector,
} from '../../numerics/algebra/vector';
import { gradientsThrough } from '../../numerics/fits/differences';
import type { Entry } from '../adaptive/archive/archive';

/** The variables that move, and the size of each, in which all moves are measured. */
export interface Axes {
  variables: number[];
  sizes: number[];
}

/** How some values differ from the stencil's centre at another point. */
export interface Difference {
  move: number[];
  change: number[];
}

export type Reading = (entry: Entry) => Vector | null;

/** A point serves if it is this near in every variable. */
export const REACH = 0.5;
/** The difference step that suits exact values, and the range in which one is about as good. */
export const USUAL = { step: 1e-7, shortest: 1e-12, longest: 3e-5 };
/** A move off the axes, as along a limit, serves between these lengths. */
const OBLIQUE = { shortest: 1e-9, longest: 0.02 };
export const OUT_OF_LINE = 0.1;
/** So many other points decide between two stencils. */
const WITNESSES = 15;
/** With one axis any point is a stencil's centre, and so many of the nearest are looked at. */
const MOST_CENTRES = 60;

const factorBetween = (a: number, b: number): number => Math.max(a / b, b / a);

export const moveBetween = ({ variables, sizes }: Axes, x: Vector, from: Vector): number[] =>
  variables.map((i, axis) => (x[i] - from[i]) / sizes[axis]);

/** The one axis along which the points differ, by more than rounding, or −1. */
function axisBetween({ variables }: Axes, a: Vector, b: Vector): number {
  let found = -1;
  for (let axis = 0; axis < variables.length; axis++) {
    const [one, other] = [a[variables[axis]], b[variables[axis]]];
    if (one === other) continue;
    if (found >= 0 || Math.abs(one - other) < 5e-13 * Math.abs(one)) return -1;
    found = axis;
  }
  return found;
}

export function differenceOf(axes: Axes, read: Reading, entry: Entry, centre: Entry): Difference {
  const change = addScaled((read(entry) as Vector).slice(), read(centre) as Vector, -1);
  return { move: moveBetween(axes, entry.x, centre.x), change };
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

/** The stencil, and the nearest of `others` in each direction that it lacks. */
function completed(
  size: number,
  stencil: Difference[],
  others: readonly Difference[],
): Difference[] {
  if (stencil.length === size) return stencil;
  const span = new Span(size);
  const oblique = others
    .filter(({ move }) => norm(move) > OBLIQUE.shortest && norm(move) < OBLIQUE.longest)
    .sort((a, b) => norm(a.move) - norm(b.move));
  return [...stencil, ...oblique].filter(({ move }) =>
    span.add(scaled(move, 1 / norm(move)), OUT_OF_LINE),
  );
}

/**
 * Differences from `centre` in as many directions as the points, latest first, allow. Where an axis
 * has several, it takes the most usual step, unless the latest steps explain other points far better:
 * the search lengthens them for noise and shortens them at a cliff.
 */
export function stencilAt(
  axes: Axes,
  read: Reading,
  points: readonly Entry[],
  centre: Entry,
): Difference[] {
  const here = read(centre);
  if (here === null) return [];
  const readable = points.filter((entry) => read(entry) !== null);
  const all = readable.map((entry) => differenceOf(axes, read, entry, centre));
  const alongAxes = axes.variables.map((): Difference[] => []);
  readable.forEach(({ x }, i) => alongAxes[axisBetween(axes, x, centre.x)]?.push(all[i]));
  const stencilBy = (pick: (steps: Difference[]) => Difference): Difference[] =>
    completed(alongAxes.length, alongAxes.filter(({ length }) => length > 0).map(pick), all);
  const usual = stencilBy(
    (steps) => steps[indexOfLeast(steps.map(({ move }) => factorBetween(norm(move), USUAL.step)))],
  );
  const latest = stencilBy(([step]) => step);
  if (latest.every((step, i) => step === usual[i])) return usual;

  const size = norm(here) || 1;
  const witnesses = all
    .filter((each) => norm(each.change) > 0 && !usual.includes(each) && !latest.includes(each))
    .map((each) => ({ ...each, unlike: factorBetween(norm(each.change), size) }))
    .sort((a, b) => a.unlike - b.unlike)
    .slice(0, WITNESSES);
  const missOf = (stencil: Difference[]): number => {
    const gradients = gradientsOf(axes, stencil, here.length);
    return median(
      witnesses.map(
        ({ move, change }) =>
          norm(gradients.map((row, k) => dot(row, move) - change[k])) / norm(change),
      ),
    );
  };
  return witnesses.length === 0 || missOf(latest) < missOf(usual) / 2 ? latest : usual;
}

/** The points that may lie along an axis from another: they share its value of one of two variables. */
function neighbourFinder(
  { variables }: Axes,
  points: readonly Entry[],
): (x: Vector) => readonly Entry[] {
  if (variables.length < 2) return () => points;
  const groups = variables.slice(0, 2).map((i) => {
    const byValue = new Map<number, Entry[]>(points.map(({ x }) => [x[i], []]));
    for (const entry of points) byValue.get(entry.x[i])?.push(entry);
    return byValue;
  });
  return (x) => groups.flatMap((byValue, axis) => byValue.get(x[variables[axis]]) ?? []);
}

/**
 * The likeliest centres of a stencil among `candidates`, which are the nearest first: those with
 * neighbours along the most axes, and then those whose neighbours are a usual step away.
 */
export function centresAmong(
  axes: Axes,
  points: readonly Entry[],
  candidates: readonly Entry[],
): Entry[] {
  const neighboursOf = neighbourFinder(axes, points);
  const scored = candidates
    .slice(0, axes.variables.length < 2 ? MOST_CENTRES : undefined)
    .map((centre) => {
      const [covered, usual] = [new Set<number>(), new Set<number>()];
      for (const { x } of neighboursOf(centre.x)) {
        const axis = axisBetween(axes, x, centre.x);
        if (axis < 0) continue;
        covered.add(axis);
        const step = norm(moveBetween(axes, x, centre.x));
        if (step > USUAL.shortest && step < USUAL.longest) usual.add(axis);
      }
      return { centre, covered: covered.size, usual: usual.size };
    });
  return scored
    .sort((a, b) => b.covered - a.covered || b.usual - a.usual)
    .map(({ centre }) => centre);
}
