// How long the difference steps are: as short as the noise in the values allows.
import { lengthOf, slopeOf } from '../../../../numerics/algebra/shape';
import { clamp } from '../../../../problem/variables/domain';
import { gapOn, offsetOn } from '../../local/frame';
import { roomOn } from '../../local/probe';
import type { World } from '../search';
import { DIFFERENCE } from './constants';
import { errorIn, sizeAt } from './noise';
import { belowCliffs, slopeAlong } from './scales';
import type { Derivatives, Sqp } from './state';

/** A step must stand clear of the rounding of x, reach the next allowed value, and suit a rig. */
function usable(world: World, search: Sqp, axis: number, step: number): number {
  const { frame, centre, scales, derivatives, shape, move } = search;
  const value = centre.x[frame.axes[axis]];
  const rounding = Math.abs(offsetOn(frame, axis, value * (1 + 1e-12), value));
  const byHand = derivatives ? clamp(lengthOf(shape, move) / 10, 1e-3, 0.05) : 0.05;
  const least = world.brief.hasLongSteps ? byHand * scales[axis] : 0;
  return Math.max(step, least, rounding, gapOn(world, frame, axis, centre.x));
}

/** The step, in scales, for a function of which only the relative error is known. */
const blindStep = (error: number): number =>
  clamp(DIFFERENCE.blind * Math.sqrt(error), DIFFERENCE.shortest, DIFFERENCE.longest);

/** The step at which noise and curvature spoil the objective's derivative about equally. */
function objectiveStep(search: Sqp, axis: number): number {
  const { derivatives, hessian, scales, shape, centre, noise } = search;
  const [error, scale] = [errorIn(search, 'objective'), scales[axis]];
  const blind = blindStep(error) * scale;
  if (!derivatives?.gradient) return Math.max(blind, Math.sqrt(noise.objective) * scale);
  // Where the Hessian knows of less curvature than the slopes suggest, it is not believed.
  const overall = centre.residuals ? 0 : (0.3 * slopeOf(shape, derivatives.gradient)) / scale;
  const suggested = Math.max(overall, slopeAlong(derivatives, axis)) / scale;
  const curvature = Math.max(Math.abs(hessian?.[axis][axis] ?? 0), suggested);
  const balanced = Math.sqrt((error * sizeAt(search)) / curvature) || 0;
  return centre.residuals ? Math.max(blind, balanced) : balanced;
}

export function differenceStepsFor(world: World, search: Sqp): number[] {
  const { centre, scales, derivatives, watched } = search;
  return scales.map((scale, axis) => {
    const shortest = DIFFERENCE.shortest * scale;
    const forConstraints = blindStep(errorIn(search, 'constraints')) * scale;
    let step = clamp(objectiveStep(search, axis), forConstraints, DIFFERENCE.longest * scale);
    // A step that stays within an equality's band gives the objective's slope across it too.
    if (step <= shortest && centre.verdict === 'feasible') {
      derivatives?.normals.forEach((normal, j) => {
        const within = roomOn(centre.margins, watched[j]) / Math.abs(normal[axis]);
        if (within < step) step = Math.max(within, shortest / 30);
      });
    }
    return usable(world, search, axis, step);
  });
}

/** Whether any function changed by more than its noise along the axis. */
function isSensed(search: Sqp, now: Derivatives, axis: number): boolean {
  const { centre, differenceSteps, watched } = search;
  const exceeds = (slope: number, size: number, error: number): boolean =>
    Math.abs(slope) * differenceSteps[axis] >
    Math.max(DIFFERENCE.sensed * error, DIFFERENCE.leastSensed) * Math.abs(size);
  const error = errorIn(search, 'constraints');
  return (
    exceeds(slopeAlong(now, axis), sizeAt(search), errorIn(search, 'objective')) ||
    now.normals.some((normal, j) => exceeds(normal[axis], centre.margins[watched[j]], error))
  );
}

/**
 * Corrects the first scales by what the steps sensed, and returns the steps that suit them: longer
 * where nothing changed, and shorter at a cliff.
 */
export function calibrate(world: World, search: Sqp, now: Derivatives): number[] {
  const { differenceSteps, frame, centre, watched } = search;
  const error = Math.max(errorIn(search, 'objective'), errorIn(search, 'constraints'));
  // Residuals of a model that is printed to a few digits mostly stand still.
  const mayBeRounded = now.jacobian !== null && search.calibrations === 1 && search.flatShare > 0.5;
  const sensed = differenceSteps.map((_, axis) => !mayBeRounded && isSensed(search, now, axis));
  const raised = search.scales.map((scale, axis) =>
    sensed[axis] ? Math.max(scale, differenceSteps[axis]) : scale,
  );
  const mayCut = watched.length === 0 || centre.residuals !== null;
  const scales = (search.scales = mayCut ? belowCliffs(search, now, raised) : raised);
  return differenceSteps.map((step, axis) => {
    const [i, unit] = [frame.axes[axis], frame.units[axis]];
    if (sensed[axis]) {
      const wanted = usable(world, search, axis, blindStep(error) * scales[axis]);
      return scales[axis] < raised[axis] || wanted > 8 * step ? wanted : step;
    }
    const range = frame.logs.includes(axis) ? 1 : (world.box.max[i] - world.box.min[i]) / unit;
    // A start that is all but zero is no hint of scale.
    const plain = Math.min(1 / unit, range);
    const isAllButZero = scales[axis] < 1e-3 * plain && (error < 1e-12 || search.calibrations > 1);
    if (isAllButZero) scales[axis] = plain;
    const growth = isAllButZero ? 1 : clamp(0.03 / Math.sqrt(error), 10, 1e3);
    const longer = Math.max(growth * step, blindStep(error) * scales[axis]);
    return Math.max(step, Math.min(longer, DIFFERENCE.longest * range));
  });
}
