import { normals } from '../../numerics/random';
import { fromBall, lengthOf } from '../../numerics/shape';
import type { Limit } from '../../numerics/trust-step';
import { addScaled, norm, scaled } from '../../numerics/vector';
import type { View } from './complex';
import { admissible, fillGaps, spanOf } from './gaps';
import { surroundingsOf } from './limit-models';
import type { AdaptiveState } from './search';

/** Points for each fit of the model: the batch, or more where a fit is slow. */
export function roundWidth({ search, options }: AdaptiveState): number {
  return Math.max(options.batch, Math.ceil((search.axes.length * search.axes.length) / 4000));
}

/**
 * Offsets that fill a round beside its steps: first in the complex's gaps, then round the first
 * step's end, where the next model will need them.
 */
export function companionsOf(
  state: AdaptiveState,
  limits: readonly Limit[],
  view: View,
  steps: readonly number[][],
): number[][] {
  const { shape, radius, axes } = state.search;
  const count = Math.min(
    roundWidth(state) - steps.length,
    ((axes.length + 1) * (axes.length + 4)) / 2,
  );
  const around = surroundingsOf(state, limits, radius);
  const offsets = fillGaps(state, spanOf(state, view.balls), around, count);
  const length = 0.5 * Math.max(Math.min(radius, 2 * lengthOf(shape, steps[0])), radius / 10);
  while (offsets.length < count) {
    const direction = normals(state, axes.length);
    const aside = fromBall(shape, scaled(direction, length / norm(direction)));
    offsets.push(admissible(state, around, addScaled(aside, steps[0], 1)));
  }
  return offsets;
}
