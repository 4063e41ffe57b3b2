import { EvopError, quote } from '../problem/errors';
import { fieldPath } from '../problem/schema';
import { checkSpec, type CheckedSpec } from '../problem/spec';
import { isRecord } from './json';

export interface Difference {
  field: string;
  was: string;
  now: string;
}

/** The first place where two pieces of plain data differ, or null. */
export function firstDifference(was: unknown, now: unknown, field = ''): Difference | null {
  const areLists = Array.isArray(was) && Array.isArray(now) && was.length === now.length;
  if (!areLists && !(isRecord(was) && isRecord(now))) {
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

/** Refuses to go on with a problem other than the recorded one, and names what changed. */
export function checkSameProblem(recorded: CheckedSpec, problem: unknown): void {
  const change = firstDifference(recorded, checkSpec(problem));
  if (change === null) return;
  const fix = `the problem has changed since the run began: this was ${change.was}, and is now ${change.now}. Change it back, or start a new run.`;
  throw new EvopError('problem-changed', change.field, fix);
}
