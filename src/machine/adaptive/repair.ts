import { shortestInto } from '../../numerics/projection';
import { gradientAt } from '../../numerics/quadratic-fit';
import { gradientFromBall, lengthOf, slopeOf, toBall } from '../../numerics/shape';
import type { Limit } from '../../numerics/trust-step';
import { addScaled, along, dot, scaled, type Vector } from '../../numerics/vector';
import { roomOn } from './margins';
import { boundsAround, offsetOf, pointAt } from './offsets';
import { solveOnAllowedValues } from './rounding';
import type { AdaptiveState, Probe, Repair } from './search';

const PROJECTIONS = 6;
const HALVINGS = 1;
/** A projection aims this share of the violation past the limit, and more on each try. */
const OVERSHOOT = 0.1;

export function planRepair(limits: readonly Limit[], offset: Vector): Repair {
  return {
    normals: limits.map((limit) => scaled(gradientAt(limit, offset), 1)),
    previous: null,
    tries: 0,
  };
}

/** Broyden's update: the least change to the normals that explains the last correction. */
function updatedNormals(
  state: AdaptiveState,
  { normals, previous }: Repair,
  probe: Probe,
): number[][] {
  if (previous === null) return normals;
  const { shape, watched } = state.search;
  const move = offsetOf(state, probe.x, previous.x);
  const dual = gradientFromBall(shape, toBall(shape, move));
  return normals.map((normal, j) => {
    const surprise = probe.margins[watched[j]] - previous.margins[watched[j]] - dot(normal, move);
    const updated = addScaled(normal.slice(), dual, surprise / dot(dual, move));
    return Number.isFinite(dot(updated, updated)) ? updated : normal;
  });
}

function correction(
  state: AdaptiveState,
  normals: number[][],
  probe: Probe,
  overshoot: number,
): number[] | null {
  const { shape, watched, radius } = state.search;
  const slopes = normals.map((normal) => slopeOf(shape, normal));
  const distance = watched.reduce(
    (most, side, j) => Math.max(most, -probe.margins[side] / slopes[j] || 0),
    0,
  );
  if (!(distance > 0 && distance < 10 * radius)) return null;
  const halfSpaces = watched.map((side, j) => ({
    normal: normals[j],
    least:
      Math.min(roomOn(probe.margins, side), overshoot * distance * slopes[j]) - probe.margins[side],
  }));
  const within = (reach: number): number[] | null =>
    solveOnAllowedValues(
      state,
      probe.x,
      boundsAround(state, probe.x, reach),
      (bounds) => shortestInto(shape, { halfSpaces, ...bounds }),
      (offset) => lengthOf(shape, offset),
    );
  // Continuous variables make the repair alone if they can.
  return within(0) ?? within(radius);
}

/** The next point to try in place of an infeasible one, or null to give it up. */
export function repairOnce(
  state: AdaptiveState,
  repair: Repair,
  probe: Probe,
): { x: number[]; repair: Repair } | null {
  const { tries } = repair;
  if (tries >= PROJECTIONS + HALVINGS) return null;
  if (tries < PROJECTIONS) {
    const normals = updatedNormals(state, repair, probe);
    const offset =
      correction(state, normals, probe, OVERSHOOT * (1 + tries * tries)) ??
      correction(state, normals, probe, 0);
    if (offset !== null) {
      return {
        x: pointAt(state, offset, probe.x),
        repair: { normals, previous: probe, tries: tries + 1 },
      };
    }
  }
  const x = along(state.search.centre.x, probe.x, 0.5);
  return { x, repair: { ...repair, tries: Math.max(tries, PROJECTIONS) + 1 } };
}
