import { exponential } from '../../numerics/portable';
import { normals, permutation, uniform } from '../../numerics/random';
import { norm, type Vector } from '../../numerics/vector';
import { clamp, isStepped, neighbourOf } from '../../problem/domain';
import { remember } from './memory';
import {
  distanceBetween,
  FIRST_RADIUS,
  freeVariables,
  planPass,
  randomPoint,
  searchBox,
  unitsOf,
} from './passes';
import type { AdaptiveState, Pass, Vertex } from './search';

/** The share of hops that move only one or two variables. */
const SPARSE_HOPS = 0.4;

/** A pass from a point near the best: a hop's length away, in a random direction. */
export function hop(state: AdaptiveState, from: Vector): Pass {
  const axes = freeVariables(state);
  const box = searchBox(state);
  const units = unitsOf(state, from);
  const x = from.slice();
  const length = state.search.hopLength * exponential(uniform(state) - 0.5);
  const draws = normals(state, axes.length);
  if (uniform(state) < SPARSE_HOPS) {
    const kept = permutation(state, axes.length).slice(0, uniform(state) < 0.5 ? 1 : 2);
    draws.forEach((_, axis) => (draws[axis] *= kept.includes(axis) ? 1 : 0));
  }
  const size = norm(draws);
  axes.forEach((i, axis) => {
    const move = (length * draws[axis] * units[i]) / size;
    const isBlocked = x[i] + move < box.min[i] || x[i] + move > box.max[i];
    x[i] += isBlocked ? -move : move;
  });
  return planPass(state, 'hop', x, Math.min(FIRST_RADIUS, 0.4 * length));
}

/**
 * A pass along one variable, from a twentieth to half of its range off the best point. It costs a
 * few calls however many variables there are, and finds much where they interact little.
 */
export function slide(state: AdaptiveState, from: Vector): Pass {
  const axes = freeVariables(state);
  const turn = state.search.slides++;
  const i = axes[turn % axes.length];
  const { min, max } = searchBox(state);
  const reach = 0.05 * exponential(2.4 * uniform(state));
  const move = (Math.floor(turn / axes.length) % 2 === 0 ? reach : -reach) * (max[i] - min[i]);
  const isBlocked = from[i] + move < min[i] || from[i] + move > max[i];
  const x = from.with(i, from[i] + (isBlocked ? -move : move));
  return planPass(state, 'slide', x, 0.3 * reach, [i]);
}

/** A pass from the best surveyed point that no better one stands near, or from a random point. */
export function far(state: AdaptiveState): Pass {
  const { search, best } = state;
  const apart = 0.15 * Math.sqrt(freeVariables(state).length);
  const units = unitsOf(state);
  const ranked = search.survey.toSorted((a, b) => a.f - b.f);
  const standsAlone = (point: Vertex, rank: number): boolean =>
    [...ranked.slice(0, rank), ...(best ? [best] : [])].every(
      ({ x }) => distanceBetween(state, x, point.x, units) > apart,
    );
  const chosen = ranked
    .slice(0, Math.min(30, Math.ceil(ranked.length / 3)))
    .find((point, rank) => !point.used && standsAlone(point, rank));
  if (chosen === undefined) return planPass(state, 'far', randomPoint(state), FIRST_RADIUS);
  search.survey = search.survey.map((point) =>
    point === chosen ? { ...point, used: true } : point,
  );
  remember(state, { x: chosen.x, ...chosen.outcome });
  return planPass(state, 'far', chosen.x, FIRST_RADIUS / 2);
}

/** Each move of one integer or discrete variable to its next value. */
export function neighbourMoves(
  { spec }: AdaptiveState,
  from: Vector,
): { index: number; value: number }[] {
  return spec.variables.flatMap((variable, index) =>
    [-1, 1]
      .map((direction) => ({ index, value: neighbourOf(variable, from[index], direction) }))
      .filter(({ value }) => value !== from[index]),
  );
}

/**
 * A pass with one variable held at a neighbouring value. In the first sweep only continuous
 * variables make up for it; in later ones the other integer and discrete variables do too.
 */
export function neighbour(state: AdaptiveState, from: Vector): Pass {
  const { search, spec } = state;
  const moves = neighbourMoves(state, from);
  const isFirstSweep = search.neighboursTried < moves.length;
  // Starting each sweep at another place keeps the first variables from being favoured.
  const { index, value } =
    moves[(search.neighboursTried++ + search.gainedAt.restart) % moves.length];
  const { min, max } = searchBox(state);
  const radius = clamp(Math.abs(value - from[index]) / (max[index] - min[index]), 1e-4, 0.1);
  const axes = freeVariables(state).filter(
    (i) => i !== index && !(isFirstSweep && isStepped(spec.variables[i])),
  );
  return planPass(state, 'neighbour', from.with(index, value), radius, axes);
}

/** A pass that redraws a large complex: in turn over the whole box, and round the best point. */
export function wide(state: AdaptiveState, from: Vector): Pass {
  if (++state.search.wideDraws % 2 === 0)
    return planPass(state, 'wide', from.slice(), state.search.hopLength);
  return planPass(state, 'wide', randomPoint(state), 0.25 * Math.sqrt(freeVariables(state).length));
}
