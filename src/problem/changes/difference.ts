import { EvopError, quote } from '../errors';
import { defaultTolerance, PLAIN_TOLERANCE } from '../range';
import { fieldPath, isObject } from '../schema';
import { checkSpec, type CheckedSpec } from '../spec';

export interface Difference {
  field: string;
  was: string;
  now: string;
}

/** The first place where two pieces of plain data differ, or null. */
export function firstDifference(was: unknown, now: unknown, field = ''): Difference | null {
  const areLists = Array.isArray(was) && Array.isArray(now) && was.length === now.length;
  if (!areLists && !(isObject(was) && isObject(now))) {
    const text = (value: unknown): string => (value === undefined ? 'not set' : quote(value));
    return was === now ? null : { field, was: text(was), now: text(now) };
  }
  const [before, after] = [was, now] as Record<string, unknown>[];
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const found = firstDifference(
      before[key],
      after[key],
      fieldPath(field, [areLists ? Number(key) : key]),
    );
    if (found !== null) return found;
  }
  return null;
}

/** The spec without what is only shown, which may change during a run. */
function withoutUnits(spec: CheckedSpec): object {
  const bare = (item: object): object => ({ ...item, unit: undefined });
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

/** The first change that bears on the run, or null. */
export function changeOfProblem(recorded: CheckedSpec, now: CheckedSpec): Difference | null {
  return firstDifference(withoutUnits(recorded), withoutUnits(now));
}

/** Refuses to go on with a problem other than the recorded one, and names what changed. */
export function checkSameProblem(recorded: CheckedSpec, problem: unknown): void {
  const change = changeOfProblem(recorded, specAsRecorded(recorded, problem));
  if (change === null) return;
  const fix = `the problem has changed since the run began: this was ${change.was}, and is now ${change.now}. Change it back, or start a new run. A new range, value or limit can be taken in with acceptChanges (--accept-changes).`;
  throw new EvopError('problem-changed', change.field, fix);
}
