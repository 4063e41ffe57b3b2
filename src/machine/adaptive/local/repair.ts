// Moving an infeasible trial back onto the limits, before any objective call.
import * as z from 'zod/mini';
import { shortestInto } from '../../../numerics/steps/projection';
import { gradientAt } from '../../../numerics/fits/quadratic-fit';
import { gradientFromBall, lengthOf, slopeOf, toBall } from '../../../numerics/algebra/shape';
import type { Limit } from '../../../numerics/steps/trust-step';
import { addScaled, along, dot, scaled, type Vector } from '../../../numerics/algebra/vector';
import { count, numbers, rows } from '../../schemas';
import { mayJump, type Reader } from './failures';
import { boundsAround, offsetOf, pointAt } from './frame';
import { linearLimits } from './linear';
import { marginsBeside, roomOn, UNLIMITED, type Probe } from './probe';
import { solveOnAllowedValues } from './rounding';
import { frozenAxes, type Site } from './site';

export const repairSchema = z.object({
  /** The margins to keep, and the gradient of each. */
  sides: numbers,
  normals: rows,
  previous: z.nullable(z.object({ x: numbers, margins: numbers })),
  tries: count,
});
export type Repair = z.infer<typeof repairSchema>;

const PROJECTIONS = 6;
const HALVINGS = 1;
/** A projection aims this share of the violation past the limit, and more on each try. */
const OVERSHOOT = 0.1;
/** Where values may jump, it aims at least this share of the radius past it. */
const CLEARANCE = 0.05;

/** `limits` are the models of `site.watched`. */
export function planRepair(site: Site, limits: readonly Limit[], offset: Vector): Repair | null {
  if (limits.length === 0) return null;
  const normals = limits.map((limit) => scaled(gradientAt(limit, offset), 1));
  if (!normals.every((normal) => Number.isFinite(dot(normal, normal)))) return null;
  return { sides: site.watched, normals, previous: null, tries: 0 };
}

/** Broyden's update: the least change to the normals that explains the last correction. */
function updatedNormals(
  site: Site,
  { sides, normals, previous }: Repair,
  probe: Probe,
): number[][] {
  if (previous === null) return normals;
  const move = offsetOf(site.frame, probe.x, previous.x);
  const dual = gradientFromBall(site.shape, toBall(site.shape, move));
  return normals.map((normal, j) => {
    const [now, before] = [probe.margins[sides[j]], previous.margins[sides[j]]];
    if (now >= UNLIMITED || before >= UNLIMITED) return normal;
    const surprise = now - before - dot(normal, move);
    const updated = addScaled(normal.slice(), dual, surprise / dot(dual, move));
    return Number.isFinite(dot(updated, updated)) ? updated : normal;
  });
}

function correction(
  reader: Reader,
  site: Site,
  { sides, normals }: Repair,
  probe: Probe,
  overshoot: number,
): number[] | null {
  const { frame, shape, radius } = site;
  const { x } = probe;
  const margins = marginsBeside(probe.margins, site.centre.margins);
  const slopes = normals.map((normal) => slopeOf(shape, normal));
  const distance = sides.reduce(
    (most, side, j) => Math.max(most, -margins[side] / slopes[j] || 0),
    0,
  );
  if (!(distance > 0 && distance < 10 * radius)) return null;
  const past =
    overshoot && Math.max(overshoot * distance, mayJump(reader, radius) ? CLEARANCE * radius : 0);
  const halfSpaces = [
    ...sides.map((side, j) => ({
      normal: normals[j],
      least: Math.min(roomOn(margins, side), past * slopes[j]) - margins[side],
    })),
    ...linearLimits(reader, frame, x).map(({ gradient, value }) => ({
      normal: gradient,
      least: -value,
    })),
  ];
  const within = (reach: number): number[] | null =>
    solveOnAllowedValues(reader, frame, {
      from: x,
      bounds: boundsAround(reader, frame, x, frozenAxes(reader, site, reach)),
      solve: (bounds) => shortestInto(shape, { halfSpaces, ...bounds }),
      cost: (offset) => lengthOf(shape, offset),
    });
  // Continuous variables make the repair alone if they can.
  return within(0) ?? (frame.stepped.length > 0 ? within(radius) : null);
}

export interface Mended {
  x: number[];
  repair: Repair;
}

/** The infeasible point, moved onto the limits as their normals have them. */
export function project(reader: Reader, site: Site, given: Repair, probe: Probe): Mended | null {
  const { tries } = given;
  const repair = { ...given, normals: updatedNormals(site, given, probe) };
  const offset =
    correction(reader, site, repair, probe, OVERSHOOT * (1 + tries * tries)) ??
    correction(reader, site, repair, probe, 0);
  if (offset === null) return null;
  const { x, margins } = probe;
  return {
    x: pointAt(reader, site.frame, offset, x),
    repair: { ...repair, previous: { x, margins }, tries: tries + 1 },
  };
}

/** The next point to try in place of an infeasible one, or null to give it up. */
export function repairOnce(
  reader: Reader,
  site: Site,
  repair: Repair,
  probe: Probe,
): Mended | null {
  const { tries } = repair;
  if (tries >= PROJECTIONS + HALVINGS) return null;
  return (
    (tries < PROJECTIONS ? project(reader, site, repair, probe) : null) ?? {
      x: along(site.centre.x, probe.x, 0.5),
      repair: { ...repair, tries: Math.max(tries, PROJECTIONS) + 1 },
    }
  );
}
