// Which search starts where.
import { hashNumbers } from '../../../numerics/hash';
import type { Vector } from '../../../numerics/vector';
import { hop, slide, stride } from '../origins/jumps';
import { bestUnchecked, radiusAround } from '../origins/known';
import { listableSize, neighbour, neighbourMoves, nextUntried } from '../origins/lattice';
import { FIRST_RADIUS, planAt, planSlopes, type Plan } from '../origins/plan';
import {
  hasLooseRange,
  orderedVariables,
  randomPoint,
  searchBox,
  startOf,
  widthsOf,
} from '../origins/ranges';
import { bottomOfSurvey, loneSurveyed, surveyed, surveyPoints } from '../origins/survey';
import type { SearchName } from '../searches';
import { RESTARTS, type AdaptiveState, type Due, type Kind, type Restart } from './state';

export interface Choice {
  kind: Kind;
  search: SearchName;
  plan: Plan;
}

/** Above this many axes a model costs more time than the evaluations it saves. */
const MOST_MODELLED_AXES = 250;
/** The trend's bottom is a good guess, so its pass begins small. */
const TREND_RADIUS = 0.05;

function descend(kind: Kind, plan: Plan): Choice {
  return { kind, search: plan.frame.axes.length > MOST_MODELLED_AXES ? 'redraw' : 'descent', plan };
}

function followSlopes(state: AdaptiveState, kind: Kind, x: Vector): Choice | null {
  const plan = planSlopes(state, x);
  const { length } = plan.frame.axes;
  return length > 0 && length <= MOST_MODELLED_AXES ? { kind, search: 'slopes', plan } : null;
}

/** Slopes need no hint of scale and make the most of residuals. Tight ranges suit a complex better. */
function prefersSlopes(state: AdaptiveState, x: Vector): boolean {
  if (state.search.isRough) return false;
  return state.spec.residuals === true || hasLooseRange(state, x);
}

/** With one function to model, points a step apart teach more than a stencil does. */
const isPlain = ({ spec }: AdaptiveState): boolean =>
  !spec.residuals && spec.constraints.length === 0;

/** The search that suits the problem. In every third turn the other has a go: it finds other basins. */
function localSearch(state: AdaptiveState, kind: Kind, plan: Plan, turn: number): Choice {
  const { best, spec, search } = state;
  const isUsual = prefersSlopes(state, best?.x ?? startOf(state)) && !isPlain(state);
  const isOther = best === null ? turn % 2 === 1 : turn % 3 === 2 && !spec.residuals;
  const slopes =
    isUsual !== isOther && !search.isRough ? followSlopes(state, kind, plan.origin) : null;
  return slopes ?? descend(kind, plan);
}

function visit(state: AdaptiveState, kind: Kind, points: number[][]): Choice {
  return { kind, search: 'visit', plan: { ...planAt(state, points[0], 1, []), points } };
}

/** From the start, or from the best that is known. The other search follows if there is room or need. */
function firstPass(state: AdaptiveState): Choice | null {
  const { search, best, nearMiss, archive } = state;
  const isNeeded =
    best === null ||
    search.passes.some(
      ({ kind, search }) => kind === 'first' && search === 'slopes' && !isPlain(state),
    );
  if (search.firsts > 1 || (search.firsts === 1 && !isNeeded)) return null;
  const isFirst = search.firsts++ === 0;
  const x = (isFirst && (best ?? nearMiss)?.x) || startOf(state);
  const slopes = prefersSlopes(state, x) === isFirst ? followSlopes(state, 'first', x) : null;
  const radius = isFirst && archive.added > 0 ? radiusAround(state, x) : FIRST_RADIUS;
  // There the slopes only find the scales, and a first step, for the descent.
  if (slopes && isPlain(state)) slopes.plan.steps = 1;
  return slopes ?? descend('first', planAt(state, x, radius));
}

function nextCheck(state: AdaptiveState): Choice | null {
  const { search } = state;
  const x = search.checksLeft > 0 ? bestUnchecked(state, search.used) : null;
  search.checksLeft = x ? search.checksLeft - 1 : 0;
  if (x) search.used = [...search.used.slice(-99), hashNumbers(x)];
  return x && visit(state, 'check', [x]);
}

function duePass(
  state: AdaptiveState,
  { kind, search, radius, frame, metric, from }: Due,
  x: number[],
): Choice | null {
  if (kind === 'refine') return followSlopes(state, kind, x);
  if (kind === 'stride') {
    const { plan } = visit(state, kind, [stride(state, from ?? x, x)]);
    return { kind, search: 'visit', plan: { ...plan, origin: from ?? x } };
  }
  if (kind === 'trend') {
    const bottom = from ?? bottomOfSurvey(state, x);
    const origin = bottom ?? randomPoint(state, searchBox(state, true));
    return localSearch(state, kind, planAt(state, origin, bottom ? TREND_RADIUS : FIRST_RADIUS), 0);
  }
  const plan: Plan = frame ? { origin: x, frame, radius, metric } : planAt(state, x, radius);
  const { tolerance } = state.options;
  // Twice as many digits.
  if (kind === 'finer')
    plan.tolerance = Math.min(tolerance, Math.max(1e-13, tolerance * tolerance));
  return search === 'descent' ? descend(kind, plan) : { kind, search, plan };
}

