// With several objectives, the campaign aims short passes of the same searches along the front.
import { uniform, uniforms } from '../../../../numerics/random';
import { indexOfLeast, unitVector, type Vector } from '../../../../numerics/vector';
import { clamp } from '../../../../problem/domain';
import { partsOf } from '../../archive/front';
import { valueFor, type Goal } from '../../local/probe';
import { hop } from '../../origins/jumps';
import { neighbour, neighbourMoves } from '../../origins/lattice';
import { FIRST_RADIUS, planAt, type Plan } from '../../origins/plan';
import { distanceBetween, orderedVariables, randomPoint, searchBox, unitsOf } from '../../origins/ranges';
import { chartOf, goalBeyond, goalOfShares, halfway, prominence, widestGap, type Chart } from '../../origins/trade-offs';
import { descend, type Choice } from './choice';
import { AIMS, type AdaptiveState, type Aiming } from '../state';

/** How many steps a pass of each kind may take. */
const END_STEPS = 6;
const PUSH_STEPS = 3;
const ROAM_STEPS = 5;
const PUSH_RADIUS = 0.1;
/** How far beyond the front a pass aims, in ranges. */
const BEYOND = 0.2;
/** What each kind's points count for, when the kinds take turns. */
const FILL = 1;
const PUSH = 1;
const ROAM = 1.5;

const drawFrom = <Item>(state: AdaptiveState, items: readonly Item[]): Item => items[Math.floor(uniform(state) * items.length)];

function bestFor(state: AdaptiveState, { members }: Chart, goal: Goal): number[] {
  return members[indexOfLeast(members.map((member) => valueFor(goal, partsOf(member))))].x;
}

function toEnd(state: AdaptiveState, chart: Chart, k: number): Choice {
  const goal = goalOfShares(chart, unitVector(chart.ranges.length, k));
  return descend('end', { ...planAt(state, bestFor(state, chart, goal), FIRST_RADIUS), goal, steps: END_STEPS });
}

/** First the design halfway across the widest gap; if that did not fill it, passes from either side. */
function fill(state: AdaptiveState, chart: Chart): Choice | null {
  const { search } = state;
  const gap = widestGap(state, chart, search.used);
  if (gap === null) return null;
  const { ends, middle, key, tries } = gap;
  search.used = [...search.used.slice(-199), key];
  const radius = clamp(distanceBetween(state, ends[0].x, ends[1].x, unitsOf(state)) / 2, 0.01, FIRST_RADIUS);
  const reach = Math.max(...middle.map((part, k) => Math.abs(part - partsOf(ends[0])[k]) / chart.ranges[k]));
  const goal = goalBeyond(chart, middle, middle.map(() => Math.min(BEYOND, reach)));
  const x = tries % 3 === 0 ? halfway(state, ends[0].x, ends[1].x) : ends[(tries % 3) - 1].x;
  return descend('fill', { ...planAt(state, x, radius), goal, steps: tries === 0 ? 0 : PUSH_STEPS });
}

/** From the member that lies furthest from where earlier pushes ended, straight outward. */
function push(state: AdaptiveState, chart: Chart): Choice {
  const { members, places, ideal, ranges } = chart;
  const pushed = state.search.pushed.map((parts) => parts.map((part, k) => (part - ideal[k]) / ranges[k]));
  const nearness = places.map((place) => -Math.min(...pushed.map((other) => Math.max(...other.map((share, k) => Math.abs(share - place[k]))))));
  const index = indexOfLeast(nearness);
  const member = members[index];
  state.search.pushed = [...state.search.pushed.slice(-PUSHED), partsOf(member).slice()];
  // At an end of the front, the push leans toward the objective that is best there.
  const goal = goalBeyond(chart, partsOf(member), places[index].map((share) => BEYOND * (1 - LEANS * share)));
  return descend('push', { ...planAt(state, member.x, PUSH_RADIUS), goal, steps: PUSH_STEPS });
}
const PUSHED = 20;
const LEANS = 0.7;

function roamFrom(state: AdaptiveState, x: Vector, turn: number): Plan {
  const moves = neighbourMoves(state, x);
  if (moves.length > 0 && turn % 2 === 1) return neighbour(state, x, drawFrom(state, moves), false);
  if (orderedVariables(state).length === 0 || turn % 6 === 4) return planAt(state, randomPoint(state, searchBox(state, turn % 12 === 4)), FIRST_RADIUS);
  return turn % 3 === 2 ? hop(state, x, HOP) : planAt(state, x, FIRST_RADIUS);
}
const HOP = 0.5;

/** A random weighting of some of the objectives, which finds corners and parts that lie apart. */
function roam(state: AdaptiveState, chart: Chart, turn: number): Choice {
  const count = chart.ranges.length;
  const favoured = turn % count;
  const shares = uniforms(state, count).map((draw, k) => (k === favoured ? 1 : Math.max(0, 2 * draw - 1) * (count > 2 ? 2 : MIX)));
  const goal = goalOfShares(chart, shares);
  return descend('roam', { ...roamFrom(state, bestFor(state, chart, goal), Math.floor(turn / count)), goal, steps: ROAM_STEPS });
}
const MIX = 0.5;

export function aimAtFront(state: AdaptiveState): Choice {
  const { search } = state;
  const chart = chartOf(state);
  const turnOf = (kind: Aiming | 'end'): number => {
    search.turns = { ...search.turns, [kind]: search.turns[kind] + 1 };
    return search.turns[kind] - 1;
  };
  if (search.turns.end < chart.ranges.length) return toEnd(state, chart, turnOf('end'));
  const size = orderedVariables(state).length + 1;
  const weights = { fill: FILL, push: PUSH, roam: ROAM };
  const loadOf = (kind: Aiming): number =>
    weights[kind] * search.passes.reduce((load, pass) => load + (pass.kind !== kind ? 0 : pass.brief.steps ? size : 1), search.spent[kind]);
  const kind = AIMS.reduce((a, b) => (loadOf(b) < loadOf(a) ? b : a));
  const choice = kind === 'fill' ? fill(state, chart) : kind === 'push' ? push(state, chart) : null;
  if (kind === 'fill' && choice === null) search.spent = { ...search.spent, fill: search.spent.fill + size };
  return choice ?? roam(state, chart, turnOf('roam'));
}

/** A front of about a hundred evenly spread points has gaps of this size, for 2, 3 or more objectives. */
const GROWTH = [0.005, 0.04, 0.1];

/** Whether a member stands out from the front as it was when it last grew. If so, that is now. */
export function hasFrontGrown(state: AdaptiveState): boolean {
  const { search } = state;
  if (state.archive.front.members.length === 0) return false;
  const { members, places, ideal, ranges } = chartOf(state);
  const earlier = search.grownFront.map((parts) => parts.map((part, k) => (part - ideal[k]) / ranges[k]));
  const least = GROWTH[Math.min(ranges.length - 2, GROWTH.length - 1)];
  if (places.every((place) => prominence(earlier, place) <= least)) return false;
  search.grownFront = members.map((member) => partsOf(member).slice());
  return true;
}
