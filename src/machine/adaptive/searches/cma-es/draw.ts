import { logarithm } from '../../../../numerics/portable';
import { fitQuadratic, prepareDesign, type Curved } from '../../../../numerics/fits/quadratic-fit';
import { normals } from '../../../../numerics/random';
import { fromBall, isDiagonal, reachAlong } from '../../../../numerics/algebra/shape';
import { nearestWithin, trustStep } from '../../../../numerics/steps/trust-step';
import { addScaled, median, scaled } from '../../../../numerics/algebra/vector';
import { snap } from '../../../../problem/variables/domain';
import { gapOn, pointAt } from '../../local/frame';
import { fitLimits } from '../../local/limit-models';
import { aimAt } from '../../local/mending';
import { offsetFromCentre, surroundingsOf, viewOf } from '../../local/site';
import type { Aim, World } from '../search';
import type { Note, Redraw } from './state';

/** How much of each value a smoothed fit may put down to noise or kinks. */
const SMOOTHING = 0.3;

export function usualCount(axes: number): number {
  return 4 + Math.floor(3 * logarithm(Math.max(1, axes)));
}

export function vertexCount({ brief, batch, isRolling }: World, { frame }: Redraw): number {
  const count = usualCount(frame.axes.length) * Math.max(1, brief.width);
  return isRolling ? Math.max(count, batch) : Math.ceil(count / batch) * batch;
}

/** The spread along one axis, for a complex whose vertices lie about a radius from its mean. */
export function spreadOf({ radius, frame }: Redraw): number {
  return radius / Math.sqrt(frame.axes.length);
}

function randomOffset(world: World, search: Redraw): number[] {
  const { shape, frame } = search;
  const draws = normals(world.dice, frame.axes.length);
  const offset = fromBall(shape, scaled(draws, spreadOf(search)));
  const allowed =
    frame.stepped.length > 0 ? snap(world.spec.variables, world.box, search.mean) : [];
  for (const axis of frame.stepped) {
    // Some vertices must reach the next value, however small the complex has become.
    const least = gapOn(world, frame, axis, allowed) * (0.17 + 0.2 / frame.axes.length);
    if (spreadOf(search) * reachAlong(shape, axis) < least) offset[axis] = draws[axis] * least;
  }
  return offset;
}

/**
 * A model that smooths over the latest vertices instead of passing through them. It is fitted to
 * roughly the square of each rise, which turns the cone at a kink into a bowl.
 */
function fitSmoothed(search: Redraw): Curved | null {
  const { retired, centre } = search;
  const { indices, offsets, balls } = viewOf(search, retired, Infinity);
  const rises = indices.map((index) => retired[index].f - (centre.f as number));
  const typical = median(rises);
  if (!(typical > 0)) return null;
  const squared = rises.map((rise) => (rise / typical) * (1 + (1.5 * rise) / typical));
  const design = prepareDesign(offsets, balls, search.shape, search.radius, SMOOTHING);
  const model = fitQuadratic(design, 0, squared, search.curvature) as Curved | null;
  search.curvature = model && model.curvature;
  return model;
}

/** The next vertices: the reflections first, then random ones, and last the smoothed model's guess. */
export function draw(world: World, search: Redraw): Aim<Note>[] {
  const { mean, reflections, frame, asked } = search;
  const whole = vertexCount(world, search);
  const count = world.isRolling ? world.room : whole;
  const limits = fitLimits(world, search, SMOOTHING);
  const around = surroundingsOf(world, search, limits, Infinity);
  const toMean = offsetFromCentre(search, mean);
  const aims = Array.from({ length: count }, (_, k): Aim<Note> => {
    const reflection = reflections.at(asked + k);
    const role = reflection ? 'reflection' : 'random';
    const offset = reflection ? scaled(reflection, -spreadOf(search)) : randomOffset(world, search);
    if (around.limits.length === 0)
      return { x: pointAt(world, frame, offset, mean), note: { role, repair: null } };
    const wish = addScaled(offset, toMean, 1);
    return aimAt(world, search, limits, nearestWithin(around, wish) ?? wish, { role });
  });
  search.asked += count;
  const mayGuess =
    asked === 0 &&
    world.brief.width === 0 &&
    search.retired.length > 2 * frame.axes.length &&
    !isDiagonal(search.shape);
  const guess = mayGuess ? fitSmoothed(search) : null;
  const step = guess && trustStep(guess, around, 1.3 * search.radius);
  if (step) aims[count - 1] = aimAt(world, search, limits, step.point, { role: 'guess' });
  return aims;
}
