import { shorten } from '../problem/errors';
import type { CheckedSpec } from '../problem/spec';
import type { PointRow } from './history';

export type ValuedRow = PointRow & { call: number; f: number };

/** An even sample of a stream of unknown length: whenever it is full, every other item goes. */
class Sample<Item> {
  items: Item[] = [];
  count = 0;
  private stride = 1;

  constructor(private readonly size: number) {}

  add(item: Item): void {
    if (this.count++ % this.stride !== 0) return;
    this.items.push(item);
    if (this.items.length <= this.size) return;
    this.items = this.items.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }
}

export interface FailureGroup {
  message: string;
  count: number;
  first: PointRow;
}

/** What the charts need of a history, at a size that does not grow with it. */
export interface Digest {
  calls: number;
  /** The points at which the best value improved, ending with the best. */
  records: ValuedRow[];
  evaluated: ValuedRow[];
  tried: PointRow[];
  /** Whether `evaluated` and `tried` are samples. */
  isSampled: boolean;
  /** The objective call after which each restart began. */
  restarts: number[];
  failures: FailureGroup[];
  /** Failures with messages beyond those grouped. */
  otherFailures: number;
}

const MOST_FAILURE_GROUPS = 10;

export function digestOf(spec: CheckedSpec, rows: Iterable<PointRow>): Digest {
  const sign = spec.sense === 'maximize' ? -1 : 1;
  const records = new Sample<ValuedRow>(400);
  const evaluated = new Sample<ValuedRow>(600);
  const tried = new Sample<PointRow>(1500);
  const restarts = new Sample<number>(100);
  const failures = new Map<string, FailureGroup>();
  let best: ValuedRow | null = null;
  let [calls, restart, otherFailures] = [0, 0, 0];
  for (const row of rows) {
    if (row.restart > restart) restarts.add(calls);
    restart = Math.max(restart, row.restart);
    calls = Math.max(calls, row.call ?? 0);
    tried.add(row);
    if (row.error !== null) {
      // Messages that differ only in their numbers are one kind of failure.
      const kind = row.error.replace(/-?\d[\d.e+-]*/g, '#');
      const group = failures.get(kind);
      if (group) group.count++;
      else if (failures.size >= MOST_FAILURE_GROUPS) otherFailures++;
      else failures.set(kind, { message: shorten(row.error, 2200), count: 1, first: row });
    }
    if (row.status !== 'feasible') continue;
    const valued = row as ValuedRow;
    evaluated.add(valued);
    if (best === null || sign * valued.f < sign * best.f) records.add((best = valued));
  }
  return {
    calls,
    records: best ? [...records.items.filter((row) => row !== best), best] : [],
    evaluated: evaluated.items,
    tried: tried.items,
    isSampled: evaluated.count > evaluated.items.length || tried.count > tried.items.length,
    restarts: restarts.items,
    failures: [...failures.values()],
    otherFailures,
  };
}
