// The studies that this browser holds. A line goes under its own number, so no tab can write over another's.
import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { EvopError, messageOf } from '../problem/errors';
import type { RunStore, Saved } from '../study';

export interface Listing {
  key: string;
  name: string;
  /** The lines of its journal, and how many of those are in a saved file. */
  lines: number;
  savedLines: number;
  changedAt: number;
}

export interface Shelf {
  /** Whether it outlasts the tab. */
  isKept: boolean;
  /** The latest first. */
  list(): Promise<Listing[]>;
  find(key: string): Promise<Listing | undefined>;
  /** Does nothing if the key is taken. */
  create(listing: Listing, saved: Saved): Promise<void>;
  /** Returns false, and writes nothing, unless the journal has exactly `at` lines. */
  append(key: string, at: number, line: string): Promise<boolean>;
  read(key: string): Promise<Saved>;
  writeCheckpoint(key: string, text: string): Promise<void>;
  markSaved(key: string, lines: number): Promise<void>;
  remove(key: string): Promise<void>;
}

interface Schema extends DBSchema {
  listings: { key: string; value: Listing };
  lines: { key: [string, number]; value: string };
  checkpoints: { key: string; value: string };
}

const ALL = ['listings', 'lines', 'checkpoints'] as const;
/** On the disk before the transaction counts as done. */
const DURABLE = { durability: 'strict' } as const;

const linesOf = (key: string): IDBKeyRange => IDBKeyRange.bound([key, 0], [key, Infinity]);
const latestFirst = (all: Listing[]): Listing[] => all.sort((a, b) => b.changedAt - a.changedAt);

function browserShelf(db: IDBPDatabase<Schema>): Shelf {
  return {
    isKept: true,
    list: async () => latestFirst(await db.getAll('listings')),
    find: (key) => db.get('listings', key),
    async create(listing, { lines, checkpoint }) {
      const change = db.transaction(ALL, 'readwrite', DURABLE);
      const { key } = listing;
      if (await change.objectStore('listings').get(key)) return;
      await Promise.all([
        change.objectStore('listings').add(listing),
        ...lines.map((line, at) => change.objectStore('lines').add(line, [key, at])),
        checkpoint !== null && change.objectStore('checkpoints').put(checkpoint, key),
        change.done,
      ]);
    },
    async append(key, at, line) {
      const change = db.transaction(ALL, 'readwrite', DURABLE);
      const listing = await change.objectStore('listings').get(key);
      if (listing?.lines !== at) return false;
      await Promise.all([
        change.objectStore('lines').add(line, [key, at]),
        change.objectStore('listings').put({ ...listing, lines: at + 1, changedAt: Date.now() }),
        change.done,
      ]);
      return true;
    },
    async read(key) {
      const look = db.transaction(ALL);
      const [lines, checkpoint = null] = await Promise.all([
        look.objectStore('lines').getAll(linesOf(key)),
        look.objectStore('checkpoints').get(key),
      ]);
      return { lines, checkpoint };
    },
    writeCheckpoint: async (key, text) => void (await db.put('checkpoints', text, key)),
    async markSaved(key, savedLines) {
      const change = db.transaction('listings', 'readwrite');
      const listing = await change.store.get(key);
      await Promise.all([listing && change.store.put({ ...listing, savedLines }), change.done]);
    },
    async remove(key) {
      const change = db.transaction(ALL, 'readwrite');
      await Promise.all([
        change.objectStore('listings').delete(key),
        change.objectStore('lines').delete(linesOf(key)),
        change.objectStore('checkpoints').delete(key),
        change.done,
      ]);
    },
  };
}

/** For a browser that stores nothing. */
function tabShelf(): Shelf {
  const held = new Map<string, { listing: Listing; lines: string[]; checkpoint: string | null }>();
  const now = <Value>(act: () => Value): Promise<Value> => Promise.resolve().then(act);
  const studyAt = (key: string): NonNullable<ReturnType<typeof held.get>> =>
    held.get(key) as NonNullable<ReturnType<typeof held.get>>;
  return {
    isKept: false,
    list: () => now(() => latestFirst([...held.values()].map(({ listing }) => ({ ...listing })))),
    find: (key) => now(() => held.get(key) && { ...studyAt(key).listing }),
    create: (listing, saved) =>
      now(
        () =>
          void (
            held.has(listing.key) ||
            held.set(listing.key, { listing, ...saved, lines: [...saved.lines] })
          ),
      ),
    append: (key, _, line) =>
      now(() => (studyAt(key).listing.lines = studyAt(key).lines.push(line)) > 0),
    read: (key) => now(() => ({ ...studyAt(key), lines: [...studyAt(key).lines] })),
    writeCheckpoint: (key, text) => now(() => void (studyAt(key).checkpoint = text)),
    markSaved: (key, lines) => now(() => void (studyAt(key).listing.savedLines = lines)),
    remove: (key) => now(() => void held.delete(key)),
  };
}

export async function openShelf(): Promise<Shelf> {
  try {
    const db = await openDB<Schema>('evop', 1, {
      upgrade(fresh) {
        fresh.createObjectStore('listings', { keyPath: 'key' });
        fresh.createObjectStore('lines');
        fresh.createObjectStore('checkpoints');
      },
    });
    // Without this, a browser that is short of space may clear it.
    void navigator.storage?.persist?.().catch(() => false);
    return browserShelf(db);
  } catch {
    return tabShelf();
  }
}

/** A study's store, as the shelf had it when it was read. */
export async function storeOn(shelf: Shelf, key: string): Promise<RunStore> {
  const saved = await shelf.read(key);
  const { lines } = saved;
  return {
    async appendJournal(line) {
      const isWritten = await shelf.append(key, lines.length, line).catch((cause: unknown) => {
        const fix = `would not store this (${messageOf(cause)}), so it is not recorded. Save the study to a file, and free some space.`;
        throw new EvopError('storage', 'This browser', fix, { cause });
      });
      if (!isWritten)
        throw new EvopError(
          'locked',
          'Another tab',
          'has just changed this study, so this is not recorded. Look at it, and try again.',
        );
      lines.push(line);
    },
    readJournal: (skip) => lines.slice(skip),
    // The journal has everything, so a checkpoint that cannot be stored loses nothing.
    writeCheckpoint: (text) =>
      shelf.writeCheckpoint(key, (saved.checkpoint = text)).catch(() => undefined),
    readCheckpoint: () => saved.checkpoint,
  };
}
