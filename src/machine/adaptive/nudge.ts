import { valueAt } from '../../numerics/quadratic-fit';
import { trustStep, type Limit } from '../../numerics/trust-step';
import { isStepped, neighbourOf, snap } from '../../problem/domain';
import type { Next } from '../phase';
import type { Trial } from '../trial';
import { admit } from './complex';
import { outcomeAt } from './memory';
import { fitLimits, surroundingsOf } from './limit-models';
import { fitObjective } from './objective-model';
import type { Curved } from '../../numerics/quadratic-fit';
import { pointAt, variableOn } from './offsets';
import { candidateAt, openRound, roundPhase } from './round';
import { solveOnAllowedValues } from './rounding';
import type { AdaptiveState } from './search';

export function steppedAxes(state: AdaptiveState): number[] {
  return state.search.axes.flatMap((_, axis) => (isStepped(variableOn(state, axis)) ? [axis] : []));
}

export function hasNudgesLeft(state: AdaptiveState): boolean {
  return state.search.nudges < 2 * steppedAxes(state).length;
}

/** The model's best offset with one axis moved to its next value, unless that point is known. */
function nudged(
  state: AdaptiveState,
  model: Curved,
  limits: readonly Limit[],
  axis: number,
  direction: number,
): number[] | null {
  const { centre, axes, units, radius, shape } = state.search;
  const value = centre.x[axes[axis]];
  const move = (neighbourOf(variableOn(state, axis), value, direction) - value) / units[axis];
  if (move === 0) return null;
  const { lower, upper } = surroundingsOf(state, limits, Infinity);
  const offset = solveOnAllowedValues(
    state,
    centre.x,
    { lower: lower.with(axis, move), upper: upper.with(axis, move) },
    (bounds) => trustStep(model, { limits, shape, ...bounds }, 2 * radius)?.point ?? null,
    (point) => valueAt(model, point),
  );
  const isKnown =
    offset && outcomeAt(state, snap(state.spec.variables, state.box, pointAt(state, offset)));
  return isKnown ? null : offset;
}

function enter(state: AdaptiveState): Next {
  const { search } = state;
  const { model } = fitObjective(state);
  const limits = fitLimits(state);
  const axes = steppedAxes(state);
  const offsets: number[][] = [];
  while (hasNudgesLeft(state) && offsets.length < state.options.batch) {
    const turn = search.nudges++;
    const direction = Math.floor(turn / axes.length) % 2 === 0 ? 1 : -1;
    const offset = model && nudged(state, model, limits, axes[turn % axes.length], direction);
    if (offset) offsets.push(offset);
  }
  return offsets.length > 0
    ? openRound(
        state,
        offsets.map((offset) => candidateAt(state, limits, offset)),
      )
    : 'shrink';
}

function judge(state: AdaptiveState, trials: Trial[]): Next {
  const { search } = state;
  const before = search.centre;
  admit(state, trials);
  if (search.centre === before) return 'nudge';
  search.nudges = 0;
  return 'model';
}

/**
 * IJK 6: before the complex shrinks too far to change an integer or discrete variable, move each
 * to its next value and let the model make up for it with the others.
 */
export const nudge = roundPhase(6, enter, judge);
