import { logarithm } from '../../numerics/portable';
import { normals } from '../../numerics/random';
import { fromBall, isDiagonal, lengthOf, reachAlong } from '../../numerics/shape';
import { nearestWithin, trustStep } from '../../numerics/trust-step';
import { addScaled, median, scaled, zeros } from '../../numerics/vector';
import { isStepped, nearestAllowed } from '../../problem/domain';
import type { Next } from '../phase';
import { valueOf, type Trial } from '../trial';
import { coefficientCount, moveCentre, retire, setComplex } from './complex';
import { learn } from './drift';
import { fitLimits, surroundingsOf } from './limit-models';
import { gapAt, offsetOf, pointAt, variableOn } from './offsets';
import {
  deficit,
  endPass,
  hasReturned,
  isAtPrecision,
  isNearZero,
  negligibleGain,
  RUNAWAY_RADIUS,
} from './progress';
import { fitSmoothed, SMOOTHING } from './objective-model';
import { candidateAt, openRound, roundPhase } from './round';
import type { AdaptiveState, Drift, Ending } from './search';

/** The share of the vertices, the worst ones, that are reflected into the next complex. */
const REFLECTED = 0.2;

function vertexCount({ search, options }: AdaptiveState): number {
  let count = 4 + Math.floor(3 * logarithm(search.axes.length));
  if (search.kind === 'wide') count *= 1 << Math.min((search.wideDraws + 1) >> 1, 5);
  return Math.ceil(count / options.batch) * options.batch;
}

/** The spread along one axis, for a complex whose vertices lie about a radius from its mean. */
function spreadOf({ search }: AdaptiveState): number {
  return search.radius / Math.sqrt(search.axes.length);
}

function randomOffset(state: AdaptiveState, mean: readonly number[]): number[] {
  const { shape, axes, units } = state.search;
  const draws = normals(state, axes.length);
  const offset = fromBall(shape, scaled(draws, spreadOf(state)));
  for (let axis = 0; axis < axes.length; axis++) {
    const variable = variableOn(state, axis);
    if (!isStepped(variable)) continue;
    // Some vertices must reach the next value, however small the complex has become.
    const gap = gapAt(variable, nearestAllowed(variable, mean[axes[axis]])) / units[axis];
    const least = gap * (0.17 + 0.2 / axes.length);
    if (spreadOf(state) * reachAlong(shape, axis) < least) offset[axis] = draws[axis] * least;
  }
  return offset;
}

function enter(state: AdaptiveState): Next {
  const { search } = state;
  const n = search.axes.length;
  search.drift ??= {
    mean: search.centre.x,
    shapePath: zeros(n),
    sizePath: zeros(n),
    reflections: [],
    generation: 0,
    history: [],
    hasGuess: false,
  };
  const { mean, reflections } = search.drift;
  const limits = fitLimits(state, SMOOTHING);
  const around = surroundingsOf(state, limits, Infinity);
  const toMean = offsetOf(state, mean);
  const candidates = Array.from({ length: vertexCount(state) }, (_, index) => {
    const offset =
      index < reflections.length
        ? scaled(reflections[index], -spreadOf(state))
        : randomOffset(state, mean);
    if (limits.length === 0) return { x: pointAt(state, offset, mean), repair: null };
    const wish = addScaled(offset, toMean, 1);
    return candidateAt(state, limits, nearestWithin(around, wish) ?? wish);
  });
  const guess =
    search.kind === 'rough' && search.retired.length > 2 * n && !isDiagonal(search.shape)
      ? fitSmoothed(state)
      : null;
  const step = guess && trustStep(guess, around, 1.3 * search.radius);
  if (step) candidates[candidates.length - 1] = candidateAt(state, limits, step.point);
  search.drift = { ...search.drift, hasGuess: step !== null };
  return openRound(state, candidates);
}

/** A vertex's offset from the mean in spreads, cut back where a repair took it far out. */
function directionOf(state: AdaptiveState, trial: Trial, mean: readonly number[]): number[] {
  const { shape, axes } = state.search;
  const x = trial.x.map((value, i) => (isStepped(state.spec.variables[i]) ? trial.aim[i] : value));
  const direction = scaled(offsetOf(state, x, mean), 1 / spreadOf(state));
  const longest = Math.sqrt(axes.length) + 2;
  for (let axis = 0; axis < axes.length; axis++) {
    const reach = 2.5 * reachAlong(shape, axis);
    if (isStepped(variableOn(state, axis)))
      direction[axis] = Math.max(-reach, Math.min(reach, direction[axis]));
  }
  const length = lengthOf(shape, direction);
  return length > longest ? scaled(direction, longest / length) : direction;
}

