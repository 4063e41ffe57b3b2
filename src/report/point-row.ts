import { hasValue, type Reported } from '../machine/changes/judge';
import { isNotMeasured, measure, violationOf } from '../machine/answers/measure';
import type { Measure } from '../machine/trial';
import { sumOfSquares } from '../problem/goal';
import type { CheckedSpec } from '../problem/spec';
import type { Reading } from '../problem/types';

/** All that the journal says about one point. */
export interface PointRow {
  /** Counted from 1, in the order of the journal. */
  point: number;
  /** The id of the answer that gave its objective, or else of its latest. */
  id: number;
  /** The id of the answer that gave its constraints. */
  checkId: number | null;
  /** Whether it was known beforehand, and not asked for. */
  isKnown: boolean;
  change: 'amended' | 'retried' | null;
  /** The number of its objective call, if it had one. */
  call: number | null;
  restart: number;
  x: number[];
  /**
   * `checked` is feasible, with no objective. `unchecked` has an objective, and may be infeasible.
   * `outside` is of the ranges or linear limits.
   */
  status: 'feasible' | 'checked' | 'unchecked' | 'infeasible' | 'failed' | 'outside' | 'withdrawn';
  /** One value for each objective, or none. */
  objectives: readonly number[];
  residuals: readonly number[];
  /** Undefined for one that was not measured. */
  constraints: (number | undefined)[];
  /** The constraints with the limits that hold for them. Null where a reading is unusable or missing. */
  measures: (Measure | null)[];
  outputs: Record<string, number>;
  error: string | null;
}

/** A row that may get more answers, and what its status still hangs on. */
export interface Draft {
  row: PointRow;
  place: string;
  isOutside: boolean;
  isWithdrawn: boolean;
  lacksBounds: boolean;
  lacksConstraints: boolean;
}

const isBroken = ({ measures }: PointRow): boolean =>
  violationOf(measures.filter((each) => each !== null)) > 0;

/** A formula ruled it out before the rest was measured. Under a wider limit, it tells nothing. */
const isPartlyMeasured = ({ constraints }: PointRow): boolean => constraints.includes(undefined);

export function statusOf({ row, ...draft }: Draft): PointRow['status'] {
  if (draft.isWithdrawn) return 'withdrawn';
  if (row.error !== null) return 'failed';
  if (draft.isOutside) return 'outside';
  if (isBroken(row)) return 'infeasible';
  if (row.objectives.length === 0)
    return draft.lacksConstraints || isPartlyMeasured(row) ? 'withdrawn' : 'checked';
  return draft.lacksBounds || draft.lacksConstraints ? 'unchecked' : 'feasible';
}

export function takeReadings(spec: CheckedSpec, row: PointRow, readings: readonly Reading[]): void {
  row.constraints = readings.map((each) => (typeof each === 'number' ? each : each.value));
  row.measures = spec.constraints.map((limits, j) => measure(limits, readings[j]));
  if (row.measures.includes(null)) row.error = 'a constraint is NaN or infinite';
  readings.forEach((each, j) => {
    if (isNotMeasured(each)) [row.constraints[j], row.measures[j]] = [undefined, null];
  });
}

export function takeValue(spec: CheckedSpec, row: PointRow, reported: Reported): void {
  const { objective = NaN, residuals, objectives = [NaN] } = reported;
  if (spec.residuals && residuals) row.residuals = residuals;
  const single = spec.residuals && residuals ? sumOfSquares(residuals) : objective;
  const values = spec.objectives ? objectives : [single];
  const unusable = values.find((value) => !Number.isFinite(value));
  if (unusable === undefined) row.objectives = values;
  else if (!isBroken(row) && !isPartlyMeasured(row)) row.error ??= `the objective is ${unusable}`;
}

/** An amendment keeps the parts that it leaves out, unless it reports an error. */
export function amended({ constraints, ...value }: Reported, to: Reported): Reported {
  if (to.error !== undefined) return to;
  return { constraints, ...(!hasValue(to) && value), error: undefined, ...to };
}
