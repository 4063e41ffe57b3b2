import { resolve } from 'node:path';
import { restore } from '../host/keeping/store';
import { result } from '../machine/results/result';
import type { Machine } from '../machine/state';
import { movesOf } from '../machine/strategies';
import { folderReader, JOURNAL } from '../node/run-folders/run-folder';
import type { CheckedSpec } from '../problem/spec';
import { knownOf, LineReader, readHeader, type Line } from '../record/journal-reader';
import { Rebuild } from '../record/rebuilding/rebuild';
import { Digester } from './analysis/digest';
import { columnsOf } from './columns';
import { Hindsight } from './hindsight';
import { History, pointRows, type PointRow } from './history';
import type { RunSummary } from './page/view';
import { JournalTail } from './journal-tail';

/** Reads a journal's lines from its header on. */
class JournalReader {
  private rest: LineReader | null = null;

  get number(): number {
    return this.rest?.number ?? 0;
  }

  /** The problem as of the last line. */
  get spec(): CheckedSpec | undefined {
    return this.rest?.spec;
  }

  /** The header is read as its known points. */
  read(text: string): Line | null {
    if (this.rest !== null) return this.rest.read(text);
    const header = readHeader(text);
    this.rest = new LineReader(header.spec);
    return knownOf(header);
  }
}

/** A run in a folder, read without a lock. It can catch up with what has been added since. */
export class RunFollower {
  private readonly tail: JournalTail;
  private readonly reader = new JournalReader();
  private hindsight!: Hindsight;
  private history!: History;
  private digester!: Digester;

  /** `state` accounts for the journal's first `lines` lines. */
  private constructor(
    private readonly path: string,
    private state: Machine,
    private readonly lines: number,
  ) {
    this.tail = new JournalTail(path);
    this.beginRows(new Hindsight(state.spec));
  }

  private beginRows(hindsight: Hindsight): void {
    this.hindsight = hindsight;
    this.history = new History(hindsight);
    this.digester = new Digester(columnsOf(hindsight.shown));
    this.digester.wanted = result(this.state);
  }

  /** Null if the run has written nothing yet. */
  static async open(folder: string): Promise<RunFollower | null> {
    const path = resolve(folder, JOURNAL);
    const restored = await restore({
      ...folderReader(folder),
      *readJournal(skip) {
        let index = 0;
        for (const text of new JournalTail(path).newLines()) if (index++ >= skip) yield text;
      },
    });
    if (restored === null) return null;
    const follower = new RunFollower(path, restored.state, restored.lines);
    follower.catchUp();
    return follower;
  }

  /** False once the journal has been cut or replaced. Then open the folder again. */
  isIntact(): boolean {
    return this.tail.isIntact();
  }

  /** Reads the lines that are new, and says whether there were any. */
  catchUp(): boolean {
    const { reader, state } = this;
    const before = reader.number;
    const rebuild = new Rebuild({ state, revision: movesOf(state).revision });
    const rows: PointRow[] = [];
    let isPastChanged = false;
    for (const text of this.tail.newLines()) {
      const line = reader.read(text);
      if (line === null) continue;
      if (reader.number === 1) this.beginRows(new Hindsight(reader.spec ?? state.spec));
      if (this.hindsight.take(line)) isPastChanged = true;
      const isNew = reader.number > Math.max(1, this.lines);
      if (isNew) rebuild.take(line, reader.number);
      if (isPastChanged) continue;
      // New rows wait for the new state, which says which of them is the result.
      for (const row of this.history.take(line)) {
        if (isNew) rows.push(row);
        else this.digester.add(row);
      }
    }
    this.state = rebuild.finish();
    if (isPastChanged) this.readAgain();
    else {
      this.digester.wanted = result(this.state);
      for (const row of rows) this.digester.add(row);
    }
    return reader.number > before;
  }

  private readAgain(): void {
    this.beginRows(this.hindsight);
    for (const line of this.linesRead())
      for (const row of this.history.take(line)) this.digester.add(row);
  }

  summary(): RunSummary {
    const digest = this.digester.digest(this.history.waiting());
    const { first, latest, shown } = this.hindsight;
    return {
      spec: shown,
      ...(latest !== first && { revised: latest }),
      result: result(this.state),
      digest,
    };
  }

  private *linesRead(): Generator<Line> {
    const reader = new JournalReader();
    for (const text of new JournalTail(this.path).newLines()) {
      if (reader.number >= this.reader.number) return;
      const line = reader.read(text);
      if (line !== null) yield line;
    }
  }

  /** Every row that the summary covers, read again as a stream. */
  rows(): Iterable<PointRow> {
    return pointRows(this.hindsight.first, this.linesRead(), this.hindsight);
  }
}
