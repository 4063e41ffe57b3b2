// With several objectives, the campaign aims short passes of the same searches at the front's gaps.
import { uniform, uniforms } from '../../../../numerics/random';
import { indexOfLeast, type Vector } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { isNoWorse, partsOf } from '../../archive/front';
import { valueFor, type Goal } from '../../local/probe';
import { hop } from '../../origins/jumps';
import { neighbour, neighbourMoves } from '../../origins/lattice';
import { planAt, planSample } from '../../origins/plan';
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
import { RADIUS } from '../../constants';
import type { AdaptiveState } from '../state';
import { markUsed } from './openings';
import { loadOf } from './restarts';

/** How many steps a pass may take, how far beyond the front it aims, and how far it hops, in ranges. */
const STEPS = 3;
const BEYOND = 0.4;
const HOP = 0.5;
/** After this many points for each variable, each objective gets a pass of its own. */
const ENDS = 10;
/** Guesses are made two at a time. For this many for each variable, they get most of the trials. */
const GUESSES = 2;
const EARLY = 100;
const FAVOUR = 4;

const drawFrom = <Item>(state: AdaptiveState, items: readonly Item[]): Item =>
  items[Math.floor(uniform(state) * items.length)];

function bestFor(state: AdaptiveState, { members }: Chart, goal: Goal): number[] {
  return members[indexOfLeast(members.map((member) => valueFor(goal, partsOf(member))))].x;
}

/** First the design halfway across the widest gap; if that did not fill it, passes from either side. */
function fill(state: AdaptiveState, chart: Chart): Plan | null {
  const gap = widestGap(state, chart, state.search.used);
  if (gap === null) return null;
  const { ends, middle, key, tries } = gap;
  markUsed(state, key);
  const radius = clamp(
    distanceBetween(state, ends[0].x, ends[1].x, unitsOf(state)) / 2,
    0.01,
    RADIUS.first,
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
  return { ...planAt(state, x, radius), goal, steps: tries === 0 ? 0 : STEPS };
}

function roamFrom(state: AdaptiveState, x: Vector, turn: number): Plan {
  const moves = neighbourMoves(state, x);
  const moved =
    moves.length > 0 && turn % 2 === 1 && neighbour(state, x, drawFrom(state, moves), false);
  if (moved) return moved;
  if (orderedVariables(state).length === 0 || turn % 6 === 4)
    return planAt(state, randomPoint(state, searchBox(state, turn % 12 === 4)), RADIUS.first);
  return turn % 3 === 2 ? hop(state, x, HOP) : planAt(state, x, RADIUS.first);
}

/** A random weighting of some of the objectives, which finds corners and parts that lie apart. */
function roam(state: AdaptiveState, chart: Chart, turn: number): Plan {
  const count = chart.ranges.length;
  const favoured = turn % count;
  const shares = uniforms(state, count).map((draw, k) =>
    k === favoured ? 1 : turn < count ? 0 : Math.max(0, 2 * draw - 1) * (count > 2 ? 2 : 0.5),
  );
  const goal = goalOfShares(chart, shares);
  const from = bestFor(state, chart, goal);
  return { ...roamFrom(state, from, Math.floor(turn / count)), goal, steps: STEPS };
}

export const hasFront = ({ archive }: AdaptiveState): boolean => archive.front.members.length > 0;

const sizeOf = (state: AdaptiveState): number => freeVariables(state).length + 1;

/** A small survey comes first, unless many points are known. */
export function isAimDue(state: AdaptiveState): boolean {
  const { search, archive } = state;
  return hasFront(state) && (search.turns.survey > 0 || archive.added >= 4 * sizeOf(state));
}

/** Guesses pay best while points are few, and are slow to make. */
export function isGuessDue(state: AdaptiveState): boolean {
  if (!isAimDue(state)) return false;
  const { search, archive, spec } = state;
  const size = sizeOf(state);
  // They see only as far as the front reaches, so its ends are sought early.
  if (search.turns.aim < (spec.objectives?.length ?? 0) && archive.added >= ENDS * size)
    return false;
  const guessed = loadOf(state, 'guess', size);
  const load = Math.min(guessed, EARLY * size) / FAVOUR + Math.max(0, guessed - EARLY * size) * 30;
  return load <= 3 * size + loadOf(state, 'aim', size);
}

export function guessAtFront(state: AdaptiveState): Plan | null {
  const { search, options, trials } = state;
  const count = clamp(options.batch - trials.length, GUESSES, 8);
  const designs = promisingDesigns(state, chartOf(state), count);
  if (designs.length > 0) return planSample(state, designs);
  search.spent = { ...search.spent, guess: search.spent.guess + sizeOf(state) };
  return null;
}

/** First at each objective's end, and then in turn at the widest gap and at a random weighting. */
export function aimAtFront(state: AdaptiveState): Plan {
  const chart = chartOf(state);
  const { length } = chart.ranges;
  const turn = state.search.turns.aim;
  if (turn < length) return roam(state, chart, turn);
  const later = turn - length + 1;
  if (later % 2 === 0) return roam(state, chart, length - 1 + later / 2);
  return fill(state, chart) ?? roam(state, chart, turn);
}

/** A front of about a hundred evenly spread points has gaps of this size, for 2, 3 or more objectives. */
const GROWTH = [0.005, 0.04, 0.1];

/** Whether a member stands out, by more than `noise`, from the front as it was when it last grew. If so, that is now. */
export function hasGrownTo(
  state: AdaptiveState,
  front: readonly Vector[],
  noise: Vector = [],
): boolean {
  if (!hasFront(state)) return false;
  const [{ search }, { ranges }] = [state, chartOf(state)];
  const share = GROWTH[Math.min(ranges.length - 2, GROWTH.length - 1)];
  const least = ranges.map((range, k) => Math.max(share * range, noise[k] ?? 0));
  const isMatched = (parts: Vector): boolean => {
    const eased = parts.map((part, k) => part + least[k]);
    return search.grownFront.some((other) => isNoWorse(other, eased));
  };
  if (front.every(isMatched)) return false;
  search.grownFront = front.map((parts) => parts.slice());
  return true;
}

/** A front of noisy readings grows by luck, so there the estimates are judged when the run takes stock. */
export const hasFrontGrown = (state: AdaptiveState): boolean =>
  !state.options.noise && hasGrownTo(state, state.archive.front.members.map(partsOf));