function verdict(
  state: AdaptiveState,
  { history, generation }: Drift,
  span: number,
): Ending | null {
  const { search, FF } = state;
  if (search.radius > RUNAWAY_RADIUS) return 'unfinished';
  if (isAtPrecision(state, search.radius * 10) || isNearZero(state, search.radius))
    return 'converged';
  if (search.kind === 'wide' && search.radius < search.hopLength / 10 && hasReturned(state))
    return 'returned';
  if (history.length < span) return generation > 3 * span ? 'stranded' : null;
  const half = span >> 1;
  const recent = history.slice(-half);
  const swing = Math.max(...recent, FF[FF.length >> 1]) - Math.min(...recent);
  if (swing <= negligibleGain(state)) return 'converged';
  if (Math.min(...recent) - (search.toBeat?.f ?? Infinity) > 5 * swing && search.kind === 'wide')
    return 'outclassed';
  search.attempts =
    median(recent) < median(history.slice(0, half))
      ? Math.max(0, search.attempts - 1)
      : search.attempts + 1;
  if (search.attempts > span || generation > 100 * span)
    return deficit(state) < 0 ? 'converged' : 'outclassed';
  return null;
}

interface Ranked {
  trial: Trial;
  /** Its place in the round. */
  index: number;
  f: number;
}

/** Moves, turns and resizes the complex by what the order of its vertices shows. */
function follow(
  state: AdaptiveState,
  last: Drift,
  ranked: Ranked[],
  usable: Ranked[],
  span: number,
): Drift {
  const { search } = state;
  const [winner, loser] = [usable[0], usable[usable.length - 1]];
  setComplex(
    state,
    usable.map(({ trial }) => trial.x),
    usable.map(({ f }) => f),
  );
  retire(
    state,
    usable.map(({ trial, f }) => ({ x: trial.x, f })),
    Math.min(100, 2 * coefficientCount(state)),
  );
  search.valueSpread ||= Math.min(1e300, loser.f - winner.f);
  // Vertices without a value must not pull the mean, so they stand in the worse half.
  const directions = ranked
    .slice(0, 2 * usable.length)
    .map(({ trial }) => directionOf(state, trial, last.mean));
  const { drift, growth } = learn(state, last, directions, spreadOf(state));
  const fresh = directions.filter((_, rank) => ranked[rank].index >= last.reflections.length);
  drift.reflections = fresh.slice(
    fresh.length - Math.min(fresh.length >> 1, Math.round(REFLECTED * ranked.length)),
  );
  drift.history = [...last.history.slice(1 - span), winner.f];
  if (last.hasGuess && winner.index === ranked.length - 1) {
    // The model's guess won, so the complex moves there, and closes in if that was near.
    drift.mean = winner.trial.x;
    if (lengthOf(search.shape, offsetOf(state, drift.mean, last.mean)) < 0.6 * search.radius)
      search.radius *= 0.6;
  }
  const isOnPlateau = winner.f === loser.f && search.radius < search.firstRadius;
  search.radius *= isOnPlateau ? 1.5 : growth;
  return drift;
}

function judge(state: AdaptiveState, trials: Trial[]): Next {
  const { search } = state;
  const last = search.drift as Drift;
  const ranked = trials
    .map((trial, index) => ({ trial, index, f: valueOf(trial) ?? Infinity }))
    .sort((a, b) => (a.f < b.f ? -1 : a.f > b.f ? 1 : a.index - b.index));
  const usable = ranked.filter(({ f }) => f < Infinity);
  moveCentre(state, trials);
  // The number of complexes over which progress is judged.
  const span = 2 * (4 + Math.ceil((10 * search.axes.length) / trials.length));
  const isLost = usable.length < 2;
  const drift = isLost
    ? { ...last, mean: search.centre.x, reflections: [] }
    : follow(state, last, ranked, usable, span);
  if (isLost) search.radius /= 2;
  search.drift = { ...drift, generation: last.generation + 1 };
  const ending = verdict(state, search.drift, span);
  return ending === null ? 'redraw' : endPass(state, ending);
}

/**
 * IJK 4: draw the whole complex anew round the weighted centroid of its better half, with its
 * worst vertices reflected. Only the order of the values counts, so kinks and noise do no harm.
 */
export const redraw = roundPhase(4, enter, judge);
