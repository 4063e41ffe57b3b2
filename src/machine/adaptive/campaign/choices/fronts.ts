// With several objectives, the campaign aims short passes of the same searches at the front's gaps.
import { uniform, uniforms } from '../../../../numerics/random';
import { indexOfLeast, type Vector } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { isNoWorse, partsOf } from '../../archive/front';
import { valueFor, type Goal } from '../../local/probe';
import { hop } from '../../origins/jumps';
import { neighbour, neighbourMoves } from '../../origins/lattice';
import { FIRST_RADIUS, planAt } from '../../origins/plan';
import type { Plan } from '../../searches/search';
import {
  distanceBetween,
  freeVariables,
  orderedVariables,
  randomPoint,
  searchBox,
  unitsOf,
} from '../../origins/ranges';
import {
  chartOf,
  goalBeyond,
  goalOfShares,
  halfway,
  widestGap,
  type Chart,
} from '../../origins/trade-offs';
import { promisingDesigns } from '../../origins/promising';
import { surveyPoints } from '../../origins/survey';
import { descend, visit, type Choice } from './choice';
import { AIMS, type AdaptiveState, type Aiming } from '../state';

/** How many steps a pass may take, how far it looks, and how far beyond the front it aims, in ranges. */
const STEPS = 3;
const PUSH_RADIUS = 0.2;
const BEYOND = 0.4;
/** How many of the latest pushes the next one keeps away from. */
const REMEMBERED = 20;
const HOP = 0.5;
/** After this many points for each variable, each objective gets a pass of its own. */
const ENDS = 10;
/** A survey of this many points for each variable comes first. */
const SURVEY = 1.5;
/** Guesses are made two at a time. For this many for each variable, ten are made for each other point. */
const GUESSES = 2;
const EARLY = 100;
const FAVOUR = 10;

const drawFrom = <Item>(state: AdaptiveState, items: readonly Item[]): Item =>
  items[Math.floor(uniform(state) * items.length)];

function bestFor(state: AdaptiveState, { members }: Chart, goal: Goal): number[] {
  return members[indexOfLeast(members.map((member) => valueFor(goal, partsOf(member))))].x;
}

/** First the design halfway across the widest gap; if that did not fill it, passes from either side. */
function fill(state: AdaptiveState, chart: Chart): Choice | null {
  const { search } = state;
  const gap = widestGap(state, chart, search.used);
  if (gap === null) return null;
  const { ends, middle, key, tries } = gap;
  search.used = [...search.used.slice(-199), key];
  const radius = clamp(
    distanceBetween(state, ends[0].x, ends[1].x, unitsOf(state)) / 2,
    0.01,
    FIRST_RADIUS,
  );
  const reach = Math.max(
    ...middle.map((part, k) => Math.abs(part - partsOf(ends[0])[k]) / chart.ranges[k]),
  );
  const goal = goalBeyond(
    chart,
    middle,
    middle.map(() => Math.min(BEYOND, reach)),
  );
  const x = tries % 3 === 0 ? halfway(state, ends[0].x, ends[1].x) : ends[(tries % 3) - 1].x;
  return descend('fill', { ...planAt(state, x, radius), goal, steps: tries === 0 ? 0 : STEPS });
}

/** From the member that lies furthest from where earlier pushes ended, straight outward. */
function push(state: AdaptiveState, chart: Chart): Choice {
  const { members, places, ideal, ranges } = chart;
  const pushed = state.search.pushed.map((parts) =>
    parts.map((part, k) => (part - ideal[k]) / ranges[k]),
  );
  const nearness = places.map(
    (place) =>
      -Math.min(
        ...pushed.map((other) => Math.max(...other.map((share, k) => Math.abs(share - place[k])))),
      ),
  );
  const member = members[indexOfLeast(nearness)];
  state.search.pushed = [...state.search.pushed.slice(-REMEMBERED), partsOf(member).slice()];
  const goal = goalBeyond(
    chart,
    partsOf(member),
    ranges.map(() => BEYOND),
  );
  return descend('push', { ...planAt(state, member.x, PUSH_RADIUS), goal, steps: STEPS });
}

