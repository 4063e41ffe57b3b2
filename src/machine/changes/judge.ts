// What the values recorded at a point make of it, under the problem as it now stands.
import { nearestAllowed, withIdleAtStart } from '../../problem/variables/domain';
import { breaksLinear } from '../../problem/linear';
import type { Observation } from '../../problem/types';
import { readMeasures, readValue, violationOf } from '../answers/measure';
import type { Outcome, Setting } from '../trial';

/** What came back at a point. */
export type Reported = Omit<Observation, 'x'>;

/** The outcome as it is to be, or null to drop it. */
export type Rewrite = <Held extends Outcome>(outcome: Held) => Held | null;

/** Tells apart the outcomes of different answers at one point. */
export const identityOf = ({ ids: [first = 0, second = 0] }: Outcome): string =>
  `${first} ${second}`;

/** Whether x is in range, on allowed values and within the linear limits. */
export function isAllowed({ spec, box }: Setting, x: readonly number[]): boolean {
  const fits = (value: number, i: number): boolean =>
    value >= box.min[i] &&
    value <= box.max[i] &&
    nearestAllowed(spec.variables[i], value) === value;
  return x.every(fits) && !breaksLinear(spec, x);
}

/**
 * x with each value that misses an allowed one by a rounding error, as 0.1 + 0.2 does, put on it,
 * and with one value for a setting that does not apply.
 */
export function tidied({ spec }: Pick<Setting, 'spec'>, x: readonly number[]): number[] {
  const rounded = x.map((value, i) => {
    const allowed = nearestAllowed(spec.variables[i], value);
    return Math.abs(allowed - value) <= 1e-14 * Math.abs(value) ? allowed : value;
  });
  return withIdleAtStart(spec.variables, rounded);
}

/** The id of the answer that gave nothing usable, or 0. */
export function failedId({ spec }: Pick<Setting, 'spec'>, { ids, measures, f }: Outcome): number {
  const [constraintsId = 0, objectiveId = 0] = ids;
  if (constraintsId > 0 && measures.length < spec.constraints.length) return constraintsId;
  return f === null ? objectiveId : 0;
}

export function isBlank({ ids, measures, f }: Outcome): boolean {
  return f === null && measures.length === 0 && ids.every((id) => id === 0);
}

export function verdictOf(setting: Setting, outcome: Outcome): Outcome['verdict'] {
  const { x, box, measures, verdict } = outcome;
  const { constraints, movingBounds } = setting.spec;
  // A failure of the bounds leaves no id.
  const hasFailedUnnamed = verdict === 'failed' && outcome.ids.length === 0;
  if (hasFailedUnnamed || failedId(setting, outcome) > 0) return 'failed';
  const isOutOfBox = box && x.some((value, i) => value < box.min[i] || value > box.max[i]);
  if (isOutOfBox || !isAllowed(setting, x)) return 'outside';
  if (violationOf(measures) > 0) return 'infeasible';
  const isChecked = measures.length === constraints.length && (box !== null || !movingBounds);
  return isChecked ? 'feasible' : 'unchecked';
}

export function hasValue({ objective, residuals, objectives }: Reported): boolean {
  return (objective ?? residuals ?? objectives) !== undefined;
}

/** Removes whatever the answer `id` gave. */
export function erase(outcome: Outcome, id: number): void {
  const [constraintsId = 0, objectiveId = 0] = outcome.ids;
  if (constraintsId === id) outcome.measures = [];
  if (objectiveId === id) outcome.f = outcome.parts = null;
  if (outcome.f === null) outcome.number = 0;
  outcome.ids = [constraintsId, objectiveId].map((each) => (each === id ? 0 : each));
}

/** Enters the parts that the answer `id` reports, except where another answer has given them. */
export function enter(setting: Setting, outcome: Outcome, id: number, reported: Reported): void {
  let [constraintsId = 0, objectiveId = 0] = outcome.ids;
  const isFree = (holder: number): boolean => holder === 0 || holder === id;
  if (reported.constraints && isFree(constraintsId)) {
    const measures = readMeasures(setting.spec, reported.constraints);
    outcome.measures = typeof measures === 'string' ? [] : measures;
    constraintsId = id;
    if (objectiveId === id && outcome.f === null) objectiveId = 0;
  }
  if ((hasValue(reported) || reported.error !== undefined) && isFree(objectiveId)) {
    const value = readValue(setting, reported);
    const isUsable = typeof value !== 'string';
    [outcome.f, outcome.parts] = isUsable ? [value.f, value.parts] : [null, null];
    // As in an answer, a broken constraint excuses a missing objective.
    const isExcused = constraintsId === id && violationOf(outcome.measures) > 0;
    objectiveId = !isUsable && isExcused ? 0 : id;
  }
  outcome.ids = [constraintsId, objectiveId];
}

/** Why a report counts as failed, or null if it does not. */
export function faultIn(setting: Pick<Setting, 'spec'>, reported: Reported): string | null {
  if (reported.error !== undefined) return reported.error;
  const measures = reported.constraints ? readMeasures(setting.spec, reported.constraints) : [];
  if (typeof measures === 'string') return measures;
  const value = hasValue(reported) && readValue(setting, reported);
  return typeof value === 'string' && violationOf(measures) === 0 ? value : null;
}
