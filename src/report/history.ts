// The one place where a journal's lines become rows. The page and the CSV know only the rows.
import { isNotMeasured, measure, violationOf } from '../machine/measure';
import type { AnyEvaluation } from '../machine/protocol';
import type { Measure } from '../machine/trial';
import { sumOfSquares } from '../problem/goal';
import type { CheckedSpec } from '../problem/spec';
import type { JournalEntry, Line } from '../record/journal-reader';

/** All that the journal says about one point. */
export interface PointRow {
  /** Counted from 1, in the order of the journal. */
  point: number;
  /** The id of its latest answer. */
  id: number;
  /** Whether it was known beforehand, and not asked for. */
  isKnown: boolean;
  /** The number of its objective call, if it had one. */
  call: number | null;
  restart: number;
  x: number[];
  /** `checked` is feasible, with no objective call. */
  status: 'feasible' | 'checked' | 'infeasible' | 'failed';
  /** One value for each objective, or none. */
  objectives: readonly number[];
  residuals: readonly number[];
  /** Undefined for one that was not measured. */
  constraints: (number | undefined)[];
  /** The constraints with the limits that held for them. Null where a reading is unusable or missing. */
  measures: (Measure | null)[];
  outputs: Record<string, number>;
  error: string | null;
}

/** How many points later a row may still get its objective: more than a round can hold. */
const WINDOW = 12_000;

function fail(row: PointRow, error: string): void {
  row.status = 'failed';
  row.error = error;
}

function takeObjectives(row: PointRow, values: readonly number[]): void {
  const unusable = values.find((value) => !Number.isFinite(value));
  if (unusable === undefined) row.objectives = values;
  if (row.status !== 'checked') return;
  if (unusable === undefined) row.status = 'feasible';
  else fail(row, `the objective is ${unusable}`);
}

type Outcome = Partial<
  Record<'value' | 'objective', number> & Record<'residuals' | 'objectives', readonly number[]>
>;

function takeOutcome(spec: CheckedSpec, row: PointRow, outcome: Outcome): void {
  const { value, objective, residuals, objectives } = outcome;
  if (spec.objectives) return takeObjectives(row, objectives ?? [NaN]);
  if (!spec.residuals || !residuals)
    return takeObjectives(row, [(spec.combined ? objective : value) ?? NaN]);
  row.residuals = residuals;
  takeObjectives(row, [sumOfSquares(residuals)]);
}

function takeAnswer(spec: CheckedSpec, row: PointRow, evaluation: AnyEvaluation): void {
  row.id = evaluation.id;
  row.outputs = { ...row.outputs, ...evaluation.outputs };
  if ('error' in evaluation) return fail(row, evaluation.error);
  if ('min' in evaluation) return;
  if ('values' in evaluation) {
    const { values } = evaluation;
    row.constraints = values.map((each) => (typeof each === 'number' ? each : each.value));
    row.measures = spec.constraints.map((limits, j) => measure(limits, values[j]));
    if (row.measures.includes(null)) return fail(row, 'a constraint is NaN or infinite');
    if (violationOf(row.measures as Measure[]) > 0) row.status = 'infeasible';
    values.forEach((each, j) => {
      if (isNotMeasured(each)) [row.constraints[j], row.measures[j]] = [undefined, null];
    });
    if (!spec.combined) return;
  }
  takeOutcome(spec, row, evaluation);
}

/** Joins each point's constraint and objective answers into a row, a line at a time. */
export class History {
  private points = 0;
  private calls = 0;
  /** Rows that passed their constraints, by place and oldest first. A place may be tried twice. */
  private readonly open = new Set<PointRow>();
  private readonly openAt = new Map<string, PointRow[]>();

  constructor(private readonly spec: CheckedSpec) {}

  private newRow({ request: { id, x }, restart }: JournalEntry): PointRow {
    return {
      point: ++this.points,
      id,
      isKnown: false,
      call: null,
      restart,
      x,
      status: 'checked',
      objectives: [],
      residuals: [],
      constraints: [],
      measures: [],
      outputs: {},
      error: null,
    };
  }

  private hold(row: PointRow): void {
    const place = row.x.join();
    this.open.add(row);
    this.openAt.set(place, [...(this.openAt.get(place) ?? []), row]);
  }

  private release(row: PointRow): PointRow {
    const place = row.x.join();
    const others = this.openAt.get(place)?.filter((other) => other !== row) ?? [];
    if (others.length > 0) this.openAt.set(place, others);
    else this.openAt.delete(place);
    this.open.delete(row);
    return row;
  }

  /** The rows that this line finishes. They do not change after that. */
  take(line: Line): PointRow[] {
    if (!('request' in line)) return [];
    const { kind, x } = line.request;
    if (kind === 'bounds' && !('error' in line.evaluation)) return [];
    const begun = kind === 'objective' ? this.openAt.get(x.join())?.at(-1) : undefined;
    const row = begun ? this.release(begun) : this.newRow(line);
    takeAnswer(this.spec, row, line.evaluation);
    const wasSpared = row.status === 'infeasible' && row.constraints.includes(undefined);
    if (kind === (this.spec.combined ? 'constraints' : 'objective') && !wasSpared)
      row.call = ++this.calls;
    const finished = row.status === 'checked' ? [] : [row];
    if (row.status === 'checked') this.hold(row);
    const [oldest] = this.open;
    if (oldest && oldest.point < this.points - WINDOW) finished.push(this.release(oldest));
    return finished;
  }

  /** The rows that may yet get their objective. */
  waiting(): PointRow[] {
    return [...this.open];
  }
}

/** A journal's rows in the order of their points, as a stream. */
export function* pointRows(spec: CheckedSpec, lines: Iterable<Line>): Generator<PointRow> {
  const history = new History(spec);
  const early = new Map<number, PointRow>();
  let next = 1;
  function* inOrder(rows: readonly PointRow[]): Generator<PointRow> {
    for (const row of rows) early.set(row.point, row);
    for (let row = early.get(next); row; row = early.get(next)) {
      early.delete(next++);
      yield row;
    }
  }
  for (const line of lines) yield* inOrder(history.take(line));
  yield* inOrder(history.waiting());
}
