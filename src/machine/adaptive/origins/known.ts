// Where to go on from, when the archive holds points before any pass has run.
import { hashNumbers } from '../../../numerics/hash';
import { clamp } from '../../../problem/variables/domain';
import { lengthOf, shapeAround } from '../../../numerics/algebra/shape';
import { norm, squareBetween, type Vector } from '../../../numerics/algebra/vector';
import { offsetOf } from '../local/frame';
import type { Machine } from '../../state';
import { compareOutcomes, entriesOf, entryAt, type Entry } from '../archive/archive';
import { frontWith } from '../archive/front';
import { RADIUS } from '../constants';
import { planAt } from './plan';
import type { Plan } from '../searches/search';
import { distanceBetween, hasLooseRange, orderedVariables, unitsOf } from './ranges';

/** The most promising point from elsewhere that is yet to be checked, if it could be the best. */
export function bestUnchecked(state: Machine, used: readonly number[]): number[] | null {
  const { archive, best, spec } = state;
  const couldWin = (entry: Entry): boolean =>
    spec.objectives
      ? frontWith(state, archive.front, { ...entry, verdict: 'feasible' }) !== archive.front
      : entry.f !== null && entry.f < (best?.f ?? Infinity);
  const open = entriesOf(archive).filter(
    (entry) => entry.verdict === 'unchecked' && couldWin(entry),
  );
  const seen = new Set(used);
  for (const { x } of open.sort(compareOutcomes)) {
    const key = hashNumbers(x);
    if (seen.has(key)) continue;
    seen.add(key);
    const entry = entryAt(archive, x) as Entry;
    if (entry.verdict === 'unchecked' && couldWin(entry)) return x;
  }
  return null;
}

/** Points nearer than this, in units, are as one. */
const HUDDLE = 1e-5;

/**
 * A plan whose reach has the size and shape of the best known points round `x`. If a search chose
 * them, they lie along the valley. Null if there are too few.
 */
export function planAmongKnown(state: Machine, x: Vector): Plan | null {
  const plan = planAt(state, x, radiusAround(state, x));
  const size = plan.frame.axes.length;
  const offsets: number[][] = [];
  for (const entry of entriesOf(state.archive).sort(compareOutcomes)) {
    if (offsets.length >= 2 * size + 2 || entry.f === null) break;
    const offset = offsetOf(plan.frame, entry.x, x);
    const isApart = offsets.every((other) => squareBetween(offset, other) > HUDDLE * HUDDLE);
    if (isApart && norm(offset) > HUDDLE) offsets.push(offset);
  }
  if (offsets.length <= size) return null;
  // Stepped axes must keep the reach that their gaps need. Points along a limit show its shape and
  // no valley's, so there tight ranges are the better guide.
  const hasGuide = state.spec.constraints.length > 0 && !hasLooseRange(state, x);
  const shape = plan.frame.stepped.length > 0 || hasGuide ? null : shapeAround(offsets);
  if (shape === null) return plan;
  const typical = offsets.map((offset) => lengthOf(shape, offset)).sort((a, b) => a - b)[size >> 1];
  return { ...plan, metric: shape.metric, radius: clamp(1.3 * typical, HUDDLE, RADIUS.first) };
}

/** The scale on which the archive shows the function round `x`. */
export function radiusAround(state: Machine, x: Vector): number {
  const units = unitsOf(state);
  const distances = entriesOf(state.archive)
    .flatMap((entry) => (entry.f === null ? [] : [distanceBetween(state, entry.x, x, units)]))
    .filter((distance) => distance > HUDDLE)
    .sort((a, b) => a - b);
  return clamp(distances[orderedVariables(state).length] ?? RADIUS.first, 1e-3, RADIUS.first);
}
