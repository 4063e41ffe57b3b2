// The trust-region subproblem: the step that the models expect to lower the merit function most.
import { lengthOf, slopeOf } from '../../../../numerics/algebra/shape';
import { dot, zeros } from '../../../../numerics/algebra/vector';
import { valueAt } from '../../../../numerics/fits/quadratic-fit';
import { lowestPoint, sumOfShortfalls } from '../../../../numerics/steps/model-step';
import { stepOntoLimits, type Surroundings } from '../../../../numerics/steps/trust-step';
import { OPEN } from '../../../../problem/limits';
import type { Probe } from '../../local/probe';
import { offsetFromCentre, surroundingsOf } from '../../local/site';
import { stepTowardLimits } from '../../local/toward-limits';
import type { World } from '../search';
import { PENALTY } from './constants';
import { limitsOf, marginUnit, violationAt, violationOf } from './merit';
import { objectiveModelOf } from './objective-model';
import type { Forecast, Sqp } from './state';

export type Step = Forecast & { offset: number[] };

function stepOf(search: Sqp, offset: number[], change: number): Step | null {
  const length = lengthOf(search.shape, offset);
  return Number.isFinite(change + length) ? { offset, length, change: change + 0 } : null;
}

/** Toward limits that are out of reach. Along tangents alone it would zigzag up a curved valley. */
function restorationStep(
  world: World,
  search: Sqp,
  around: Surroundings,
  radius: number,
): Step | null {
  const limits = limitsOf(search);
  const violation = violationAt(search, search.centre);
  const changeAt = (z: number[]): number =>
    violationOf(search, (j) => valueAt(limits[j], z)) - violation;
  const flat = stepTowardLimits(world, search, around, radius);
  if (limits.some(({ curvature }) => curvature !== null)) {
    const model = sumOfShortfalls(
      limits,
      limits.map((_, j) => marginUnit(search, j)),
    );
    const bounded = surroundingsOf(world, search, [], radius);
    const bent = lowestPoint(model, bounded, radius, zeros(search.scales.length), true);
    const isBetter = bent && 0.9 * changeAt(bent) < Math.min(0, flat ? changeAt(flat) : 0);
    if (isBetter) return stepOf(search, bent, changeAt(bent));
  }
  if (flat === null) return null;
  const left = violationOf(search, (j) => limits[j].value + dot(limits[j].gradient, flat));
  return stepOf(search, flat, left - violation);
}

/** A step of about `radius` or less. The first from a centre settles how all of them are judged. */
export function stepWithin(
  world: World,
  search: Sqp,
  anchor: Probe | null,
  radius: number,
): Step | null {
  const { centre, shape } = search;
  const limits = limitsOf(search);
  const around = surroundingsOf(world, search, limits, radius);
  const violation = violationAt(search, centre);
  const onto = centre.verdict === 'infeasible' ? stepOntoLimits(around, radius) : null;
  const fallsShort = centre.verdict === 'infeasible' && onto === null;
  if (search.tries === 0) search.isRestoring = centre.f === null || fallsShort;
  else if (fallsShort && search.best === null) search.isRestoring = true;
  if (search.isRestoring)
    return onto ? stepOf(search, onto, -violation) : restorationStep(world, search, around, radius);
  if (fallsShort) return null;
  const model = objectiveModelOf(search, anchor);
  const from =
    anchor && search.best ? offsetFromCentre(search, anchor.x) : zeros(shape.metric.length);
  const offset = lowestPoint(model, around, radius, from, centre.verdict === 'feasible') ?? onto;
  if (offset === null) return null;
  const rise = model.riseAt(offset);
  if (search.tries === 0 && limits.length > 0) {
    const slope = slopeOf(shape, search.derivatives?.gradient as number[]);
    const needed = PENALTY.outweigh * Math.max(slope, violation > 0 ? rise / violation : 0);
    search.penalty = Math.min(OPEN, Math.max(PENALTY.kept * search.penalty, needed)) || 0;
  }
  return stepOf(search, offset, rise - search.penalty * violation);
}
