import { isNotMeasured, measure, violationOf } from '../../machine/answers/measure';
import { isAllowed, type Reported } from '../../machine/changes/judge';
import type { Measure, Setting } from '../../machine/trial';
import { sumOfSquares } from '../../problem/goal';
import type { CheckedSpec } from '../../problem/spec';
import type { Reading } from '../../problem/types';

type Bounds = Record<'min' | 'max', readonly number[]>;

/** All that the journal says about one trial. */
export interface Row {
  /** Counted from 1, in the order of the journal. */
  point: number;
  /** The number that people know it by: the id of its first request. */
  id: number;
  /** The ids of all its answered requests. */
  ids: number[];
  /** Whether its lines name their trial. People knew an older one by the id of each answer. */
  isNumbered: boolean;
  /** The ids of the answers that gave its constraints and its objective, or 0. */
  checkId: number;
  goalId: number;
  /** Whether it was known beforehand, and not asked for. */
  isKnown: boolean;
  /** What its answers reported, before any amendment. */
  first: Reported;
  change: 'amended' | 'retried' | null;
  /** The number of its objective call, if it had one. */
  call: number | null;
  restart: number;
  x: number[];
  /**
   * `checked` is feasible, with no objective. `unchecked` has an objective, and may be infeasible.
   * `outside` is of the ranges or linear limits. A `stale` one has the values of other code.
   */
  status: 'feasible' | 'checked' | 'unchecked' | 'infeasible' | 'failed' | Aside;
  /** One value for each objective, or none. */
  objectives: readonly number[];
  residuals: readonly number[];
  /** The constraints as they were read, or none. */
  readings: readonly Reading[];
  /** Those with the limits that hold for them. Null where a reading is unusable or was not made. */
  measures: (Measure | null)[];
  /** Its moving bounds, where they were asked for. */
  box: Bounds | null;
  outputs: Record<string, number>;
  error: string | null;
}

/** The kinds of row that no longer count. */
export const ASIDE = ['outside', 'withdrawn', 'skipped', 'stale'] as const;
export type Aside = (typeof ASIDE)[number];

export const isAside = (status: Row['status']): status is Aside => ASIDE.includes(status as Aside);

/** A row that may get more answers, and what its status still hangs on. */
export interface Draft {
  row: Row;
  /** Whether the run did not choose it under the problem as it now stands, and so may not allow it. */
  isForeign: boolean;
  lacksBounds: boolean;
  lacksConstraints: boolean;
  aside: Aside | null;
}

export function blankRow(id: number, x: number[], restart: number): Row {
  return {
    point: 0,
    id,
    ids: [],
    isNumbered: true,
    checkId: 0,
    goalId: 0,
    isKnown: false,
    first: {},
    change: null,
    call: null,
    restart,
    x,
    status: 'checked',
    objectives: [],
    residuals: [],
    readings: [],
    measures: [],
    box: null,
    outputs: {},
    error: null,
  };
}

const isBroken = ({ measures }: Row): boolean =>
  violationOf(measures.filter((each) => each !== null)) > 0;

/** A formula ruled it out before the rest was measured. Under a wider limit, it tells nothing. */
export const isPartlyMeasured = ({ readings }: Row): boolean => readings.some(isNotMeasured);

export const isWithin = ({ min, max }: Bounds, x: readonly number[]): boolean =>
  x.every((value, i) => value >= min[i] && value <= max[i]);

export function statusOf(setting: Setting, { row, ...draft }: Draft): Row['status'] {
  if (draft.aside !== null) return draft.aside;
  if (row.error !== null) return 'failed';
  if (draft.lacksConstraints && row.objectives.length === 0) return 'withdrawn';
  if (draft.isForeign && !(isAllowed(setting, row.x) && (!row.box || isWithin(row.box, row.x))))
    return 'outside';
  if (isBroken(row)) return 'infeasible';
  if (row.objectives.length === 0) return isPartlyMeasured(row) ? 'withdrawn' : 'checked';
  return draft.lacksBounds || draft.lacksConstraints || isPartlyMeasured(row)
    ? 'unchecked'
    : 'feasible';
}

export function takeReadings(spec: CheckedSpec, row: Row, readings: readonly Reading[]): void {
  const measures = spec.constraints.map((limits, j) => measure(limits, readings[j]));
  if (measures.includes(null)) row.error = 'a constraint is NaN or infinite';
  row.readings = readings;
  row.measures = measures.map((each, j) => (isNotMeasured(readings[j]) ? null : each));
}

export function takeValue(spec: CheckedSpec, row: Row, reported: Reported): void {
  const { objective = NaN, residuals, objectives = [NaN] } = reported;
  if (spec.residuals && residuals) row.residuals = residuals;
  const single = spec.residuals && residuals ? sumOfSquares(residuals) : objective;
  const values = spec.objectives ? objectives : [single];
  const unusable = values.find((value) => !Number.isFinite(value));
  if (unusable === undefined) row.objectives = values;
  else if (!isBroken(row) && !isPartlyMeasured(row)) row.error ??= `the objective is ${unusable}`;
}

/** Whether a revision has taken its category away. */
export const isRetired = ({ variables }: CheckedSpec, { x }: Row): boolean =>
  variables.some((each, i) => each.type === 'categorical' && x[i] >= each.values.length);

/** Whether its values still count, if only to guide the search. */
export const counts = ({ status }: Row): boolean => status === 'outside' || !isAside(status);

/** The row's objective in the form that the problem calls for. Empty if it has none. */
export function goalIn(spec: CheckedSpec, { objectives, residuals }: Row): Reported {
  if (objectives.length === 0) return {};
  if (spec.objectives) return { objectives: [...objectives] };
  return residuals.length > 0 ? { residuals: [...residuals] } : { objective: objectives[0] };
}
