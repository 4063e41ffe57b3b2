// How a problem may change during a run: in its ranges, values and limits, and in nothing else.
import { changeOfProblem, firstDifference, specAsRecorded } from './difference';
import { EvopError } from '../errors';
import { printOf } from '../variables/labels';
import type { CheckedSpec } from '../spec';
import type { AnyVariable } from '../types';

/** What gives the recorded values their meaning. */
function frameOf({ variables, constraints, objectives, ...spec }: CheckedSpec): object {
  const { sense, movingBounds, combined, residuals } = spec;
  return {
    variables: variables.map(({ name, type }) => ({
      name,
      type: type === 'categorical' ? type : 'numeric',
    })),
    constraints: constraints.map(({ name }) => ({ name })),
    objectives: objectives?.map(({ name, sense }) => ({ name, sense })),
    ...{ sense, movingBounds, combined, residuals },
  };
}

/** The problem as a revision of the recorded one, or null if they are the same. */
export function checkRevision(recorded: CheckedSpec, problem: unknown): CheckedSpec | null {
  const spec = specAsRecorded(recorded, problem);
  const change = firstDifference(frameOf(recorded), frameOf(spec));
  if (change !== null) {
    const fix = `was ${change.was}, and is now ${change.now}. Only ranges, values and limits can change during a run. Change it back, or start a new run.`;
    throw new EvopError('problem-changed', change.field, fix);
  }
  return changeOfProblem(recorded, spec) && spec;
}

/** Turns a point's category indices into those of the revised lists. Null where its label is gone. */
export function translation(
  was: readonly AnyVariable[],
  now: readonly AnyVariable[],
): (x: number[]) => number[] | null {
  const tables = was.map((old, i) => {
    const revised = now[i];
    if (old.type !== 'categorical' || revised.type !== 'categorical') return null;
    const prints = revised.values.map(printOf);
    return old.values.map((label) => prints.indexOf(printOf(label)));
  });
  if (tables.every((table) => table?.every((index, k) => index === k) ?? true)) return (x) => x;
  return (x) => {
    const moved = x.map((value, i) => tables[i]?.[value] ?? value);
    return moved.some((value, i) => tables[i] && value < 0) ? null : moved;
  };
}
