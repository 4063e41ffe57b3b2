// What a spreadsheet's summary rows compute, kept up as the rows of a column go by.
import type { Column } from './headings';
import type { Reading } from './row-reader';
import { textOf, type Cell } from './table';

/** Beyond this, sorting for each row would take too long. */
const MOST_FOR_MEDIAN = 1000;

/** These only repeat a cell, as a trial may well do by chance. */
export const PICKS = ['least', 'greatest', 'median', 'count'];

class Statistics {
  private readonly values: number[] = [];
  private sum = 0;
  /** Of the deviations from the mean, by Welford's method. */
  private squares = 0;
  least = Infinity;
  greatest = -Infinity;

  get count(): number {
    return this.values.length;
  }

  add(value: number): void {
    const { count, sum } = this;
    if (count > 0) this.squares += ((value - sum / count) ** 2 * count) / (count + 1);
    this.values.push(value);
    this.sum += value;
    this.least = Math.min(this.least, value);
    this.greatest = Math.max(this.greatest, value);
  }

  private median(): number {
    if (this.count > MOST_FOR_MEDIAN) return NaN;
    const sorted = Float64Array.from(this.values).sort();
    return (sorted[(this.count - 1) >> 1] + sorted[this.count >> 1]) / 2;
  }

  /** The names of the statistics that lie within `rounding` of a value. */
  namesOf(value: number, rounding: number, roundingOfSum: number): string[] {
    const { count, sum, squares, least, greatest } = this;
    const variances = [squares / (count - 1), squares / count];
    const deviation = Math.sqrt(variances[0]);
    const all: Record<string, number[]> = {
      sum: [sum],
      mean: [sum / count],
      'standard deviation': variances.map(Math.sqrt),
      'standard error': [deviation / Math.sqrt(count)],
      variance: variances,
      least: [least],
      greatest: [greatest],
      median: [this.median()],
      count: [count],
    };
    const slack = (name: string): number =>
      (name === 'sum' ? roundingOfSum : rounding) + 1e-12 * Math.abs(value);
    return Object.keys(all).filter((name) =>
      all[name].some((each) => Math.abs(each - value) <= slack(name)),
    );
  }
}

/** Half of the last digit that a cell shows. */
function roundingOf(cell: Cell): number {
  const [, decimals = '', exponent = '0'] =
    /(?:[.,](\d+))?(?:e([-+]?\d+))?\D*$/i.exec(textOf(cell)) ?? [];
  return 0.5 * 10 ** (Number(exponent) - decimals.length);
}

/** Some rows, which another may sum up. */
export class Pool {
  size = 0;
  private readonly columns = new Map<Column, Statistics>();
  private readonly finest = new Map<Column, number>();

  isCoarserThan({ numbers, cells }: Reading): boolean {
    return [...numbers.keys()].some(
      (column) => roundingOf(cells[column.index]) < (this.finest.get(column) ?? 0),
    );
  }

  add({ numbers, cells }: Reading): void {
    this.size++;
    for (const [column, value] of numbers) {
      const rounding = roundingOf(cells[column.index]);
      this.finest.set(column, Math.min(rounding, this.finest.get(column) ?? rounding));
      if (!this.columns.has(column)) this.columns.set(column, new Statistics());
      this.columns.get(column)?.add(value);
    }
  }

  /** The statistic that a row has in all of these columns. `isLoose` allows for rounded terms. */
  statisticIn(
    { numbers, cells }: Reading,
    columns: Column[],
    isLoose: boolean,
  ): string | undefined {
    let shared: string[] | undefined;
    for (const column of columns) {
      const [value, held] = [numbers.get(column) as number, this.columns.get(column)];
      if (held === undefined || this.size < 2 || shared?.length === 0) return undefined;
      // Beside the mean or spread of repeats stand their settings.
      if (held.least === value && held.greatest === value) continue;
      const rounding = roundingOf(cells[column.index]);
      const extra = isLoose && rounding < 0.5 ? rounding : 0;
      const names = held.namesOf(value, rounding + extra, rounding + extra * held.count);
      shared = shared?.filter((name) => names.includes(name)) ?? names;
    }
    return shared?.[0];
  }
}
