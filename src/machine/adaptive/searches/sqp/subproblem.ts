import { valueAt } from '../../../../numerics/fits/quadratic-fit';
import { lengthOf, slopeOf } from '../../../../numerics/algebra/shape';
import {
  nearestWithin,
  furthestStep,
  type Limit,
  type Surroundings,
} from '../../../../numerics/steps/trust-step';
import { along, zeros } from '../../../../numerics/algebra/vector';
import { OPEN } from '../../../../problem/limits';
import type { Probe } from '../../local/probe';
import { offsetFromCentre, surroundingsOf } from '../../local/site';
import { stepTowardLimits } from '../../local/toward-limits';
import type { World } from '../search';
import { limitsOf, violationAt, violationOf } from './merit';
import { objectiveModelOf, violationModelOf, type ObjectiveModel } from './objective-model';
import type { Sqp } from './state';

export interface Step {
  offset: number[];
  length: number;
  /** The change of merit that the models expect. */
  change: number;
}

const MOST_TURNS = 10;
/** The penalty outweighs the objective's pull by this much, and keeps this share of the last one. */
const OUTWEIGH = 1.5;
const KEPT_PENALTY = 0.2;

const straight = (limit: Limit): Limit => ({ ...limit, curvature: null });

/** The shortest step onto the limits, if it lies within the radius. */
function stepOntoLimits(around: Surroundings, radius: number): number[] | null {
  const flat = nearestWithin(
    { ...around, limits: around.limits.map(straight) },
    zeros(around.lower.length),
  );
  if (flat === null || lengthOf(around.shape, flat) > radius) return null;
  const bent = nearestWithin(around, flat);
  return bent && lengthOf(around.shape, bent) <= 2 * lengthOf(around.shape, flat) ? bent : flat;
}

/** The model's lowest point within about the radius, sought from `from`. */
function lowest(
  search: Sqp,
  model: ObjectiveModel,
  around: Surroundings,
  radius: number,
  from: number[],
): number[] | null {
  let [z, now] = [from, model.riseAt(from)];
  let found: { offset: number[]; rise: number } | null = null;
  for (let turn = 0; turn < (model.isQuadratic ? 1 : MOST_TURNS); turn++) {
    let next = furthestStep(model.quadraticAt(z, turn), around, radius);
    if (!next || lengthOf(search.shape, next) > 2 * radius) break;
    let rise = model.riseAt(next);
    const mayHalve =
      !model.isQuadratic &&
      (turn > 0 || search.centre.verdict === 'feasible' || search.isRestoring);
    for (let halvings = 0; mayHalve && halvings < 6 && rise > now; halvings++) {
      next = along(z, next, 0.5);
      rise = model.riseAt(next);
    }
    const size = Math.min(Math.abs(rise), rise - model.floor);
    const isSettled = found !== null && Math.abs(found.rise - rise) < 0.01 * size;
    if (found === null || rise < found.rise) found = { offset: next, rise };
    if (isSettled) break;
    [z, now] = [next, rise];
  }
  return found && found.offset;
}

function stepOf(search: Sqp, offset: number[], change: number): Step | null {
  const length = lengthOf(search.shape, offset);
  return Number.isFinite(change + length) ? { offset, length, change: change + 0 } : null;
}

/** The curved limits' own step replaces the tangents' if that would gain less than this share of it. */
const BENT_SHARE = 0.9;

/** Toward limits that are out of reach. Along tangents alone it would zigzag up a curved valley. */
function restorationStep(
  world: World,
  search: Sqp,
  around: Surroundings,
  radius: number,
): Step | null {
  const limits = limitsOf(search);
  const violation = violationAt(search, search.centre);
  const changeOn = (models: Limit[], z: number[]): number =>
    violationOf(search, (j) => valueAt(models[j], z)) - violation;
  const flat = stepTowardLimits(world, search, around, radius);
  if (limits.some(({ curvature }) => curvature !== null)) {
    const bounded = surroundingsOf(world, search, [], radius);
    const bent = lowest(
      search,
      violationModelOf(search),
      bounded,
      radius,
      zeros(search.differenceSteps.length),
    );
    const change = bent ? changeOn(limits, bent) : 0;
    if (bent && change < 0 && (!flat || changeOn(limits, flat) > BENT_SHARE * change))
      return stepOf(search, bent, change);
  }
  return flat && stepOf(search, flat, changeOn(limits.map(straight), flat));
}

/**
 * The step of about `radius` or less that the models expect to gain most. The first from a centre
 * settles how all of them are judged.
 */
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
    anchor && search.best
      ? offsetFromCentre(search, anchor.x)
      : zeros(search.differenceSteps.length);
  const offset = lowest(search, model, around, radius, from) ?? onto;
  if (offset === null) return null;
  const rise = model.riseAt(offset);
  if (search.tries === 0 && limits.length > 0) {
    const pull = Math.max(
      slopeOf(shape, search.derivatives?.gradient as number[]),
      violation > 0 ? rise / violation : 0,
    );
    search.penalty = Math.min(OPEN, Math.max(KEPT_PENALTY * search.penalty, OUTWEIGH * pull)) || 0;
  }
  return stepOf(search, offset, rise - search.penalty * violation);
}
