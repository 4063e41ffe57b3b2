import type { Machine } from '../../machine/state';
import { EvopError } from '../../problem/errors';
import { readCheckpoint, type Checkpoint, type JournalMark } from '../../record/checkpoint';
import { LineReader, readHeader } from '../../record/journal-reader';
import { Rebuild } from '../../record/rebuilding/rebuild';
import { eachLine } from '../../record/table/rows';
import { sumAfter } from '../../record/seal';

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

/** The mark is that of the whole journal. */
export interface Restored extends JournalMark {
  state: Machine;
  /** What shows that the journal was edited by hand. The state is then that of the edited lines. */
  edit: string | null;
  /** Whether the journal's lines lead to this very state. If not, it needs a checkpoint line. */
  isJournalled: boolean;
  /** Whether other moves made the run, so that this release's may ask for points it has seen. */
  isTakenOver: boolean;
  /** What was found wrong, and worked round. */
  notes: string[];
}

export type ReadableStore = Pick<RunStore, 'readJournal' | 'readCheckpoint'>;

export async function allLines(store: ReadableStore): Promise<string[]> {
  const lines: string[] = [];
  await eachLine(store, (line) => void lines.push(line));
  return lines;
}

/** Goes through the journal, until `take` returns false. Returns how far it came. */
async function walk(
  store: ReadableStore,
  take: (text: string, before: JournalMark) => boolean | void,
): Promise<JournalMark> {
  let mark = { lines: 0, sum: 0 };
  await eachLine(store, (text) => {
    if (take(text, mark) === false) return false;
    mark = { lines: mark.lines + 1, sum: sumAfter(mark.sum, text) };
    return true;
  });
  return mark;
}

function restoredFrom(rebuild: Rebuild, mark: JournalMark, note?: string): Restored {
  const { isTallying: isTakenOver, edit, reason } = rebuild;
  const found = edit ?? (isTakenOver ? `${reason} It goes on from what it has found.` : null);
  const notes = [note, found].filter((each) => typeof each === 'string');
  const isJournalled = !isTakenOver && edit === null;
  return { state: rebuild.finish(), ...mark, edit, isJournalled, isTakenOver, notes };
}

/** The checkpoint and the journal's tail. Null unless `vouches` for the lines before that. */
async function followTail(
  store: ReadableStore,
  checkpoint: Checkpoint,
  vouches: (sum: number) => boolean,
  note?: string,
): Promise<Restored | null> {
  const { journalLines, state } = checkpoint;
  const [rebuild, reader] = [new Rebuild(checkpoint), new LineReader(state.spec, journalLines)];
  const mark = await walk(store, (text, { lines, sum }) => {
    if (lines === journalLines && !vouches(sum)) return false;
    const line = lines < journalLines ? null : reader.read(text);
    if (line !== null) rebuild.take(line, reader.number);
    return true;
  });
  const fits = mark.lines > journalLines || (mark.lines === journalLines && vouches(mark.sum));
  return fits ? restoredFrom(rebuild, mark, note) : null;
}

/** Every line from the header on, and the checkpoint at its place. Null if there is no line. */
async function followWhole(
  store: ReadableStore,
  checkpoint?: Checkpoint,
  note?: string,
): Promise<Restored | null> {
  let open = null as { rebuild: Rebuild; reader: LineReader } | null;
  const mark = await walk(store, (text) => {
    if (open === null) {
      const header = readHeader(text);
      const isSuspect = checkpoint !== undefined && checkpoint.journalSum !== null;
      open = {
        rebuild: Rebuild.fromHeader(header, isSuspect),
        reader: new LineReader(header.spec),
      };
    } else {
      const line = open.reader.read(text);
      if (line !== null) open.rebuild.take(line, open.reader.number);
    }
    if (open.reader.number === checkpoint?.journalLines) open.rebuild.reach(checkpoint);
  });
  return open && restoredFrom(open.rebuild, mark, note);
}

async function fromCheckpoint(store: ReadableStore, read: () => Checkpoint): Promise<Restored> {
  const checkpoint = read();
  const { journalLines, journalSum } = checkpoint;
  const isVouchedFor = (sum: number): boolean => sum === journalSum;
  const quick =
    journalLines > 0 && journalSum !== null && (await followTail(store, checkpoint, isVouchedFor));
  if (quick) return quick;
  const mark = await walk(store, () => true);
  if (journalLines === 0 || mark.lines < journalLines) {
    const note = 'The journal ends before the checkpoint, so the run goes on from the checkpoint.';
    return { ...restoredFrom(new Rebuild(read()), mark, note), isJournalled: false };
  }
  try {
    return (await followWhole(store, read())) as Restored;
  } catch (error) {
    if (
      !(error instanceof EvopError) ||
      !error.field.startsWith('journal') ||
      error.code === 'newer'
    )
      throw error;
    const note = `${error.message} The run goes on from its checkpoint.`;
    return (await followTail(store, read(), () => true, note)) as Restored;
  }
}

/** The stored run: its checkpoint plus the journal's tail, or whichever is whole. Null if it is empty. */
export async function restore(store: ReadableStore): Promise<Restored | null> {
  try {
    const text = await store.readCheckpoint();
    if (text === null || text === undefined) return await followWhole(store);
    // Following a checkpoint changes it, so each try reads its own.
    return await fromCheckpoint(store, () => readCheckpoint(text));
  } catch (error) {
    if (!(error instanceof EvopError) || error.field !== 'checkpoint' || error.code === 'newer')
      throw error;
    const note = 'The checkpoint was damaged, so it is rebuilt from the journal.';
    const rebuilt = await followWhole(store, undefined, note);
    if (rebuilt === null) throw error;
    return rebuilt;
  }
}

/** A store that lasts as long as the process. It holds the journal's lines for which `keeps` is true. */
export function memoryStore(keeps: (line: string) => boolean = () => true): RunStore {
  const lines: string[] = [];
  return {
    appendJournal: (line) => void ((lines.length === 0 || keeps(line)) && lines.push(line)),
    readJournal: (skip) => (skip > 0 ? lines.slice(skip) : lines),
    writeCheckpoint: () => undefined,
    readCheckpoint: () => null,
  };
}

/** The store as it would be with further lines, which go into `added` and nowhere else. */
export function withLines(store: RunStore, added: string[]): RunStore {
  return {
    appendJournal: (line) => void added.push(line),
    async *readJournal(skip) {
      let index = 0;
      for await (const line of await store.readJournal(0)) if (index++ >= skip) yield line;
      yield* added.slice(Math.max(0, skip - index));
    },
    writeCheckpoint: () => undefined,
    readCheckpoint: () => store.readCheckpoint(),
  };
}
