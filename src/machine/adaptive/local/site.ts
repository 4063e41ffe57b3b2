// Where a local search stands: its centre, how far and in what shape it reaches, and what it has
// seen of the limits there. Each local search's state extends this.
import * as z from 'zod/mini';
import { reachAlong, roundShape, shapeOf, toBall } from '../../../numerics/algebra/shape';
import type { Triangle } from '../../../numerics/algebra/triangle';
import type { Limit, Surroundings } from '../../../numerics/steps/trust-step';
import { dot, indexOfGreatest, type Vector } from '../../../numerics/algebra/vector';
import { number, numbers, rows } from '../../schemas';
import type { Setting } from '../../trial';
import type { Brief, World } from '../searches/search';
import { boundsAround, frameSchema, gapOn, offsetOf, pointAt } from './frame';
import { linearLimits } from './linear';
import { blankProbe, probeSchema } from './probe';
import { wallsAround } from './walls';

export const siteSchema = z.object({
  frame: frameSchema,
  shape: z.object({ metric: rows, factor: rows }),
  /** How far a step may go. */
  radius: number,
  /** The best point of the search; before it has a feasible one, the least infeasible. */
  centre: probeSchema,
  /** Points near it where the margins are known. */
  probes: z.array(probeSchema),
  /** The margins that are modelled, and their curvatures. */
  watched: numbers,
  limitCurvatures: z.array(z.nullable(rows)),
  /** The sides of the moving bounds that a trial has run into. */
  hitBounds: numbers,
});
export type Site = z.infer<typeof siteSchema>;

export function siteAt({ origin, frame, radius, metric }: Brief): Site {
  return {
    frame,
    shape: (metric && shapeOf(metric)?.shape) ?? roundShape(frame.axes.length),
    radius,
    centre: blankProbe(origin),
    probes: [],
    watched: [],
    limitCurvatures: [],
    hitBounds: [],
  };
}

export function offsetFromCentre(site: Site, x: Vector): number[] {
  return offsetOf(site.frame, x, site.centre.x);
}

export function pointFromCentre(setting: Setting, site: Site, offset: Vector): number[] {
  return pointAt(setting, site.frame, offset, site.centre.x);
}

/** An offset in the coordinates where the step's reach is the unit ball. */
export function ballOf(site: Site, offset: Vector): number[] {
  return toBall(site.shape, offset, 1 / site.radius);
}

/** The axes on which a step of this radius is too short to reach another allowed value. */
export function frozenAxes(setting: Setting, site: Site, radius: number): number[] {
  const { frame, shape, centre } = site;
  return frame.stepped.filter(
    (axis) => radius * reachAlong(shape, axis) < gapOn(setting, frame, axis, centre.x) / 2,
  );
}

/** Where a step of this radius from the centre may go. The linear limits and the walls follow the given limits. */
export function surroundingsOf(
  world: World,
  site: Site,
  modelled: readonly Limit[],
  radius: number,
): Surroundings {
  const { frame, shape, centre } = site;
  const { lower, upper } = boundsAround(world, frame, centre.x, frozenAxes(world, site, radius));
  const limits = modelled.concat(
    linearLimits(world, frame, centre.x),
    wallsAround(world, frame, centre),
  );
  return { limits, shape, lower, upper };
}

/** Points as seen from the centre, which is left out. */
export interface View {
  /** Which of the points remain, and which were dropped as too far. */
  indices: number[];
  dropped: number[];
  offsets: number[][];
  /** The offsets in the coordinates where a step's reach is the unit ball. */
  balls: number[][];
}

/** The `most` points nearest to the centre, in their order. The newest is always among them. */
export function viewOf(site: Site, points: readonly { x: Vector }[], most: number): View {
  const view: View = { indices: [], dropped: [], offsets: [], balls: [] };
  const distances: number[] = [];
  for (let index = 0; index < points.length; index++) {
    const offset = offsetFromCentre(site, points[index].x);
    const ball = ballOf(site, offset);
    const square = dot(ball, ball);
    if (!(square > 0 && square < 1e60)) continue;
    view.indices.push(index);
    view.offsets.push(offset);
    view.balls.push(ball);
    // Points huddled round the centre say as little about this radius as far ones do.
    distances.push(index === points.length - 1 ? 0 : square + 0.01 / square);
  }
  while (distances.length > most) {
    const farthest = indexOfGreatest(distances);
    view.dropped.push(view.indices[farthest]);
    distances.splice(farthest, 1);
    view.indices.splice(farthest, 1);
    view.offsets.splice(farthest, 1);
    view.balls.splice(farthest, 1);
  }
  return view;
}

/** The number of coefficients of a quadratic along the site's axes. */
export function coefficientCount({ frame }: Site): number {
  return ((frame.axes.length + 1) * (frame.axes.length + 2)) / 2;
}

/** Points to fit to: enough to fix a quadratic where that is cheap, else about two for each axis. */
export function complexSize(site: Site, batch: number): number {
  const n = site.frame.axes.length;
  const coefficients = coefficientCount(site);
  const affordable = n > 40 ? 1.5 * n + 28 : Math.max(22, 2.1 * n);
  const forBatch = Math.min(2 * (batch - 1), 2 * coefficients, 64);
  return Math.ceil(Math.min(1.3 * coefficients, affordable)) + forBatch;
}

/**
 * Adopts a new metric, if it is sound, and returns the factor by which lengths grew. Integer and
 * discrete axes stay apart from the others, so that one can be frozen alone.
 */
export function adoptMetric(site: Site, metric: Triangle): number {
  for (let a = 0; a < metric.length; a++) {
    const row = metric[a];
    const last = row.length - 1;
    // No axis needs to reach further than its whole range.
    const wholeRange = Math.min(site.radius * site.radius, site.shape.metric[a][last]);
    row[last] = Math.max(row[last] * (1 + 1e-9), wholeRange);
    if (!site.frame.stepped.includes(a) || last !== a) continue;
    row.fill(0, 0, last);
    for (let b = a + 1; b < metric.length; b++) metric[b][a] = 0;
  }
  const adopted = shapeOf(metric);
  if (adopted === null) return 1;
  site.shape = adopted.shape;
  return adopted.growth;
}
