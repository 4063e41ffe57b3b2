import { valueAt } from '../../numerics/quadratic-fit';
import { lengthOf } from '../../numerics/shape';
import { trustStep, type Limit, type TrustStep } from '../../numerics/trust-step';
import { addScaled, indexOfLeast, type Vector } from '../../numerics/vector';
import { clamp } from '../../problem/domain';
import type { Next } from '../phase';
import { valueOf, type Trial } from '../trial';
import { companionsOf, roundWidth } from './companions';
import { admit } from './complex';
import { fitLimits, surroundingsOf } from './limit-models';
import { fitObjective } from './objective-model';
import type { Curved } from '../../numerics/quadratic-fit';
import { checkProgress, endPass, negligibleGain, noteErrors } from './progress';
import { leanToward } from './reshape';
import { candidateAt, openRound, roundPhase } from './round';
import { solveOnAllowedValues } from './rounding';
import type { AdaptiveState } from './search';

/** The radii of a round's steps, as multiples of the radius, in the order they are added. */
const RADII = [1, 2.5, 0.4, 6, 0.15, 1.6, 15, 0.65];
/** A step under this share of the resolution says little about the model at that scale. */
const SHORT = 0.15;
/** Shares of the expected gain that make a step good, or at least no failure. */
const GOOD = 0.7;
const FAIR = 0.1;

function stepWithin(
  state: AdaptiveState,
  model: Curved,
  limits: readonly Limit[],
  radius: number,
): { offset: number[]; relaxed: TrustStep } | null {
  const { search } = state;
  const around = surroundingsOf(state, limits, radius);
  const steps: TrustStep[] = [];
  const offset = solveOnAllowedValues(
    state,
    search.centre.x,
    around,
    ({ lower, upper }) => {
      const step = trustStep(
        model,
        { limits, shape: around.shape, lower, upper },
        radius,
        search.damping,
      );
      if (step) steps.push(step);
      return step && step.point;
    },
    (point) => valueAt(model, point),
  );
  if (offset !== null && valueAt(model, offset) < 0) return { offset, relaxed: steps[0] };
  // Rounding spoilt the step, so only the continuous variables move.
  const step =
    steps.length > 1 ? trustStep(model, surroundingsOf(state, limits, 0), radius) : steps[0];
  return step ? { offset: step.point, relaxed: steps[0] } : null;
}

function stepsFor(
  state: AdaptiveState,
  model: Curved,
  limits: readonly Limit[],
): { offsets: number[][]; relaxed: TrustStep | null } {
  const { radius, shape } = state.search;
  const count = Math.min(RADII.length, Math.ceil(state.options.batch / 2));
  const worthwhile = (-0.01 * negligibleGain(state)) / state.search.valueUnit;
  const offsets: number[][] = [];
  let relaxed: TrustStep | null = null;
  for (const multiple of RADII.slice(0, count)) {
    const step = stepWithin(state, model, limits, multiple * radius);
    if (step === null) continue;
    relaxed ??= step.relaxed;
    const isLike = (other: Vector): boolean =>
      lengthOf(shape, addScaled(other.slice(), step.offset, -1)) < 0.1 * lengthOf(shape, other);
    if (valueAt(model, step.offset) < worthwhile && !offsets.some(isLike))
      offsets.push(step.offset);
  }
  return { offsets, relaxed };
}

function enter(state: AdaptiveState): Next {
  const { search } = state;
  const { model, view } = fitObjective(state);
  if (model === null) return endPass(state, 'rough');
  const limits = fitLimits(state);
  const { offsets: steps, relaxed } = stepsFor(state, model, limits);
  if (steps.length === 0) {
    search.mayShrink = search.radius <= 10 * search.resolution;
    search.radius = Math.max(search.resolution, search.radius / 10);
    return 'spread';
  }
  const extra = roundWidth(state) > steps.length ? companionsOf(state, limits, view, steps) : [];
  search.forecasts = steps.map((offset) => ({
    change: valueAt(model, offset) + 0,
    length: lengthOf(search.shape, offset),
  }));
  const trials = openRound(
    state,
    [...steps, ...extra].map((offset) => candidateAt(state, limits, offset)),
  );
  if (relaxed !== null) {
    search.damping = Number.isFinite(relaxed.damping) ? relaxed.damping : 0;
    leanToward(state, relaxed);
  }
  return trials;
}

/** The round's best step; if none gained, its shortest, which failed with the least excuse. */
function tellingStep({ search }: AdaptiveState, values: readonly number[]): number {
  const { forecasts, centre } = search;
  const best = indexOfLeast(values.slice(0, forecasts.length));
  return values[best] < (centre.f as number)
    ? best
    : indexOfLeast(forecasts.map(({ length }) => length));
}

function nextRadius({ search }: AdaptiveState, ratio: number, length: number): number {
  const { radius, resolution } = search;
  const next =
    ratio >= FAIR
      ? Math.max(radius / 2, ratio >= GOOD ? 2 * length : length)
      : clamp(length, radius / 10, 0.7 * radius);
  return next < 1.5 * resolution ? resolution : next;
}

function judge(state: AdaptiveState, trials: Trial[]): Next {
  const { search } = state;
  const values = trials.map((trial) => valueOf(trial) ?? Infinity);
  const telling = tellingStep(state, values);
  const { change, length } = search.forecasts[telling];
  const ratio = (values[telling] - (search.centre.f as number)) / search.valueUnit / change;
  const isShort = length < SHORT * search.resolution;
  search.mayShrink = isShort || (search.radius <= search.resolution && !(ratio > 0));
  noteErrors(state, trials);
  admit(state, trials);
  search.radius = nextRadius(state, ratio, length);
  const ending = checkProgress(state);
  if (ending !== null) return endPass(state, ending);
  if (ratio >= FAIR && !isShort) {
    search.attempts = 0;
    return 'model';
  }
  // A short step that comes true shows that the model is good at a finer scale too.
  return isShort && ratio > 0.5 && ratio < 2 ? 'shrink' : 'spread';
}

/** IJK 5: step to the lowest point of a quadratic fitted to the complex. */
export const model = roundPhase(5, enter, judge);
