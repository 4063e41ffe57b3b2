import { isAside, type Aside, type Row, type StudyResult } from '../../study';
import { sameVector } from '../../numerics/algebra/vector';
import { shorten } from '../../problem/errors';
import { breaks, missOf, type Columns } from '../columns';
import { Front } from './front';
import { Lowest, scatter, thinned } from './sampling';

export interface FailureGroup {
  message: string;
  count: number;
  first: Row;
}

/** What the page needs of a history. Only the front grows with it. */
export interface Digest {
  counts: Record<Row['status'] | 'points' | 'known' | 'changed', number>;
  lastId: number;
  /** The row of the result's `x`. */
  chosen: Row | null;
  /** With several objectives, the feasible rows that no other dominates. With noise, a row for each of the result's members. */
  front: readonly Row[];
  /** For each objective, rows at which it improved, ending with the best. */
  records: Row[][];
  /** The same for infeasible rows, by how far they miss. It ends with the nearest miss. */
  missRecords: Row[];
  /** The best feasible rows by the first objective, best first. */
  best: Row[];
  /** The first rows. A long run explores most at its start, which a sample would miss. */
  earliest: Row[];
  /** Samples in a shuffled order, so that the first few are a sample too. */
  samples: Record<Exclude<Row['status'], Aside>, Row[]>;
  /** The first of the rows that no longer count, and that no chart shows. */
  aside: Row[];
  /** For each limit, the number of points that broke it. */
  broken: number[];
  /** The points at which restarts began, unless there are too many to draw. */
  restarts: number[];
  failures: FailureGroup[];
  /** Failures with messages beyond those grouped. */
  otherFailures: number;
  /** The names of the recorded outputs. */
  outputs: string[];
}

const MOST_FAILURE_GROUPS = 10;
const MOST_SAMPLED = 1500;
const MOST_LATEST = 2500;
const MOST_ASIDE = 100;
const MOST_RESTARTS = 100;
const MOST_RECORDS = 300;

function count(counts: Digest['counts'], { status, isKnown, change }: Row): void {
  counts.points++;
  counts[status]++;
  if (isKnown) counts.known++;
  if (change !== null) counts.changed++;
}

/** The rows at which a cost fell. The older ones are thinned as more come. */
class Records {
  rows: Row[] = [];
  private least = Infinity;
  private stride = 1;
  private count = 0;

  add(row: Row, cost: number): void {
    if (cost >= this.least) return;
    this.least = cost;
    // The latest record always stands last, and stays only if its turn has come.
    if (this.count > 0 && (this.count - 1) % this.stride !== 0) this.rows.pop();
    this.count++;
    if (this.rows.push(row) <= MOST_RECORDS) return;
    this.rows = thinned(this.rows, MOST_RECORDS / 2);
    this.stride *= 2;
  }
}

/** Takes a history's finished rows one by one, and gives their digest at any moment. */
export class Digester {
  /** The result, whose row must not be sampled away. */
  wanted: Pick<StudyResult, 'x' | 'f' | 'front' | 'estimate'> = { x: null, f: null };
  private found: Row | null = null;
  private readonly counts = {
    points: 0,
    feasible: 0,
    checked: 0,
    unchecked: 0,
    infeasible: 0,
    failed: 0,
    outside: 0,
    withdrawn: 0,
    skipped: 0,
    stale: 0,
    known: 0,
    changed: 0,
  };
  private readonly aside = new Lowest<Row>(MOST_ASIDE);
  private readonly front = new Front<Row>((row) => this.costsOf(row));
  private readonly records: Records[];
  private readonly missRecords = new Records();
  private readonly best = new Lowest<Row>(200);
  /** With noise, a later reading can make any of these the result. */
  private readonly latest = new Lowest<Row>(MOST_LATEST);
  private readonly earliest = new Lowest<Row>(200);
  private readonly samples = {
    feasible: new Lowest<Row>(MOST_SAMPLED),
    checked: new Lowest<Row>(500),
    unchecked: new Lowest<Row>(500),
    infeasible: new Lowest<Row>(500),
    failed: new Lowest<Row>(500),
  };
  private readonly broken: number[];
  private readonly restarts: number[] = [];
  private restart = 0;
  private lastId = 0;
  private readonly failures = new Map<string, FailureGroup>();
  private otherFailures = 0;
  private readonly outputs = new Set<string>();

  constructor(private readonly columns: Columns) {
    this.records = columns.objectives.map(() => new Records());
    this.broken = columns.limits.map(() => 0);
  }

  private costsOf({ objectives }: Row): number[] {
    return objectives.map((value, k) => this.columns.objectives[k].sign * value);
  }

