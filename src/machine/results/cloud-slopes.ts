// The derivatives at the best point by regression over the points round it, for values that are too
// rough for a difference stencil.
import {
  addScaled,
  combination,
  dot,
  meanOf,
  norm,
  scaled,
  squareBetween,
  unitVector,
  type Vector,
} from '../../numerics/algebra/vector';
import { modesOf } from '../../numerics/fits/covariance';
import { USUAL, type Difference } from './stencil-slopes';

/** The clouds that are tried reach changes of these multiples of the residuals' length. */
const REACHES = [0.1, 0.3, 1, 3, 10];
/** Points whose values are closer than this share of the reach may share their rounding, and count once. */
const APART = 0.02;
const MOST_POINTS = 200;
const SPARE_POINTS = 3;
/** The weakest direction must stand this many times above the scatter round the regression. */
const CLEAR = 4;

interface Regression {
  stencil: Difference[];
  clarity: number;
}

function thinned(points: readonly Difference[], reach: number): Difference[] {
  const kept: Difference[] = [];
  for (const point of points) {
    const isApart = ({ change }: Difference): boolean =>
      Math.sqrt(squareBetween(change, point.change)) > APART * reach;
    if (norm(point.change) <= reach && kept.every(isApart)) kept.push(point);
    if (kept.length === MOST_POINTS) break;
  }
  return kept;
}

function centred(rows: readonly Vector[]): number[][] {
  const mean = meanOf(rows);
  return rows.map((row) => addScaled(row.slice(), mean, -1));
}

function regress(cloud: readonly Difference[], size: number): Regression | null {
  const freedom = cloud.length - size - 1;
  if (freedom < SPARE_POINTS) return null;
  const moves = centred(cloud.map(({ move }) => move));
  const changes = centred(cloud.map(({ change }) => change));
  const axes = Array.from({ length: size }, (_, axis) => unitVector(size, axis));
  const design = axes.map((_, axis) => moves.map((move) => move[axis]));
  // The cloud's principal directions, each with how far along it the points lie.
  const principal = modesOf(design, axes).map(({ move, change: places }) => {
    const weights = scaled(places, 1 / norm(places));
    return { move, weights, extent: norm(places), effect: combination(changes, weights) };
  });
  const effects = principal.map(({ effect }) => effect);
  const fitted = (shareOf: (direction: (typeof principal)[0]) => number): number[] =>
    combination(effects, principal.map(shareOf));
  const misses = changes.map((change, i) =>
    Math.sqrt(
      squareBetween(
        change,
        fitted(({ weights }) => weights[i]),
      ),
    ),
  );
  const weakest = Math.min(...modesOf(effects, axes).map(({ change }) => norm(change)));
  const stencil = axes.map((axis) => {
    const step = scaled(axis, USUAL.step);
    return { move: step, change: fitted(({ move, extent }) => dot(move, step) / extent) };
  });
  return { stencil, clarity: (weakest * Math.sqrt(freedom)) / norm(misses) };
}

/** The differences that a regression gives along each axis; null if no cloud shows them clearly. */
export function stencilOfCloud(
  points: readonly Difference[],
  size: number,
  residuals: Vector,
): Difference[] | null {
  const nearestFirst = points
    .map((point) => ({ point, away: norm(point.change) }))
    .sort((a, b) => a.away - b.away)
    .map(({ point }) => point);
  let best: Regression | null = null;
  for (const reach of REACHES) {
    const found = regress(thinned(nearestFirst, reach * norm(residuals)), size);
    if (found && found.clarity > (best?.clarity ?? CLEAR)) best = found;
  }
  return best?.stencil ?? null;
}