function far(state: AdaptiveState, turn: number): Choice {
  const { search } = state;
  const lone = loneSurveyed(state, search.used);
  const box = searchBox(state, turn % 2 === 0);
  const at = (x: Vector, radius: number): Choice =>
    localSearch(state, 'far', planAt(state, x, radius, undefined, widthsOf(state, box)), turn);
  if (lone === undefined) return at(randomPoint(state, box), FIRST_RADIUS);
  search.used = [...search.used.slice(-99), hashNumbers(lone.x)];
  return at(lone.x, FIRST_RADIUS / 2);
}

/** A large redrawn complex, which doubles over the run: in turn over the whole box, and round `x`. */
function wide(state: AdaptiveState, x: Vector, turn: number): Choice {
  const reach = 0.25 * Math.sqrt(orderedVariables(state).length);
  const plan =
    turn % 2 === 1
      ? planAt(state, x, state.search.hopLength || 0.1)
      : planAt(state, randomPoint(state, searchBox(state, true)), reach);
  return {
    kind: 'wide',
    search: 'redraw',
    plan: { ...plan, width: 1 << Math.min((turn >> 1) + 1, 5) },
  };
}

/** The kind of restart that is furthest behind its share of the trials. */
function nextRestart(state: AdaptiveState): Restart {
  const { spent, surveyed: drawn, passes } = state.search;
  const size = orderedVariables(state).length + 1;
  const surveysFindLittle = drawn > 0 && surveyed(state).length < Math.min(drawn / 5, 2 * size);
  const loads = {
    survey: spent.survey * (surveysFindLittle ? 14 : 1.4),
    hop: size > 1 ? spent.hop : Infinity,
    far: spent.far,
    slide: size > 2 ? spent.slide : Infinity,
    // A wide complex is slow to pay off, so it waits until the quick kinds have had their turn.
    wide: size > 1 ? spent.wide + 50 * size : Infinity,
  };
  for (const { kind, proposed } of passes)
    if (kind in loads) loads[kind as Restart] += proposed + 5 * size;
  return RESTARTS.reduce((a, b) => (loads[b] < loads[a] ? b : a));
}

function restart(state: AdaptiveState, x: Vector | null): Choice {
  const { search } = state;
  const kind = x === null ? 'far' : nextRestart(state);
  const turn = search.turns[kind];
  search.turns = { ...search.turns, [kind]: turn + 1 };
  if (kind === 'far' || x === null) return far(state, turn);
  if (kind === 'hop') return localSearch(state, kind, hop(state, x, search.hopLength || 0.1), turn);
  if (kind === 'slide') return descend(kind, slide(state, x, turn));
  if (kind === 'wide') return wide(state, x, turn);
  const points = surveyPoints(state, searchBox(state, turn % 2 === 0));
  search.surveyed += points.length;
  return visit(state, kind, points);
}

/** A good start is the best hint there is, and another path from it often ends in another basin. */
function retry(state: AdaptiveState): Choice | null {
  const { search } = state;
  const x = startOf(state);
  if (search.firsts > 2 || search.passes.length > 0 || !prefersSlopes(state, x)) return null;
  search.firsts = 3;
  const choice = followSlopes(state, 'far', x);
  if (choice && !isPlain(state)) choice.plan.radius /= 10;
  return choice;
}

function nextNeighbour(state: AdaptiveState, x: Vector): Choice | null {
  const { search } = state;
  const moves = neighbourMoves(state, x);
  const isJoint = search.neighboursTried >= moves.length;
  // The second sweep costs more, so it takes turns with the other kinds.
  const hasTurn =
    moves.length > 2 && search.neighboursTried < 2 * moves.length && search.begun % 2 === 0;
  if (isJoint && !hasTurn) return null;
  // Starting each sweep at another place keeps the first variables from being favoured.
  const move = moves[(search.neighboursTried++ + search.gainedAt.restart) % moves.length];
  return descend('neighbour', neighbour(state, x, move, isJoint));
}

function nextListed(state: AdaptiveState): Choice | null {
  const { search } = state;
  const size = listableSize(state);
  if (search.idlePasses <= 2 || size === Infinity) return null;
  const untried = nextUntried(state, search.cursor);
  search.cursor = untried ? untried.place + 1 : size;
  return untried && visit(state, 'list', [untried.x]);
}

/** The next pass to begin. */
export function choosePass(state: AdaptiveState): Choice {
  const { search, best } = state;
  const opening = nextCheck(state) ?? firstPass(state);
  if (opening !== null) return opening;
  for (const next of search.due) {
    if (best === null || next.after > state.restart) continue;
    search.due = search.due.filter((other) => other !== next);
    const choice = duePass(state, next, best.x);
    if (choice !== null) return choice;
  }
  return (
    retry(state) ??
    nextListed(state) ??
    (best && nextNeighbour(state, best.x)) ??
    restart(state, best && best.x)
  );
}
