import { normals } from '../../../../numerics/random';
import { fromBall, lengthOf } from '../../../../numerics/algebra/shape';
import type { Limit } from '../../../../numerics/steps/trust-step';
import { addScaled, norm, scaled, type Vector } from '../../../../numerics/algebra/vector';
import { admissible, comingSpanOf, fillGaps } from '../../local/gaps';
import { surroundingsOf, type View } from '../../local/site';
import type { World } from '../search';
import { slopeAtCentre } from './objective-model';
import type { Descent } from './state';

/** Points for each fit of the model: the room, or more where a fit is slow. */
export function roundWidth({ room }: World, { frame }: Descent): number {
  return Math.max(room, Math.ceil((frame.axes.length * frame.axes.length) / 4000));
}

export interface Company {
  limits: readonly Limit[];
  view: View;
  step: Vector;
  count: number;
}

/**
 * Offsets that fill a round beside its steps: first in the complex's gaps, then round a step's end,
 * where the next model will need them.
 */
export function companionsOf(world: World, search: Descent, company: Company): number[][] {
  const { limits, view, step, count } = company;
  const { shape, radius } = search;
  const around = surroundingsOf(world, search, limits, radius);
  const span = comingSpanOf(world, search, view.balls);
  const offsets = fillGaps(world, search, span, {
    around,
    most: count,
    slope: slopeAtCentre(search),
  });
  const length = 0.5 * Math.max(Math.min(radius, 2 * lengthOf(shape, step)), radius / 10);
  while (offsets.length < count) {
    const direction = normals(world.dice, step.length);
    const aside = fromBall(shape, scaled(direction, length / norm(direction)));
    offsets.push(admissible(world, search, around, addScaled(aside, step, 1)));
  }
  return offsets;
}
