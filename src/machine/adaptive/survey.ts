import { permutation, uniforms } from '../../numerics/random';
import { bottomOfTrend } from '../../numerics/trend';
import { floorIndex } from '../../problem/domain';
import type { Next } from '../phase';
import { valueOf, type Trial } from '../trial';
import { outcomeOf } from './memory';
import {
  beginPass,
  FIRST_RADIUS,
  freeVariables,
  planPass,
  randomPoint,
  searchBox,
  valueAtShare,
} from './passes';
import { openRound, roundPhase } from './round';
import type { AdaptiveState } from './search';

/** The trend's bottom is a good guess, so the pass begins small. */
const TREND_RADIUS = 0.05;

/** About twice as many points as the trend has coefficients. */
function surveySize(state: AdaptiveState): number {
  return Math.min(400, 4 * freeVariables(state).length + 6);
}

/** A Latin hypercube: each variable's range is covered evenly. */
function enter(state: AdaptiveState): Next {
  const { batch } = state.options;
  const count = Math.ceil(surveySize(state) / batch) * batch;
  const box = searchBox(state);
  const columns = box.min.map((_, i) => {
    const within = uniforms(state, count);
    return permutation(state, count).map((slot, row) =>
      valueAtShare(state, box, i, (slot + within[row]) / count),
    );
  });
  return openRound(
    state,
    columns[0].map((_, row) => ({ x: columns.map((column) => column[row]), repair: null })),
  );
}

function bottomOfSurvey(state: AdaptiveState): number[] | null {
  const { survey } = state.search;
  const axes = freeVariables(state);
  if (survey.length <= 2 * axes.length + 2) return null;
  const { min, max } = searchBox(state);
  const points = survey.map(({ x }) =>
    axes.map((i) => (2 * (x[i] - min[i])) / (max[i] - min[i]) - 1),
  );
  const sorted = survey.map(({ f }) => f).sort((a, b) => a - b);
  const rise = (share: number): number =>
    sorted[Math.floor(share * (sorted.length - 1))] - sorted[0];
  // Values that span many orders of magnitude would leave the fit to the few largest.
  const isSkewed = rise(0.95) > 30 * rise(0.3);
  const bottom = bottomOfTrend(
    points,
    survey.map(({ f }) => (isSkewed ? floorIndex(sorted, f) : f - sorted[0])),
  );
  if (bottom === null) return null;
  const x = min.slice();
  axes.forEach((i, axis) => (x[i] += ((bottom[axis] + 1) / 2) * (max[i] - min[i])));
  return x;
}

function judge(state: AdaptiveState, trials: Trial[]): Next {
  const { search, best } = state;
  const found = trials.flatMap((trial) => {
    const f = valueOf(trial);
    return f === null ? [] : [{ x: trial.x, f, outcome: outcomeOf(trial), used: false }];
  });
  search.surveyed += trials.length;
  search.survey = [...search.survey, ...found].slice(-Math.min(600, 8 * surveySize(state)));
  const { toBeat, trialCount } = search;
  const isLucky = best !== null && best.f < (toBeat?.f ?? Infinity);
  const bottom = isLucky ? best.x : bottomOfSurvey(state);
  const pass = planPass(
    state,
    'trend',
    bottom ?? randomPoint(state),
    bottom ? TREND_RADIUS : FIRST_RADIUS,
  );
  return beginPass(state, { ...pass, toBeat, trialCount });
}

/** IJK 2: sample the whole box, and begin the pass where the samples' trend is lowest. */
export const survey = roundPhase(2, enter, judge);
