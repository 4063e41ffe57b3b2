// The passes that look for a better basin.
import { hashNumbers } from '../../../../numerics/hash';
import { exchange, hop } from '../../origins/jumps';
import { planAt, planSample } from '../../origins/plan';
import {
  freeVariables,
  orderedVariables,
  randomPoint,
  searchBox,
  startOf,
  widthsOf,
} from '../../origins/ranges';
import {
  bottomOfSurvey,
  loneSurveyed,
  surveyBox,
  surveyed,
  surveyPoints,
} from '../../origins/survey';
import type { Plan, Skill } from '../../searches/search';
import { HOP, RADIUS } from '../../constants';
import type { AdaptiveState, Kind } from '../state';
import { isPlain, markUsed, prefersSlopes } from './openings';

/** The trials that a kind has had, with an allowance for its passes that are under way. */
export function loadOf({ search }: AdaptiveState, kind: Kind, allowance: number): number {
  return search.passes.reduce(
    (sum, pass) => sum + (pass.kind === kind ? pass.proposed + allowance : 0),
    search.spent[kind],
  );
}

/** Surveys, hops and far passes share the trials about equally. Each survey is followed by a far pass. */
export function hasTurn(state: AdaptiveState, kind: 'survey' | 'hop'): boolean {
  const { search, best } = state;
  if (best === null || search.hasTrend) return false;
  const size = orderedVariables(state).length + 1;
  const [survey, hops, far] = (['survey', 'hop', 'far'] as const).map((each) =>
    loadOf(state, each, 5 * size),
  );
  const loads = { survey: 3 * survey, hop: size > 1 ? hops : Infinity };
  if (loads[kind] > Math.min(loads.survey, loads.hop, far)) return false;
  // Where few surveyed points have a value, surveys get a tenth of their share.
  const findsLittle = kind === 'survey' && surveyed(state).length < Math.min(survey / 5, 2 * size);
  return !findsLittle || 10 * loads.survey <= Math.min(loads.hop, far);
}

/** The skill that suits the problem. In every third turn the other has a go: it finds other basins. */
export const restartSkill =
  (kind: Kind) =>
  (state: AdaptiveState): Skill => {
    const { best, spec, search } = state;
    const turn = search.turns[kind];
    const isUsual = prefersSlopes(state, best?.x ?? startOf(state)) && !isPlain(state);
    const isOther = best === null ? turn % 2 === 1 : turn % 3 === 2 && !spec.residuals;
    return isUsual !== isOther && !search.isRough ? 'smooth' : 'rippled';
  };

/** With several objectives, the one survey has this many points for each variable. */
const FRONT_SURVEY = 1.5;

export function overTheBox(state: AdaptiveState): Plan {
  const few = Math.ceil(FRONT_SURVEY * (freeVariables(state).length + 1));
  const points = state.spec.objectives
    ? surveyPoints(state, searchBox(state, true), few)
    : surveyPoints(state, surveyBox(state, state.search.turns.survey));
  return planSample(state, points);
}

/** Where the feasible set may lie in pieces, three hops in four are exchanges. */
export function hopAway(state: AdaptiveState): Plan | null {
  const { best, search } = state;
  if (best === null) return null;
  const swapped =
    search.isShutOut && search.turns.hop % 4 < 3
      ? exchange(state, best.x, search.turns.hop - (search.turns.hop >> 2))
      : null;
  return swapped ?? hop(state, best.x, search.hopLength || HOP.first);
}

/** At the bottom of the bowl that a new survey shows, at a good surveyed point that stands alone, or anywhere. */
export function farAway(state: AdaptiveState): Plan {
  const { search, best } = state;
  const { turns, hasTrend } = search;
  search.hasTrend = false;
  const bottom = hasTrend && best && bottomOfSurvey(state, best.x);
  const box = bottom ? surveyBox(state, turns.survey - 1) : searchBox(state, turns.far % 2 === 0);
  const at = (x: readonly number[], radius: number): Plan =>
    planAt(state, x, radius, undefined, widthsOf(state, box));
  if (bottom) return at(bottom, RADIUS.guess);
  const lone = loneSurveyed(state, search.used);
  if (lone === undefined) return at(randomPoint(state, box), RADIUS.first);
  markUsed(state, hashNumbers(lone.x));
  return at(lone.x, RADIUS.first / 2);
}
