import { solveProgram, type HalfSpace, type Region } from './quadratic-program';
import { isDiagonal, slopeOf, type Shape } from '../algebra/shape';
import { addTriangle, zeroTriangle, type Triangle } from '../algebra/triangle';
import { scaled, zeros } from '../algebra/vector';

function widenedFactor(shape: Shape, extra: number): Triangle {
  const size = shape.factor.length;
  if (extra === 0) return shape.factor;
  if (isDiagonal(shape)) return shape.factor.concat(Array<number[]>(extra).fill([1]));
  const factor = zeroTriangle(size + extra);
  addTriangle(factor.slice(0, size), shape.factor, 1);
  for (let i = size; i < factor.length; i++) factor[i][i] = 1;
  return factor;
}

/** The shortest offset that lies in the region, or null if it is empty. */
export function shortestInto(shape: Shape, region: Region): number[] | null {
  return solveProgram(shape.factor, zeros(region.lower.length), region)?.point ?? null;
}

/**
 * Like `shortestInto`, but a half-space that excludes the origin may be missed, at a price: a
 * miss of one length costs as much as a step of `1 / slack` lengths.
 */
export function shortestToward(shape: Shape, region: Region, slack: number): number[] | null {
  const size = region.lower.length;
  const extra = region.halfSpaces.filter(({ least }) => least > 0).length;
  let next = size;
  const halfSpaces = region.halfSpaces.map(({ normal, least }): HalfSpace => {
    const slope = slopeOf(shape, normal) || 1;
    const widened = [...scaled(normal, 1 / slope), ...zeros(extra)];
    if (least > 0) widened[next++] = slack;
    return { normal: widened, least: least / slope };
  });
  const free = (bound: number): number[] => Array<number>(extra).fill(bound);
  const solution = solveProgram(widenedFactor(shape, extra), zeros(size + extra), {
    halfSpaces,
    lower: [...region.lower, ...free(-Infinity)],
    upper: [...region.upper, ...free(Infinity)],
  });
  return solution && solution.point.slice(0, size);
}
