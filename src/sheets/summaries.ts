// Finds rows of totals, means and the like, in any language: their numbers follow from the other
// rows. A trial's may do so by chance, as at a design's centre, so the row must also stand out by
// its label. Where the two signs do not settle it, the sheet is refused.
import type { Column } from './headings';
import { refuseAt } from './refusal';
import type { Reading } from './row-reader';
import { PICKS, Pool } from './statistics';
import { hasNoValue, shown, textOf, type Cell, type Table } from './table';

/** Fewer rows than this have a sum or mean that another row too often matches. */
const TELLING_ROWS = 3;
/** A column with more patterns than this holds free text. */
const MOST_PATTERNS = 20;

/** The same for `run 9` and `run 10`, and for `A` and `B`. */
const patternOf = (cell: Cell | undefined): string =>
  hasNoValue(cell)
    ? ''
    : textOf(cell)
        .toLowerCase()
        .replace(/\d+(?:[.,]\d+)*/g, '9')
        .replace(/(?<!\p{L})[a-z](?!\p{L})/gu, 'a');

/** The pattern of a number, a date, a letter or a blank, as against a name or a remark. */
const CODE = /^a?$|9/;

interface Label {
  text: string;
  /** Whether it leads the row and breaks its column's pattern, and is not just one more name or remark. */
  standsOut: boolean;
}

interface Suspect {
  reading: Reading;
  statistic: string;
  label?: Label;
  /** How many rows it would sum up. */
  size: number;
}

/** One pass over the rows, in which each is compared with those before it. */
class Search {
  readonly summaries = new Map<Reading, Suspect>();
  private readonly notes: string[] = [];
  private readonly all = new Pool();
  /** The rows since the last gap or summary. */
  private group = new Pool();
  private readonly patterns = new Map<number, Set<string>>();
  private readonly seen = new Set<string>();
  /** Taken for trials, but kept out of the pools while more summaries may follow. */
  private suspects: Suspect[] = [];
  private last?: Reading;

  constructor(
    private readonly table: Table,
    private readonly results: readonly Column[],
    /** The indices of the columns that are not read. */
    private readonly unread: readonly number[],
  ) {}

  private labelOf({ cells, faults, numbers }: Reading): Label | undefined {
    const misplaced = faults.map(({ column }) => textOf(cells[column.index]));
    const word = misplaced.find((text) => /^[\p{L}∑]/u.test(text) && !hasNoValue(text));
    if (word !== undefined) return { text: word, standsOut: true };
    const first = [...numbers.keys()].reduce(
      (least, { index }) => Math.min(least, index),
      Infinity,
    );
    let label: Label | undefined;
    let isNamed = false;
    for (const [index, known] of this.patterns) {
      const [text, pattern, leads] = [textOf(cells[index]), patternOf(cells[index]), index < first];
      // Where a row is named like the others, a remark after its numbers says nothing.
      if (known.has(pattern) && pattern !== '' && leads && !label) isNamed = true;
      if (known.has(pattern) || !/^$|[\p{L}∑]/u.test(pattern) || (isNamed && !leads)) continue;
      const isFew = known.size <= Math.min(MOST_PATTERNS, this.all.size / 2);
      const isCoded = isFew && [...known].every((each) => CODE.test(each));
      if (isCoded && leads && pattern !== '') return { text, standsOut: true };
      if (pattern !== '' || (isCoded && leads)) label ??= { text, standsOut: false };
    }
    return label;
  }

  private match(reading: Reading, columns: Column[], label?: Label): Suspect | undefined {
    for (const pool of [this.all, this.group]) {
      const statistic = pool.statisticIn(reading, columns, label?.standsOut ?? false);
      if (statistic !== undefined) return { reading, statistic, label, size: pool.size };
    }
    return undefined;
  }

  private keyOf({ numbers }: Reading): string {
    return [...numbers.values()].join();
  }

  private take(reading: Reading): void {
    this.all.add(reading);
    this.group.add(reading);
    this.seen.add(this.keyOf(reading));
    for (const index of this.unread) {
      const known = this.patterns.get(index) ?? new Set();
      this.patterns.set(index, known.add(patternOf(reading.cells[index])));
    }
  }

