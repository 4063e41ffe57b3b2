import { LIMITS } from '../../problem/limits';
import type { Output } from '../../problem/outputs';
import type { OutputPlace } from '../../problem-files/output-place';

/** An output as it stood in a log. */
export interface Sighting<Value = Output> {
  value: Value;
  /** The line that it came from; of a sum, a mean or a list, the last one. */
  line: string;
  /** How many places in the log could have given it. */
  matches: number;
  /** The words that were taken to announce it, beyond those that the problem file gives. */
  label?: string;
  unit?: string;
  /** How many numbers it was one of, or was made from. */
  among?: number;
}

/** The label of an output that the log itself calls by its name. */
export const NAMED = '(its name)';

/** Looks for one output in a log that it is given piece by piece. */
export interface Finder {
  add(text: string): void;
  /** Throws an EvopError that says what is wrong, if the output is not there. */
  end(): Sighting;
}

/** `all` makes a list. */
export type Pick = NonNullable<OutputPlace['pick']> | 'all';

/** Whether each match counts, so that one which cannot be read spoils the output. */
export const usesAll = (pick: Pick): boolean => pick !== 'first' && pick !== 'last';

/** Makes one output of any number of values, in bounded memory. */
export class Tally {
  private chosen: Sighting<number> | undefined;
  private readonly list: number[] = [];
  private sum = 0;
  private count = 0;

  constructor(private readonly pick: Pick) {}

  add(next: Sighting<number>): void {
    const { pick, chosen } = this;
    const { value } = next;
    this.count++;
    this.sum += value;
    if (pick === 'all' && this.list.length <= LIMITS.residuals) this.list.push(value);
    const stays =
      chosen !== undefined &&
      (pick === 'first' ||
        ((pick === 'min' || pick === 'max') &&
          (Number.isNaN(chosen.value) ||
            (pick === 'min' ? chosen.value <= value : chosen.value >= value))));
    if (!stays) this.chosen = next;
  }

  /** Undefined if nothing was added. */
  get result(): Sighting | undefined {
    const { pick, chosen, sum, count, list } = this;
    if (chosen === undefined) return undefined;
    const made: Partial<Record<Pick, Output>> = { sum, mean: sum / count, all: list };
    const value = made[pick] ?? chosen.value;
    return { ...chosen, value, matches: count, ...(usesAll(pick) && { among: count }) };
  }
}
