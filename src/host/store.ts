import type { Machine } from '../machine/state';
import { EvopError } from '../problem/errors';
import { readCheckpoint, type Checkpoint } from '../record/checkpoint';
import { LineReader, readHeader } from '../record/journal-reader';
import { Rebuild } from '../record/rebuild';

/** Where one run is kept: a folder, or two tables of a database. */
export interface RunStore {
  /** Adds a line to the journal. The answer in it is not used until this has finished. */
  appendJournal(line: string): void | Promise<void>;
  /** The journal's whole lines in order, without the first `skip`. */
  readJournal(
    skip: number,
  ): Iterable<string> | AsyncIterable<string> | Promise<Iterable<string> | AsyncIterable<string>>;
  /** Replaces the checkpoint, all at once or not at all. */
  writeCheckpoint(text: string): void | Promise<void>;
  readCheckpoint(): string | null | Promise<string | null>;
}

export interface Restored {
  state: Machine;
  /** The number of lines in the journal. */
  lines: number;
  /** Whether the journal's lines lead to this very state. If not, it needs a checkpoint line. */
  isJournalled: boolean;
  /** Whether other moves made the run, so that this release's may ask for points it has seen. */
  isTakenOver: boolean;
  /** What was found wrong, and worked round. */
  notes: string[];
}

type ReadableStore = Pick<RunStore, 'readJournal' | 'readCheckpoint'>;

/** Follows the journal from the checkpoint, or from its header. Null if it does not reach that far. */
async function follow(
  store: ReadableStore,
  checkpoint: Checkpoint | null,
): Promise<Restored | null> {
  const first = checkpoint?.journalLines ?? 1;
  let open: { rebuild: Rebuild; reader: LineReader } | null = null;
  // The first line read is the header, or the last one that the checkpoint accounts for.
  for await (const text of await store.readJournal(first - 1)) {
    if (open !== null) {
      const line = open.reader.read(text);
      if (line !== null) open.rebuild.take(line, open.reader.number);
    } else if (checkpoint !== null) {
      open = {
        rebuild: new Rebuild(checkpoint),
        reader: new LineReader(checkpoint.state.spec, first),
      };
    } else {
      const header = readHeader(text);
      open = { rebuild: Rebuild.fromHeader(header), reader: new LineReader(header.spec) };
    }
  }
  return open && restoredFrom(open.rebuild, open.reader.number);
}

function restoredFrom(rebuild: Rebuild, lines: number): Restored {
  const isTakenOver = rebuild.isTallying;
  const notes = isTakenOver ? [`${rebuild.reason} It goes on from its best point.`] : [];
  return { state: rebuild.finish(), lines, isJournalled: !isTakenOver, isTakenOver, notes };
}

export async function allLines(store: ReadableStore): Promise<string[]> {
  const lines: string[] = [];
  for await (const line of await store.readJournal(0)) lines.push(line);
  return lines;
}

/** The stored run: its checkpoint plus the journal's tail, or whichever is whole. Null if it is empty. */
export async function restore(store: ReadableStore): Promise<Restored | null> {
  let checkpoint: Checkpoint;
  try {
    const text = await store.readCheckpoint();
    if (text === null || text === undefined) return await follow(store, null);
    checkpoint = readCheckpoint(text);
  } catch (error) {
    if (!(error instanceof EvopError) || error.field !== 'checkpoint' || error.code === 'newer')
      throw error;
    const rebuilt = await follow(store, null);
    if (rebuilt === null) throw error;
    return {
      ...rebuilt,
      notes: ['The checkpoint was damaged, so it is rebuilt from the journal.', ...rebuilt.notes],
    };
  }
  const followed = checkpoint.journalLines > 0 ? await follow(store, checkpoint) : null;
  if (followed !== null) return followed;
  const restored = restoredFrom(new Rebuild(checkpoint), (await allLines(store)).length);
  const note = 'The journal ends before the checkpoint, so the run goes on from the checkpoint.';
  return { ...restored, isJournalled: false, notes: [note, ...restored.notes] };
}
