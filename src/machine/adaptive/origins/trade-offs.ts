// Where a front has gaps, and the goals that aim a search at them.
import { uniform, uniforms } from '../../../numerics/random';
import { hashNumbers } from '../../../numerics/hash';
import { along, squareBetween, type Vector } from '../../../numerics/algebra/vector';
import { clamp } from '../../../problem/variables/domain';
import type { Machine } from '../../state';
import type { Outcome } from '../../trial';
import { entriesOf } from '../archive/archive';
import { extentOf, partsOf } from '../archive/front';
import { unwarp, warp } from '../local/frame';
import type { Goal } from '../local/probe';

/** The front with each objective from 0 at its best to 1 at its worst. */
export interface Chart {
  members: readonly Outcome[];
  places: number[][];
  ideal: number[];
  ranges: number[];
}

export function chartOf({ archive }: Machine): Chart {
  const { members } = archive.front;
  const { ideal, ranges: own } = extentOf(members.map(partsOf));
  // Until the front has any extent, all the points that were seen give the scale.
  const seen = own.includes(0)
    ? extentOf([...members, ...entriesOf(archive).filter(({ parts }) => parts)].map(partsOf)).ranges
    : own;
  const ranges = own.map((range, k) =>
    clamp(range || seen[k] || Math.abs(ideal[k]) || 1, 1e-300, 1e300),
  );
  const places = members.map((member) =>
    partsOf(member).map((part, k) => Math.min(1, (part - ideal[k]) / ranges[k])),
  );
  return { members, places, ideal, ranges };
}

/** How far a place stands out from the front: the most that every member would have to gain to match it. */
export function prominence(places: readonly Vector[], place: Vector): number {
  let least = Infinity;
  for (const other of places) {
    let lead = -Infinity;
    for (let k = 0; k < place.length && lead < least; k++)
      lead = Math.max(lead, other[k] - place[k]);
    least = Math.min(least, lead);
  }
  return least;
}

/** Two neighbours on the front, with no other member nearer to the place halfway between them. */
export interface Gap {
  ends: [Outcome, Outcome];
  middle: number[];
  key: number;
  /** How often a pass has aimed here already. */
  tries: number;
}

/** So many members, and so many of each one's neighbours, are looked at. */
const SAMPLED = 24;

function neighbourPairs(state: Machine, { places }: Chart): [number, number][] {
  const all = places.map((_, a) => a);
  const sampled =
    all.length <= SAMPLED
      ? all
      : uniforms(state, SAMPLED).map((draw) => Math.floor(draw * all.length));
  return sampled.flatMap((a) => {
    const squares = places.map((place) => squareBetween(place, places[a]));
    // The nearest member that is better in each objective lies across each gap, however wide.
    const across = places[a].map((own, k) =>
      all.reduce(
        (best, b) => (places[b][k] < own && !(squares[best] <= squares[b]) ? b : best),
        -1,
      ),
    );
    const drawn =
      places[a].length > 2 ? all.toSorted((b, c) => squares[b] - squares[c]).slice(1, 7) : [];
    return [...new Set([...across, ...drawn])].flatMap((b): [number, number][] =>
      b < 0 ? [] : [[Math.min(a, b), Math.max(a, b)]],
    );
  });
}

/** The gap whose filling would add most. One that passes have failed to fill counts for less. */
export function widestGap(state: Machine, chart: Chart, tried: readonly number[]): Gap | null {
  const { members, places, ideal, ranges } = chart;
  let [widest, greatest]: [Gap | null, number] = [null, 0];
  for (const [a, b] of neighbourPairs(state, chart)) {
    const place = along(places[a], places[b], 0.5);
    const square = squareBetween(place, places[a]);
    if (square <= greatest || places.some((other) => squareBetween(other, place) < 0.9 * square))
      continue;
    const middle = place.map((share, k) => ideal[k] + share * ranges[k]);
    // A gap is the same one while its ends move only a little.
    let cell = 1;
    while (cell * cell > square && cell > 1e-9) cell /= 2;
    const key = hashNumbers([cell, ...place.map((share) => Math.round(share / cell))]);
    const tries = tried.filter((each) => each === key).length;
    const worth =
      (Math.sqrt(square) * prominence(places, place)) / ((1 + tries) * (1 + tries) * (1 + tries));
    if (worth > greatest)
      [widest, greatest] = [{ ends: [members[a], members[b]], middle, key, tries }, worth];
  }
  return widest;
}

/** The design halfway between two. Neighbours on a front are often neighbours as designs too. */
export function halfway(state: Machine, a: Vector, b: Vector): number[] {
  return state.spec.variables.map((variable, i) => {
    if (a[i] === b[i]) return a[i];
    if (variable.type === 'categorical') return uniform(state) < 0.5 ? a[i] : b[i];
    return unwarp(variable, warp(variable, a[i]) / 2 + warp(variable, b[i]) / 2);
  });
}

/** Every objective counts a little, so that a pass ends where none can gain for free. */
const LEAST_WEIGHT = 0.003;

/** A weighted sum, which leads to the ends and bulges of the front. */
export function goalOfShares({ ranges }: Chart, shares: Vector): Goal {
  return {
    weights: shares.map((share, k) => Math.max(share, LEAST_WEIGHT) / ranges[k]),
    target: null,
  };
}

/** The shortfall from a place `beyond` the given values, which leads into hollows too. */
export function goalBeyond({ ranges }: Chart, parts: Vector, beyond: Vector): Goal {
  return {
    weights: ranges.map((range) => 1 / range),
    target: parts.map((part, k) => clamp(part - beyond[k] * ranges[k], -1e300, 1e300) + 0),
  };
}
