// A point's margins: for each constraint, then for each variable under moving bounds, its distance
// above the lower limit and below the upper one.
import { clamp } from '../../problem/domain';
import { OPEN } from '../../problem/limits';
import type { Trial } from '../trial';
import type { AdaptiveState, Probe } from './search';

/** The margin of a side that has no limit. */
export const UNLIMITED = OPEN;

function marginsOf({ measures, box, x }: Trial): number[] {
  const margins: number[] = [];
  const add = (value: number, min: number | null, max: number | null): void => {
    margins.push(min === null ? UNLIMITED : clamp(value - min, -OPEN, UNLIMITED) + 0);
    margins.push(max === null ? UNLIMITED : clamp(max - value, -OPEN, UNLIMITED) + 0);
  };
  for (const { value, min, max } of measures) add(value, min, max);
  if (box !== null) x.forEach((value, i) => add(value, box.min[i], box.max[i]));
  return margins;
}

/** What a settled trial tells about the limits, or null if it never got that far. */
export function probeOf(state: AdaptiveState, trial: Trial): Probe | null {
  const isMeasured = trial.measures.length === state.spec.constraints.length;
  const hasBox = !state.spec.movingBounds || trial.box !== null;
  if (!isMeasured || !hasBox || trial.verdict === 'outside') return null;
  return { x: trial.x, margins: marginsOf(trial), f: trial.f };
}

/** A moving bound is modelled as a limit only once it has pushed a trial back. */
export function noteHitBounds(state: AdaptiveState, { pullbacks, box, x }: Trial): void {
  if (pullbacks === 0 || box === null) return;
  const first = 2 * state.spec.constraints.length;
  const hit = x.flatMap((value, i) => [
    ...(value <= box.min[i] && box.min[i] > state.box.min[i] ? [first + 2 * i] : []),
    ...(value >= box.max[i] && box.max[i] < state.box.max[i] ? [first + 2 * i + 1] : []),
  ]);
  state.search.hitBounds = [...new Set([...state.search.hitBounds, ...hit])];
}

export function hasLimits({ spec, search }: AdaptiveState): boolean {
  return spec.constraints.length > 0 || search.hitBounds.length > 0;
}

/** The margins worth a model: those that the probes show could reach zero nearby. */
export function marginsToWatch({ spec, search }: AdaptiveState): number[] {
  const { centre, probes, hitBounds } = search;
  const constraintSides = Array.from({ length: 2 * spec.constraints.length }, (_, side) => side);
  return [...constraintSides, ...hitBounds].filter((side) => {
    const own = centre.margins[side];
    let swing = 0;
    for (const { margins } of probes) {
      if (margins[side] < UNLIMITED) swing = Math.max(swing, Math.abs(margins[side] - own));
    }
    return own < UNLIMITED && swing > 0 && own < 30 * swing;
  });
}

/** The most margin to aim for on a side: a little less than halfway to the opposite one. */
export function roomOn(margins: readonly number[], side: number): number {
  return 0.4 * Math.max(0, margins[side] + margins[side ^ 1]);
}
