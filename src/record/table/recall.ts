// The points that a journal has and a state may need again. A state keeps only so many.
import {
  compareOutcomes,
  hasPlace,
  KNOWN,
  type Entry,
} from '../../machine/adaptive/archive/archive';
import { frontWith, type Front } from '../../machine/adaptive/archive/front';
import { enter, verdictOf } from '../../machine/changes/judge';
import { heldBy } from '../../machine/changes/refile';
import type { Machine } from '../../machine/state';
import type { Setting } from '../../machine/trial';
import { clamp } from '../../problem/variables/domain';
import { counts, goalIn, isPartlyMeasured, isRetired, type Row } from './row';

/** How many of the best points come back into a state that had let them go. */
const MOST_RECALLED = 100;

/** Null for a row that no longer counts, or whose category is gone. */
function entryOfRow(setting: Setting, row: Row): Entry | null {
  const { spec, box: outer } = setting;
  const { x, status, checkId, goalId, readings, error } = row;
  if (isRetired(spec, row) || !counts(row)) return null;
  const inside = (bounds: readonly number[]): number[] =>
    bounds.map((bound, i) => clamp(bound, outer.min[i], outer.max[i]));
  const box = row.box && { min: inside(row.box.min), max: inside(row.box.max) };
  const entry: Entry = {
    ...{ x, ids: [], number: row.id, verdict: 'unchecked', measures: [], f: null, parts: null },
    // Older journals do not say which bounds were those of a point that the run chose.
    box: box ?? (spec.movingBounds && status === 'feasible' ? outer : null),
    source: row.isKnown ? KNOWN : 'earlier',
  };
  if (readings.length > 0 && (status === 'infeasible' || !isPartlyMeasured(row)))
    enter(setting, entry, checkId, { constraints: [...readings] });
  if (goalId > 0) enter(setting, entry, goalId, error === null ? goalIn(spec, row) : { error });
  else if (error !== null) entry.ids = [checkId, 0];
  return { ...entry, verdict: verdictOf(setting, entry) };
}

/** The best points and the front, as they would be without the answers `ids`, and those answers' points. */
export async function worthRecalling(
  setting: Setting,
  rows: AsyncIterable<Row>,
  ids: ReadonlySet<number>,
): Promise<Entry[]> {
  const named: Entry[] = [];
  let best: Entry[] = [];
  let front: Front = { members: [], cells: null };
  const sift = (): Entry[] => best.sort(compareOutcomes).slice(0, MOST_RECALLED);
  for await (const row of rows) {
    const entry = entryOfRow(setting, row);
    if (entry === null) continue;
    if (row.ids.some((id) => ids.has(id))) named.push(entry);
    else if (entry.verdict !== 'failed' && hasPlace(setting, entry)) {
      front = frontWith(setting, front, entry);
      if (best.push(entry) > 4 * MOST_RECALLED) best = sift();
    }
  }
  const wanted = new Set([...sift(), ...(front.members as Entry[]), ...named]);
  return [...wanted].sort((a, b) => Number(a.number) - Number(b.number));
}

export function notHeldBy(state: Machine, entries: readonly Entry[]): Entry[] {
  const held = new Set(heldBy(state).flatMap(({ ids }) => ids));
  return entries.filter(({ ids }) => ids.some((id) => id > 0 && !held.has(id)));
}
