// A run that is only read, and may be growing meanwhile: what the report and `--from` work from.
import { restore, type ReadableStore } from '../host/keeping/store';
import { insightOf, type Insight } from '../machine/results/insight';
import { result } from '../machine/results/result';
import type { Machine } from '../machine/state';
import { movesOf } from '../machine/strategies';
import type { CheckedSpec } from '../problem/spec';
import { Rebuild } from '../record/rebuilding/rebuild';
import type { Line } from '../record/journal-reader';
import type { Row } from '../record/table/row';
import { eachLine, inOrderOf, Surveyed, type JournalStore } from '../record/table/rows';
import { Table } from '../record/table/table';
import { Model } from './model';
import { isWaiting } from './open-trials';
import { predict } from './predict';
import { remarksIn } from './remarks';
import type { PastTrial, Study, StudyResult } from './types';

/** A run's problem and trials, as its journal stood when it was surveyed. */
export class TrialTable {
  protected constructor(
    protected readonly store: JournalStore,
    protected readonly surveyed: Surveyed,
  ) {}

  /** Null if the run has written nothing yet. */
  static async of(store: JournalStore): Promise<TrialTable | null> {
    const surveyed = await Surveyed.of(store);
    return surveyed.reader.number === 0 ? null : new TrialTable(store, surveyed);
  }

  get spec(): CheckedSpec {
    return this.surveyed.survey.hindsight.latest;
  }

  /** The problem with a label for every category that the run ever had. The rows are in its terms. */
  get shown(): CheckedSpec {
    return this.surveyed.survey.hindsight.shown;
  }

  /** In the order of the journal, read again as a stream. */
  rows(): AsyncIterable<Row> {
    return inOrderOf(this.surveyed.rows(this.store), ({ point }) => point);
  }
}

/** The rows that are finished since the last look. If `isAnew`, those of earlier looks no longer hold. */
export interface News {
  isAnew: boolean;
  rows: AsyncIterable<Row> | Iterable<Row>;
}

/** The table with the run's result. It can catch up with the lines that are added. */
export class Reading extends TrialTable {
  private table: Table | null = null;

  /** `state` accounts for the lines that are surveyed. */
  private constructor(
    store: JournalStore,
    surveyed: Surveyed,
    private state: Machine,
  ) {
    super(store, surveyed);
  }

  /** `state` accounts for the journal's first `lines` lines. */
  static async at(store: JournalStore, state: Machine, lines: number): Promise<Reading> {
    return new Reading(store, await Surveyed.of(store, lines), state);
  }

  /** Null if the run has written nothing yet. */
  static async open(store: ReadableStore): Promise<Reading | null> {
    const restored = await restore(store);
    return restored && restored.lines > 0
      ? Reading.at(store, restored.state, restored.lines)
      : null;
  }

  result(): StudyResult {
    return result(this.state);
  }

  /** What the model has learned round the result, if the run has one. */
  insight({ x, constraints }: StudyResult): Insight | null {
    const noisy = constraints.filter(({ estimate }) => estimate).map(({ name }) => name);
    return x && insightOf(this.state, x, noisy);
  }

  /** The trials that wait for an answer. */
  openTrials(): { id: number; x: number[] }[] {
    const waiting = this.state.stop === null ? this.state.trials.filter(isWaiting) : [];
    return waiting
      .map(({ number, x }) => ({ id: number as number, x }))
      .sort((a, b) => a.id - b.id);
  }

  async predict(values: PastTrial['values']): ReturnType<Study['predict']> {
    const { formulas } = await remarksIn(this.store);
    const { spec, options } = this.state;
    return predict(this.state, Model.of(spec, formulas, options.strategy), values);
  }

  private anew(): News {
    this.table = new Table(this.surveyed.survey);
    return { isAnew: true, rows: this.surveyed.finishedRows(this.store, this.table) };
  }

  /** Null if there is no new line. Take all its rows before the next call. */
  async catchUp(): Promise<News | null> {
    const {
      table,
      state,
      surveyed: { reader, survey },
    } = this;
    if (table === null) return this.anew();
    const rebuild = new Rebuild({ state, revision: movesOf(state).revision });
    const lines: [Line, number][] = [];
    let isPastChanged = false;
    const take = (text: string): void => {
      const line = reader.read(text);
      if (line === null) return;
      lines.push([line, reader.number]);
      rebuild.take(line, reader.number);
      if (survey.take(line, reader.number)) isPastChanged = true;
    };
    await eachLine(this.store, take, reader.number);
    if (lines.length === 0) return null;
    this.state = rebuild.finish();
    return isPastChanged
      ? this.anew()
      : { isAnew: false, rows: lines.flatMap((each) => table.take(...each)) };
  }

  /** The rows that may yet get another answer. */
  waiting(): Row[] {
    return this.table?.waiting() ?? [];
  }
}
