import { measure, violationOf } from '../machine/measure';
import type { CheckedSpec } from '../problem/spec';
import type { JournalEntry } from '../record/journal-reader';

/** All that the journal says about one point. */
export interface PointRow {
  /** Counted from 1, in the order of asking. */
  point: number;
  /** The number of its objective call, if it had one. */
  call: number | null;
  restart: number;
  x: number[];
  /** `checked` is feasible, with no objective call. */
  status: 'feasible' | 'checked' | 'infeasible' | 'failed';
  f: number | null;
  constraints: number[];
  error: string | null;
}

/** How many rows may wait for their objective: more than a round can hold. */
const WINDOW = 12_000;

function fail(row: PointRow, error: string): void {
  row.status = 'failed';
  row.error = error;
}

function takeValue(row: PointRow, value: number): void {
  if (Number.isFinite(value)) row.f = value;
  if (row.status !== 'checked') return;
  if (row.f === null) fail(row, `the objective is ${value}`);
  else row.status = 'feasible';
}

function takeAnswer(spec: CheckedSpec, row: PointRow, { evaluation }: JournalEntry): void {
  if ('error' in evaluation) return fail(row, evaluation.error);
  if ('value' in evaluation) return takeValue(row, evaluation.value);
  if (!('values' in evaluation)) return;
  row.constraints = evaluation.values.map((reading) =>
    typeof reading === 'number' ? reading : reading.value,
  );
  const measures = spec.constraints.flatMap(
    (limits, j) => measure(limits, evaluation.values[j]) ?? [],
  );
  if (measures.length < spec.constraints.length)
    return fail(row, 'a constraint is NaN or infinite');
  if (violationOf(measures) > 0) row.status = 'infeasible';
  if (spec.combined) takeValue(row, evaluation.objective ?? NaN);
}

/** Joins each point's constraint and objective answers into a row, as a stream. */
export function* pointRows(
  spec: CheckedSpec,
  entries: Iterable<JournalEntry>,
): Generator<PointRow> {
  let held: PointRow[] = [];
  const waiting = new Map<string, PointRow>();
  let [points, calls] = [0, 0];
  for (const entry of entries) {
    const { kind, x } = entry.request;
    if (kind === 'bounds' && !('error' in entry.evaluation)) continue;
    const key = x.join();
    let row = kind === 'objective' ? waiting.get(key) : undefined;
    if (row === undefined) {
      row = {
        point: ++points,
        call: null,
        restart: entry.restart,
        x,
        status: 'checked',
        f: null,
        constraints: [],
        error: null,
      };
      held.push(row);
    }
    if (kind === (spec.combined ? 'constraints' : 'objective')) row.call = ++calls;
    takeAnswer(spec, row, entry);
    if (row.status === 'checked') waiting.set(key, row);
    else waiting.delete(key);
    if (held.length < 2 * WINDOW) continue;
    for (const old of held.slice(0, WINDOW)) {
      if (waiting.get(old.x.join()) === old) waiting.delete(old.x.join());
      yield old;
    }
    held = held.slice(WINDOW);
  }
  yield* held;
}
