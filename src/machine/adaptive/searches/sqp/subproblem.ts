// The trust-region subproblem: the step that the models expect to lower the merit function most.
import { lengthOf, slopeOf } from '../../../../numerics/algebra/shape';
import { dot, zeros } from '../../../../numerics/algebra/vector';
import { lowestPoint } from '../../../../numerics/steps/model-step';
import { stepOntoLimits } from '../../../../numerics/steps/trust-step';
import { OPEN } from '../../../../problem/limits';
import type { Probe } from '../../local/probe';
import { offsetFromCentre, surroundingsOf } from '../../local/site';
import { stepTowardLimits } from '../../local/toward-limits';
import type { World } from '../search';
import { PENALTY } from './constants';
import { limitsOf, violationAt, violationOf } from './merit';
import { objectiveModelOf } from './objective-model';
import type { Forecast, Sqp } from './state';

export type Step = Forecast & { offset: number[] };

function stepOf(search: Sqp, offset: number[], change: number): Step | null {
  const length = lengthOf(search.shape, offset);
  return Number.isFinite(change + length) ? { offset, length, change: change + 0 } : null;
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
  if (search.isRestoring) {
    if (onto) return stepOf(search, onto, -violation);
    const toward = stepTowardLimits(world, search, around, radius);
    if (toward === null) return null;
    const left = violationOf(search, (j) => limits[j].value + dot(limits[j].gradient, toward));
    return stepOf(search, toward, left - violation);
  }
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
