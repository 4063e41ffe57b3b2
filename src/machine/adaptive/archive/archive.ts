// Every observation of a run: where, what came back, and from whom. It keeps the latest ones, and
// the best of those before them. It knows no search.
import * as z from 'zod/mini';
import { hashNumbers } from '../../../numerics/hash';
import { sameVector, type Vector } from '../../../numerics/algebra/vector';
import { isStepped } from '../../../problem/variables/domain';
import { count, numbers } from '../../schemas';
import { excessOf, outcomeSchema, type Outcome, type Setting } from '../../trial';
import { frontSchema, frontWith } from './front';

export const KNOWN = 'known';

/** `source` is `KNOWN` for a point from elsewhere, or else the kind of pass that asked. */
export const entrySchema = z.extend(outcomeSchema, { source: z.string() });
export type Entry = z.infer<typeof entrySchema>;

/** `keys` are hashes of the entries' points, which engines search fast. */
const blockSchema = z.object({ keys: numbers, entries: z.array(entrySchema) });
type Block = z.infer<typeof blockSchema>;

export const archiveSchema = z.object({
  /** Oldest first. The first block holds the best of what has aged out, and the last is filling. */
  blocks: z.array(blockSchema).check(z.minLength(2)),
  /** How many entries were ever added. */
  added: count,
  front: frontSchema,
});
export type Archive = z.infer<typeof archiveSchema>;

/** Adding copies only the last block. */
const BLOCK = 32;
const MOST_ENTRIES = 2000;
const MOST_NUMBERS = 150_000;
/** With no continuous variable every point can come up again, so far more are kept. */
export const DISCRETE_POINTS = 50_000;

export function emptyArchive(): Archive {
  const empty = (): Block => ({ keys: [], entries: [] });
  return { blocks: [empty(), empty()], added: 0, front: { members: [], cells: null } };
}

export function isAllDiscrete({ spec, box }: Setting): boolean {
  return spec.variables.every((variable, i) => isStepped(variable) || box.min[i] === box.max[i]);
}

/** How many of the latest entries are kept, where each is as large as this one. */
function capacityFor(setting: Setting, { x, measures, parts, box }: Entry): number {
  const size = x.length * (box ? 3 : 1) + 3 * measures.length + (parts?.length ?? 0);
  if (isAllDiscrete(setting)) return Math.min(DISCRETE_POINTS, (100 * MOST_NUMBERS) / size);
  return Math.min(MOST_ENTRIES, Math.max(2 * BLOCK, MOST_NUMBERS / size));
}

/** Feasible values first, then values yet to be checked, then the nearest misses. */
function standing({ verdict, f, measures }: Outcome): [number, number] {
  if (f !== null && (verdict === 'feasible' || verdict === 'unchecked'))
    return [verdict === 'feasible' ? 0 : 1, f];
  if (verdict !== 'infeasible') return [3, 0];
  return [2, measures.reduce((total, measured) => total + excessOf(measured), 0)];
}

/** Negative if `a` is more worth keeping, or starting from, than `b`. */
export function compareOutcomes(a: Outcome, b: Outcome): number {
  const [one, other] = [standing(a), standing(b)];
  return one[0] - other[0] || (one[1] < other[1] ? -1 : one[1] > other[1] ? 1 : 0);
}

/** The best `most` of both blocks. `best` is in order already. */
function mergeBest(best: Block, aged: Block, most: number): Block {
  const [keys, entries] = [best.keys.slice(), best.entries.slice()];
  aged.entries.forEach((entry, index) => {
    if (entries.length >= most && compareOutcomes(entry, entries[most - 1]) >= 0) return;
    let [low, high] = [0, entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareOutcomes(entry, entries[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    keys.splice(low, 0, aged.keys[index]);
    entries.splice(low, 0, entry);
  });
  return { keys: keys.slice(0, most), entries: entries.slice(0, most) };
}

/** 30 bits, which engines keep as small integers. */
const keyOf = (x: Vector): number => (hashNumbers(x) % 0x40000000) | 0;

export function withEntry(setting: Setting, archive: Archive, entry: Entry): Archive {
  const blocks = archive.blocks.slice();
  const last = blocks[blocks.length - 1];
  const key = keyOf(entry.x);
  if (last.keys.length < BLOCK) {
    blocks[blocks.length - 1] = {
      keys: last.keys.concat(key),
      entries: last.entries.concat([entry]),
    };
  } else {
    blocks.push({ keys: [key], entries: [entry] });
    const capacity = capacityFor(setting, entry);
    while ((blocks.length - 3) * BLOCK >= capacity) {
      // A fit's errors are read from the difference stencil at its best point.
      const stencils = setting.spec.residuals ? 2 * (entry.x.length + 1) : 0;
      const most = Math.max(stencils, Math.ceil(Math.min(capacity, MOST_ENTRIES) / 4));
      blocks.splice(0, 2, mergeBest(blocks[0], blocks[1], most));
    }
  }
  return { blocks, added: archive.added + 1, front: frontWith(setting, archive.front, entry) };
}

/** Points that a log scale cannot place are left out, as no model could use them. */
export function withEntries(
  setting: Setting,
  archive: Archive,
  entries: readonly Entry[],
): Archive {
  return entries.reduce(
    (grown, entry) => (hasPlace(setting, entry) ? withEntry(setting, grown, entry) : grown),
    archive,
  );
}

export function hasPlace({ spec }: Setting, { x }: Outcome): boolean {
  return spec.variables.every(
    (variable, i) => variable.type === 'categorical' || variable.scale !== 'log' || x[i] > 0,
  );
}

export function entryOf(
  { x, ids, number = 0, verdict, box, measures, f, parts }: Outcome,
  source: string,
): Entry {
  return { x, ids, number, verdict, box, measures, f, parts, source };
}

/** Oldest first. */
export function entriesOf({ blocks }: Archive): Entry[] {
  return ([] as Entry[]).concat(...blocks.map(({ entries }) => entries));
}

/**
 * Of two entries at one point, the one that speaks for it. That is the later, unless it is from
 * elsewhere and would hide a value: by having none, or a worse one than is yet to be checked.
 */
export function prevailing(earlier: Entry | undefined, later: Entry): Entry {
  if (!earlier || earlier.f === null || later.source !== KNOWN || later.verdict === 'infeasible')
    return later;
  if (earlier.verdict === 'unchecked') return earlier.f < (later.f ?? Infinity) ? earlier : later;
  return earlier.verdict === 'feasible' && later.f === null ? earlier : later;
}

/** The entry that speaks for exactly this point. */
export function entryAt({ blocks }: Archive, x: Vector): Entry | undefined {
  const key = keyOf(x);
  const found: Entry[] = [];
  for (let b = blocks.length - 1; b >= 0; b--) {
    const { keys, entries } = blocks[b];
    if (!keys.includes(key)) continue;
    for (let i = keys.length - 1; i >= 0; i--) {
      if (keys[i] !== key || !sameVector(entries[i].x, x)) continue;
      if (entries[i].source !== KNOWN) return found.reduceRight(prevailing, entries[i]);
      found.push(entries[i]);
    }
  }
  return found.reduceRight<Entry | undefined>(prevailing, undefined);
}

/** Whether nothing is left to ask at the point. */
export function isFinal({ verdict, f }: Outcome): boolean {
  return verdict === 'feasible' ? f !== null : verdict !== 'unchecked';
}
