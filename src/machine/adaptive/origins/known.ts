// Where to go on from, when the archive holds points before any pass has run.
import { hashNumbers } from '../../../numerics/hash';
import { clamp } from '../../../problem/domain';
import type { Vector } from '../../../numerics/vector';
import type { Machine } from '../../state';
import { compareOutcomes, entriesOf, entryAt, type Entry } from '../archive/archive';
import { FIRST_RADIUS } from './plan';
import { distanceBetween, orderedVariables, unitsOf } from './ranges';

/** The most promising point from elsewhere that is yet to be checked, if it could be the best. */
export function bestUnchecked(
  { archive, best }: Machine,
  used: readonly number[],
): number[] | null {
  const open = entriesOf(archive).filter(
    ({ verdict, f }) => verdict === 'unchecked' && f !== null && f < (best?.f ?? Infinity),
  );
  const isOpen = (entry: Entry): boolean =>
    entryAt(archive, entry.x) === entry && !used.includes(hashNumbers(entry.x));
  return open.sort(compareOutcomes).find(isOpen)?.x ?? null;
}

/** The scale on which the archive shows the function round `x`. */
export function radiusAround(state: Machine, x: Vector): number {
  const units = unitsOf(state);
  const distances = entriesOf(state.archive)
    .flatMap((entry) => (entry.f === null ? [] : [distanceBetween(state, entry.x, x, units)]))
    .filter((distance) => distance > 1e-5)
    .sort((a, b) => a - b);
  return clamp(distances[orderedVariables(state).length] ?? FIRST_RADIUS, 1e-3, FIRST_RADIUS);
}
