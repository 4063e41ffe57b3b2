// A stored journal's rows, as a stream.
import { glance, JournalReader } from '../journal-reader';
import type { Row } from './row';
import { Survey } from './survey';
import { Table } from './table';

type Texts = Iterable<string> | AsyncIterable<string>;

/** Where a journal is kept. */
export interface JournalStore {
  /** The journal's whole lines in order, without the first `skip`. */
  readJournal(skip: number): Texts | Promise<Texts>;
}

/** Goes through the journal, until `take` returns false. */
export async function eachLine(
  store: JournalStore,
  take: (text: string) => boolean | void,
  skip = 0,
): Promise<void> {
  const texts = await store.readJournal(skip);
  // A million awaits are slow, and a folder needs none.
  if (Symbol.iterator in Object(texts)) {
    for (const text of texts as Iterable<string>) if (take(text) === false) return;
  } else {
    for await (const text of texts) if (take(text) === false) return;
  }
}

/** A survey of a journal, which can catch up with the lines that have been added since. */
export class Surveyed {
  readonly reader = new JournalReader();
  survey!: Survey;

  static async of(store: JournalStore, lines = Infinity): Promise<Surveyed> {
    const surveyed = new Surveyed();
    await eachLine(store, (text) => surveyed.reader.number < lines && surveyed.take(text));
    return surveyed;
  }

  private take(text: string): void {
    const { reader } = this;
    const seen = glance(text);
    if (seen?.trial !== undefined && reader.number > 0) {
      this.survey.takeRequest(seen.id, seen.trial, reader.passAnswer());
      return;
    }
    const line = reader.read(text);
    if (reader.number === 1) this.survey = new Survey(reader.header.spec);
    if (line !== null) this.survey.take(line, reader.number);
  }

  /** The rows that the surveyed lines finish, in that order. `table` then has the rest. */
  async *finishedRows(store: JournalStore, table: Table): AsyncGenerator<Row> {
    const [reader, last] = [new JournalReader(), this.reader.number];
    for await (const text of await store.readJournal(0)) {
      if (reader.number >= last) return;
      const line = reader.read(text);
      if (line !== null) for (const row of table.take(line, reader.number)) yield row;
    }
  }

  /** Every row, in no order. */
  async *rows(store: JournalStore): AsyncGenerator<Row> {
    const table = new Table(this.survey);
    yield* this.finishedRows(store, table);
    yield* table.waiting();
  }
}

/** How many rows are held back to put them in order. A trial that stays open for longer comes late. */
const HELD_BACK = 40_000;

export async function* inOrderOf<Item>(
  items: AsyncIterable<Item>,
  keyOf: (item: Item) => number,
): AsyncGenerator<Item> {
  const early = new Map<number, Item>();
  const sorted = (): number[] => [...early.keys()].sort((a, b) => a - b);
  let next = 1;
  for await (const item of items) {
    early.set(keyOf(item), item);
    const due = early.size > 1.25 * HELD_BACK ? sorted().slice(0, -HELD_BACK) : [];
    for (next = Math.max(next, (due.at(-1) ?? 0) + 1); early.has(next); next++) due.push(next);
    for (const key of due) {
      yield early.get(key) as Item;
      early.delete(key);
    }
  }
  for (const key of sorted()) yield early.get(key) as Item;
}