  private refuse({ reading, statistic }: Pick<Suspect, 'reading' | 'statistic'>): never {
    refuseAt(
      { path: this.table.path, row: reading.row },
      `${shown(reading)} could be a trial, or the ${statistic} of other rows. Remove the row if it is no trial. If it is one, label it like the others or move it.`,
    );
  }

  private remark(reading: Reading, doubt: string): void {
    this.notes.push(
      `Row ${reading.row} was taken for a trial, though ${doubt}: ${shown(reading)}.`,
    );
  }

  private judge(suspect: Suspect): void {
    const { reading, label, statistic, size } = suspect;
    if (label?.standsOut) return void this.summaries.set(reading, suspect);
    // A mean gives itself away by its further digits.
    const isTelling =
      statistic === 'mean'
        ? this.all.isCoarserThan(reading)
        : statistic === 'sum' && size >= TELLING_ROWS;
    if (isTelling && (label || reading.isOutside)) this.refuse(suspect);
    this.suspects.push(suspect);
  }

  /** A row that stands out, but whose numbers are not all one statistic. */
  private doubt(reading: Reading, label: Label): void {
    const results = this.results.filter((column) => reading.numbers.has(column));
    const partial = this.match(reading, results, label);
    if (partial && !PICKS.includes(partial.statistic)) this.refuse(partial);
    const before = this.last && this.summaries.get(this.last);
    if (before?.label?.text === label.text) {
      // Trials share this label, as the repeats at a design's centre do.
      for (const [each, { label: its }] of this.summaries)
        if (its?.text === label.text) this.summaries.delete(each);
    } else if (before && this.isNext(reading) && before.size === this.all.size)
      this.refuse({ reading, statistic: 'summary' });
    this.remark(reading, 'its label is unlike those above it');
  }

  private isNext({ row }: Reading): boolean {
    return Math.abs(row - (this.last?.row ?? row)) <= 1;
  }

  see(reading: Reading): void {
    const label = this.labelOf(reading);
    const columns = [...reading.numbers.keys()];
    const mayBeOne = reading.isDone && reading.trial.id === undefined && !reading.trial.error;
    let suspect = mayBeOne ? this.match(reading, columns, label) : undefined;
    if (suspect === undefined && this.suspects.length > 0) {
      for (const each of this.suspects.splice(0)) this.take(each.reading);
      return this.see(reading);
    }
    // A summary has some number that no trial's settings account for.
    if (!this.results.some((column) => reading.numbers.has(column))) suspect = undefined;
    if (suspect) this.judge(suspect);
    else {
      if (mayBeOne && label?.standsOut && reading.faults.length === 0) this.doubt(reading, label);
      if (!this.isNext(reading) || (this.last && this.summaries.has(this.last)))
        this.group = new Pool();
      this.take(reading);
    }
    this.last = reading;
  }

  /** Summaries stand at the end, so less doubt is enough there. A copy of a trial holds nothing false. */
  end(): string[] {
    for (const suspect of this.suspects) {
      const { reading, label, statistic, size } = suspect;
      const isCopy = this.seen.has(this.keyOf(reading));
      const isOfAll = this.all.size === size;
      if (label && !isCopy && (isOfAll || !PICKS.includes(statistic))) this.refuse(suspect);
      if (label || (!isCopy && size >= TELLING_ROWS))
        this.remark(reading, `it is also the ${statistic} of other rows`);
    }
    return this.notes;
  }
}

/** The rows that sum up others, each with the name of its statistic, and remarks on those that might. */
export function findSummaries(
  table: Table,
  readings: readonly Reading[],
  results: readonly Column[],
  unread: readonly number[],
): { summaries: Map<Reading, string>; notes: string[] } {
  const summaries = new Map<Reading, string>();
  const notes: string[] = [];
  // Downward, and then upward for summaries that stand above their rows.
  for (const order of [readings, readings.toReversed()]) {
    const search = new Search(table, results, unread);
    for (const reading of order)
      if (reading.numbers.size > 0 && !summaries.has(reading)) search.see(reading);
    if (order === readings) notes.push(...search.end());
    for (const [reading, { statistic }] of search.summaries) summaries.set(reading, statistic);
  }
  return { summaries, notes };
}
