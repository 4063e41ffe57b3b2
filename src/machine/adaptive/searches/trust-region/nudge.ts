import { valueAt, type Curved } from '../../../../numerics/fits/quadratic-fit';
import { trustStep, type Surroundings } from '../../../../numerics/steps/trust-step';
import { neighbourOf, snap } from '../../../../problem/variables/domain';
import { entryAt } from '../../archive/archive';
import { offsetOn } from '../../local/frame';
import { fitLimits } from '../../local/limit-models';
import { aimAt } from '../../local/mending';
import { solveOnAllowedValues } from '../../local/rounding';
import { pointFromCentre, surroundingsOf } from '../../local/site';
import type { World } from '../search';
import { fitObjective } from './objective-model';
import type { Descent, Next } from './state';

export function hasNudgesLeft({ nudges, frame }: Descent): boolean {
  return nudges < 2 * frame.stepped.length;
}

/** The model's best offset with the next axis in turn moved to its next value, unless that is known. */
function nudged(
  world: World,
  search: Descent,
  model: Curved,
  around: Surroundings,
): number[] | null {
  const { centre, frame, radius, nudges } = search;
  const axis = frame.stepped[nudges % frame.stepped.length];
  const value = centre.x[frame.axes[axis]];
  const direction = nudges < frame.stepped.length ? 1 : -1;
  const next = neighbourOf(world.spec.variables[frame.axes[axis]], value, direction);
  if (next === value) return null;
  const move = offsetOn(frame, axis, next, value);
  const offset = solveOnAllowedValues(world, frame, {
    from: centre.x,
    bounds: { lower: around.lower.with(axis, move), upper: around.upper.with(axis, move) },
    solve: (bounds) => trustStep(model, { ...around, ...bounds }, 2 * radius)?.point ?? null,
    cost: (point) => valueAt(model, point),
  });
  const x = offset && snap(world.spec.variables, world.box, pointFromCentre(world, search, offset));
  return x && entryAt(world.archive, x) ? null : offset;
}

/**
 * IJK 6: before the complex shrinks too far to change an integer or discrete variable, move each
 * to its next value and let the model make up for it with the others.
 */
export function nudge(world: World, search: Descent): Next {
  const { model } = fitObjective(world, search);
  const limits = fitLimits(world, search);
  const around = surroundingsOf(world, search, limits, Infinity);
  const offsets: number[][] = [];
  for (; hasNudgesLeft(search) && offsets.length < world.room; search.nudges++) {
    const offset = model && nudged(world, search, model, around);
    if (offset) offsets.push(offset);
  }
  if (offsets.length === 0) return 'shrink';
  const note = { stage: 'nudge', forecast: null } as const;
  return offsets.map((offset) => aimAt(world, search, limits, offset, note));
}
