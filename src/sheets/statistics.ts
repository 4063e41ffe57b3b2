// What a spreadsheet's summary rows compute, kept up as the rows of a column go by.

/** Beyond this, sorting for each row would take too long. */
const MOST_FOR_MEDIAN = 1000;

/** These only repeat a cell, as a trial may well do by chance. */
export const PICKS = ['least', 'greatest', 'median', 'count'];

export class Statistics {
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
