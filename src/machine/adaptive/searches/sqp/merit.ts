// The merit function: the objective, and a penalty on the distance from feasibility.
import { slopeOf } from '../../../../numerics/algebra/shape';
import { dot } from '../../../../numerics/algebra/vector';
import type { Limit } from '../../../../numerics/steps/trust-step';
import { clamp } from '../../../../problem/variables/domain';
import { OPEN } from '../../../../problem/limits';
import { marginsBeside, roomOn, type Probe } from '../../local/probe';
import type { Sqp, Derivatives } from './state';

export function limitsOf({ derivatives, centre, watched, limitCurvatures }: Sqp): Limit[] {
  return (derivatives as Derivatives).normals.map((gradient, j) => ({
    value: centre.margins[watched[j]],
    gradient,
    curvature: limitCurvatures[j] ?? null,
    room: roomOn(centre.margins, watched[j]),
  }));
}

/** What turns a watched margin into a distance. A broken one that is all but flat must not drown the others. */
export function marginUnit({ derivatives, shape, centre, watched }: Sqp, j: number): number {
  const slope = slopeOf(shape, (derivatives as Derivatives).normals[j]);
  return Math.max(slope, -1e-4 * centre.margins[watched[j]]);
}

/** The distance from feasibility, given each watched margin: their shortfalls over their slopes. */
export function violationOf(search: Sqp, marginOf: (j: number) => number): number {
  const distances = (search.derivatives as Derivatives).normals.map((_, j) => {
    const margin = marginOf(j);
    return margin >= 0 ? 0 : margin / marginUnit(search, j);
  });
  const total = dot(distances, distances);
  return total < OPEN ? Math.sqrt(total) : OPEN;
}

export function violationAt(search: Sqp, { margins }: Pick<Probe, 'margins'>): number {
  const known = marginsBeside(margins, search.centre.margins);
  return violationOf(search, (j) => known[search.watched[j]]);
}

/** How much worse than the centre a point is; `OPEN` if it cannot be compared. */
export function meritOf(search: Sqp, probe: Probe): number {
  const { centre, penalty, isRestoring } = search;
  if (probe.verdict !== 'feasible' && probe.verdict !== 'infeasible') return OPEN;
  const further = violationAt(search, probe) - violationAt(search, centre);
  if (isRestoring) return further;
  const merit = probe.f === null ? OPEN : probe.f - (centre.f as number) + penalty * further;
  return merit < OPEN ? clamp(merit, -OPEN, OPEN) + 0 : OPEN;
}