  /** The first reading at the result's point, or the one with its value if they differ. */
  private wantedAmong(rows: readonly Row[]): Row | null {
    const { x, f } = this.wanted;
    const there = rows.filter((row) => x !== null && sameVector(row.x, x));
    return there.find(({ objectives }) => objectives[0] === f) ?? there[0] ?? null;
  }

  /** Under noise the readings do not say who is on the front. Of the rows at a member's point, the last stands for it. */
  private frontAmong(rows: readonly Row[]): Row[] {
    const { front = [], estimate } = this.wanted;
    if (!estimate) return [...this.front.items()];
    const rowAt = new Map(front.length > 0 ? rows.map((row) => [String(row.x), row]) : []);
    return front.flatMap(({ x }) => rowAt.get(String(x)) ?? []);
  }

  private addFailure(row: Row, error: string): void {
    // Messages that differ only in their numbers are one kind of failure.
    const kind = error.replace(/-?\d[\d.e+-]*/g, '#');
    const group = this.failures.get(kind);
    if (group) group.count++;
    else if (this.failures.size >= MOST_FAILURE_GROUPS) this.otherFailures++;
    else this.failures.set(kind, { message: shorten(error, 2200), count: 1, first: row });
  }

  private addFeasible(row: Row): void {
    const costs = this.costsOf(row);
    costs.forEach((cost, k) => this.records[k].add(row, cost));
    this.best.add(row, costs[0]);
    if (this.wanted.estimate) this.latest.add(row, -row.point);
    else if (costs.length > 1) this.front.add(row);
    this.found = this.wantedAmong(this.found ? [this.found, row] : [row]);
  }

  private addInfeasible(row: Row): void {
    this.missRecords.add(row, missOf(this.columns, row));
    this.columns.limits.forEach((limit, j) => (this.broken[j] += Number(breaks(limit, row))));
  }

  add(row: Row): void {
    count(this.counts, row);
    this.lastId = Math.max(this.lastId, row.id);
    for (const name in row.outputs) this.outputs.add(name);
    if (isAside(row.status)) return this.aside.add(row, row.point);
    this.earliest.add(row, row.point);
    this.samples[row.status].add(row, scatter(row.point));
    if (row.restart > this.restart && this.restarts.length <= MOST_RESTARTS)
      this.restarts.push(row.id);
    this.restart = Math.max(this.restart, row.restart);
    if (row.error !== null) this.addFailure(row, row.error);
    if (row.status === 'feasible') this.addFeasible(row);
    if (row.status === 'infeasible') this.addInfeasible(row);
  }

  /** `waiting` are the rows that may yet get another answer. */
  digest(waiting: readonly Row[] = []): Digest {
    const counts = { ...this.counts };
    for (const row of waiting) count(counts, row);
    const waitingAs = (status: Row['status']): Row[] =>
      waiting.filter((row) => row.status === status);
    const sampleOf = (status: keyof Digest['samples']): Row[] =>
      [...this.samples[status].items(), ...waitingAs(status)]
        .sort((a, b) => scatter(a.point) - scatter(b.point))
        .slice(0, MOST_SAMPLED);
    const [latest, best] = [this.latest.items(), this.best.items()];
    const samples = {
      feasible: sampleOf('feasible'),
      checked: sampleOf('checked'),
      unchecked: sampleOf('unchecked'),
      infeasible: sampleOf('infeasible'),
      failed: sampleOf('failed'),
    };
    const candidates = [
      this.found ?? [],
      best,
      this.front.items(),
      samples.feasible,
      latest,
    ].flat();
    const chosen = this.wantedAmong(candidates);
    const outputs = new Set([...this.outputs, ...waiting.flatMap((r) => Object.keys(r.outputs))]);
    return {
      counts,
      lastId: waiting.reduce((last, { id }) => Math.max(last, id), this.lastId),
      aside: [...this.aside.items(), ...waiting.filter(({ status }) => isAside(status))].slice(
        0,
        MOST_ASIDE,
      ),
      chosen,
      front: this.frontAmong(chosen ? [...candidates, chosen] : candidates),
      records: this.records.map(({ rows }) => [...rows]),
      missRecords: [...this.missRecords.rows],
      best,
      earliest: this.earliest.items(),
      samples,
      broken: [...this.broken],
      restarts: this.restarts.length > MOST_RESTARTS ? [] : [...this.restarts],
      failures: Array.from(this.failures.values(), (group) => ({ ...group })),
      otherFailures: this.otherFailures,
      outputs: [...outputs],
    };
  }
}