function roamFrom(state: AdaptiveState, x: Vector, turn: number): Plan {
  const moves = neighbourMoves(state, x);
  if (moves.length > 0 && turn % 2 === 1) return neighbour(state, x, drawFrom(state, moves), false);
  if (orderedVariables(state).length === 0 || turn % 6 === 4)
    return planAt(state, randomPoint(state, searchBox(state, turn % 12 === 4)), FIRST_RADIUS);
  return turn % 3 === 2 ? hop(state, x, HOP) : planAt(state, x, FIRST_RADIUS);
}

/** A random weighting of some of the objectives, which finds corners and parts that lie apart. */
function roam(state: AdaptiveState, chart: Chart): Choice {
  const { search } = state;
  const turn = search.turns.roam;
  search.turns = { ...search.turns, roam: turn + 1 };
  const count = chart.ranges.length;
  const favoured = turn % count;
  const shares = uniforms(state, count).map((draw, k) =>
    k === favoured ? 1 : turn < count ? 0 : Math.max(0, 2 * draw - 1) * (count > 2 ? 2 : 0.5),
  );
  const goal = goalOfShares(chart, shares);
  return descend('roam', {
    ...roamFrom(state, bestFor(state, chart, goal), Math.floor(turn / count)),
    goal,
    steps: STEPS,
  });
}

function guess(state: AdaptiveState, chart: Chart): Choice | null {
  const room = state.options.batch - state.trials.length;
  const designs = promisingDesigns(state, chart, clamp(room, GUESSES, 8));
  return designs.length > 0 ? visit(state, 'guess', designs) : null;
}

/** The kind that is furthest behind its share. Guesses pay best while points are few, and are slow to make. */
function nextAim({ search }: AdaptiveState, size: number): Aiming {
  const loadOf = (kind: Aiming): number => {
    const spent = search.passes.reduce(
      (sum, pass) => sum + (pass.kind === kind ? size : 0),
      search.spent[kind],
    );
    if (kind !== 'guess') return size + spent;
    return Math.min(spent, EARLY * size) / FAVOUR + Math.max(0, spent - EARLY * size) * FAVOUR;
  };
  return AIMS.reduce((a, b) => (loadOf(b) < loadOf(a) ? b : a));
}

export function aimAtFront(state: AdaptiveState): Choice {
  const { search, archive } = state;
  const size = freeVariables(state).length + 1;
  if (search.surveyed === 0 && archive.added < 4 * size) {
    const points = surveyPoints(state, searchBox(state, true), Math.ceil(SURVEY * size));
    search.surveyed = points.length;
    return visit(state, 'survey', points);
  }
  const chart = chartOf(state);
  // Guesses see only as far as the front reaches, so its ends are sought early.
  const lacksEnds = search.turns.roam < chart.ranges.length && archive.added >= ENDS * size;
  const kind = lacksEnds ? 'roam' : nextAim(state, size);
  const choice = { guess, fill, push, roam }[kind](state, chart);
  if (choice !== null) return choice;
  search.spent = { ...search.spent, [kind]: search.spent[kind] + size };
  return (kind === 'guess' ? fill(state, chart) : null) ?? roam(state, chart);
}

/** A front of about a hundred evenly spread points has gaps of this size, for 2, 3 or more objectives. */
const GROWTH = [0.005, 0.04, 0.1];

/** Whether a member stands out from the front as it was when it last grew. If so, that is now. */
export function hasFrontGrown(state: AdaptiveState): boolean {
  const { search } = state;
  if (state.archive.front.members.length === 0) return false;
  const { members, places, ideal, ranges } = chartOf(state);
  const earlier = search.grownFront.map((parts) =>
    parts.map((part, k) => (part - ideal[k]) / ranges[k]),
  );
  const least = GROWTH[Math.min(ranges.length - 2, GROWTH.length - 1)];
  const isMatched = (place: Vector): boolean => {
    const eased = place.map((share) => share + least);
    return earlier.some((other) => isNoWorse(other, eased));
  };
  if (places.every(isMatched)) return false;
  search.grownFront = members.map((member) => partsOf(member).slice());
  return true;
}
