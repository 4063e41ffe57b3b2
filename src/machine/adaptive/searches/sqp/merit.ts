// How a step is judged: by its value, and by its distance from feasibility.
import { slopeOf } from '../../../../numerics/algebra/shape';
import type { Limit } from '../../../../numerics/steps/trust-step';
import { clamp } from '../../../../problem/variables/domain';
import { OPEN } from '../../../../problem/limits';
import { marginsBeside, roomOn, type Probe } from '../../local/probe';
import type { Slopes, Tangent } from './state';

export function limitsOf({ tangent, centre, watched, limitCurvatures }: Slopes): Limit[] {
  return (tangent as Tangent).normals.map((gradient, j) => ({
    value: centre.margins[watched[j]],
    gradient,
    curvature: limitCurvatures[j] ?? null,
    room: roomOn(centre.margins, watched[j]),
  }));
}

/** What turns a watched margin into a distance. A broken one that is all but flat must not drown the others. */
export function marginUnit({ tangent, shape, centre, watched }: Slopes, j: number): number {
  const slope = slopeOf(shape, (tangent as Tangent).normals[j]);
  return Math.max(slope, -1e-4 * centre.margins[watched[j]]);
}

/** The distance from feasibility, given each watched margin: their shortfalls over their slopes. */
export function violationOf(search: Slopes, marginOf: (j: number) => number): number {
  let total = 0;
  (search.tangent as Tangent).normals.forEach((_, j) => {
    const margin = marginOf(j);
    if (margin >= 0) return;
    const distance = margin / marginUnit(search, j);
    total += distance * distance;
  });
  return total < OPEN ? Math.sqrt(total) : OPEN;
}

export function violationAt(search: Slopes, { margins }: Pick<Probe, 'margins'>): number {
  const known = marginsBeside(margins, search.centre.margins);
  return violationOf(search, (j) => known[search.watched[j]]);
}

/** How much worse than the centre a point is; `OPEN` if it cannot be compared. */
export function meritOf(search: Slopes, probe: Probe): number {
  const { centre, penalty, isSeeking } = search;
  if (probe.verdict !== 'feasible' && probe.verdict !== 'infeasible') return OPEN;
  const further = violationAt(search, probe) - violationAt(search, centre);
  if (isSeeking) return further;
  const merit = probe.f === null ? OPEN : probe.f - (centre.f as number) + penalty * further;
  return merit < OPEN ? clamp(merit, -OPEN, OPEN) + 0 : OPEN;
}
