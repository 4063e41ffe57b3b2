import { EvopError, quote } from '../errors';
import { defaultTolerance, PLAIN_TOLERANCE } from '../range';
import { fieldPath, isObject } from '../schema';
import { checkSpec, type CheckedSpec } from '../spec';
import type { Quantity } from '../types';

export interface Difference {
  field: string;
  was: string;
  now: string;
}

/** The places where two pieces of plain data differ. */
function* differences(was: unknown, now: unknown, field = ''): Generator<Difference> {
  const areLists = Array.isArray(was) && Array.isArray(now) && was.length === now.length;
  if (!areLists && !(isObject(was) && isObject(now))) {
    const text = (value: unknown): string => (value === undefined ? 'not set' : quote(value));
    if (was !== now) yield { field, was: text(was), now: text(now) };
    return;
  }
  const [before, after] = [was, now] as Record<string, unknown>[];
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    if (before[key] === after[key]) continue;
    yield* differences(before[key], after[key], fieldPath(field, [areLists ? Number(key) : key]));
  }
}

export function firstDifference(was: unknown, now: unknown, field = ''): Difference | null {
  const [first = null] = differences(was, now, field);
  return first;
}

/** The spec without what is only shown, or only a hint. */
function withoutUnits(spec: CheckedSpec): object {
  const bare = (item: object): object => ({ ...item, unit: undefined, exact: undefined });
  return {
    ...spec,
    variables: spec.variables.map(bare),
    constraints: spec.constraints.map(bare),
    objectives: spec.objectives?.map(bare),
    objectiveLabel: undefined,
  };
}

/** The problem as the recorded run reads it: one that began with the plain tolerance keeps it. */
export function specAsRecorded(recorded: CheckedSpec, problem: unknown): CheckedSpec {
  const spec = checkSpec(problem);
  spec.constraints.forEach((limits, j) => {
    const { equals, tolerance } = recorded.constraints[j] ?? {};
    if (equals === undefined || equals !== limits.equals || tolerance !== PLAIN_TOLERANCE) return;
    if (limits.tolerance === defaultTolerance(equals)) limits.tolerance = tolerance;
  });
  return spec;
}

/** The units that have become others. To add or remove one changes no value's meaning. */
export function changesOfUnits(recorded: CheckedSpec, now: CheckedSpec): Difference[] {
  const changed = (field: string, was?: Quantity, is?: Quantity): Difference[] =>
    was?.unit && is?.unit ? [...differences(was.unit, is.unit, `${field}.unit`)] : [];
  return [
    ...(['variables', 'constraints', 'objectives'] as const).flatMap((list) =>
      (recorded[list] ?? []).flatMap((each, i) => changed(`${list}[${i}]`, each, now[list]?.[i])),
    ),
    ...changed('objective', recorded.objectiveLabel, now.objectiveLabel),
  ];
}

/** The changes that a revision records. */
export function changesOfProblem(recorded: CheckedSpec, now: CheckedSpec): Difference[] {
  return [
    ...differences(withoutUnits(recorded), withoutUnits(now)),
    ...changesOfUnits(recorded, now),
  ];
}

export function changeOfProblem(recorded: CheckedSpec, now: CheckedSpec): Difference | null {
  return changesOfProblem(recorded, now)[0] ?? null;
}

/** Refuses to go on with a problem other than the recorded one, and names what changed. */
export function checkSameProblem(recorded: CheckedSpec, problem: unknown): void {
  const now = specAsRecorded(recorded, problem);
  const change = firstDifference(withoutUnits(recorded), withoutUnits(now));
  if (change === null) return;
  const fix = `the problem has changed since the run began: this was ${change.was}, and is now ${change.now}. Change it back, or start a new run. A new range, value or limit can be taken in with acceptChanges (--accept-changes).`;
  throw new EvopError('problem-changed', change.field, fix);
}
