// The passes that look for a better basin.
import { hashNumbers } from '../../../../numerics/hash';
import type { Vector } from '../../../../numerics/algebra/vector';
import { hop, slide } from '../../origins/jumps';
import { listableSize, neighbour, neighbourMoves, nextUntried } from '../../origins/lattice';
import { FIRST_RADIUS, planAt } from '../../origins/plan';
import { orderedVariables, randomPoint, searchBox, widthsOf } from '../../origins/ranges';
import { loneSurveyed, surveyBox, surveyed, surveyPoints } from '../../origins/survey';
import { RESTARTS, type AdaptiveState, type Restart } from '../state';
import { descend, localSearch, visit, type Choice } from './choice';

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

export function restart(state: AdaptiveState, x: Vector | null): Choice {
  const { search } = state;
  const kind = x === null ? 'far' : nextRestart(state);
  const turn = search.turns[kind];
  search.turns = { ...search.turns, [kind]: turn + 1 };
  if (kind === 'far' || x === null) return far(state, turn);
  if (kind === 'hop') return localSearch(state, kind, hop(state, x, search.hopLength || 0.1), turn);
  if (kind === 'slide') return descend(kind, slide(state, x, turn));
  if (kind === 'wide') return wide(state, x, turn);
  const points = surveyPoints(state, surveyBox(state, turn));
  search.surveyed += points.length;
  return visit(state, kind, points);
}

export function nextNeighbour(state: AdaptiveState, x: Vector): Choice | null {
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

export function nextListed(state: AdaptiveState): Choice | null {
  const { search } = state;
  const size = listableSize(state);
  if (search.idlePasses <= 2 || size === Infinity) return null;
  const untried = nextUntried(state, search.cursor);
  search.cursor = untried ? untried.place + 1 : size;
  return untried && visit(state, 'list', [untried.x]);
}
