// How a problem may change during a run: in its ranges, values and limits, and in nothing else.
import { changeOfProblem, firstDifference, specAsRecorded } from './difference';
import { EvopError, quote } from '../errors';
import { withIdleAtStart } from '../variables/domain';
import { inputsOf } from '../variables/inputs';
import { indexOfLabel, labelOf, printOf } from '../variables/labels';
import type { CheckedSpec } from '../spec';
import type { CategoricalVariable, Condition, DeclaredVariable, Label } from '../types';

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

/** Refuses a property that would have another value with a label that the run has had. */
export function checkSameProperties(was: CheckedSpec, now: CheckedSpec, otherwise: string): void {
  const before = inputsOf(was.variables);
  for (const property of inputsOf(now.variables).slice(now.variables.length)) {
    const old = before.find(({ name }) => name === property.name);
    const [owner, oldOwner] = [now.variables[property.index], old && was.variables[old.index]];
    if (!old || owner.type !== 'categorical' || oldOwner?.type !== 'categorical') continue;
    oldOwner.values.forEach((label, k) => {
      const place = indexOfLabel(owner, label);
      const [had, has] = [labelOf(old, k), place === null ? null : labelOf(property, place)];
      if (has === null || has === had) return;
      const fix = `${property.name} of ${quote(label)} was ${quote(had)}, and is now ${quote(has)}, so its results would not hold. ${otherwise}`;
      throw new EvopError('problem-changed', `variables[${property.index}].properties`, fix);
    });
  }
}

/** Refuses a variable that would apply to trials that have no value for it. */
function checkNoWider(was: CheckedSpec, now: CheckedSpec): void {
  was.variables.forEach(({ name, when = {} }, i) => {
    for (const [key, labels] of Object.entries(when)) {
      const prints = (list: Condition[string]): string[] => [list].flat().map(printOf);
      const all = ({ variables }: CheckedSpec): readonly Label[] =>
        (variables.find((each) => each.name === key) as CategoricalVariable).values;
      const gained = prints(now.variables[i].when?.[key] ?? all(now)).find(
        (label) => prints(all(was)).includes(label) && !prints(labels).includes(label),
      );
      if (gained === undefined) continue;
      const fix = `trials where ${key} is ${quote(gained)} have no ${quote(name)}. Give that case a new label, or start a new run.`;
      throw new EvopError('problem-changed', `variables[${i}].when`, fix);
    }
  });
}

/** The problem as a revision of the recorded one, or null if they are the same. */
export function checkRevision(recorded: CheckedSpec, problem: unknown): CheckedSpec | null {
  const spec = specAsRecorded(recorded, problem);
  const change = firstDifference(frameOf(recorded), frameOf(spec));
  if (change !== null) {
    const fix = `was ${change.was}, and is now ${change.now}. Only ranges, values and limits can change during a run. Change it back, or start a new run.`;
    throw new EvopError('problem-changed', change.field, fix);
  }
  checkSameProperties(recorded, spec, 'Give it a new label, or start a new run.');
  checkNoWider(recorded, spec);
  return changeOfProblem(recorded, spec) && spec;
}

/** Puts a point in the revised problem's terms: its indices and its starts. Null where its label is gone. */
export function translation(
  was: readonly DeclaredVariable[],
  now: readonly DeclaredVariable[],
): (x: number[]) => number[] | null {
  const tables = was.map((old, i) => {
    const revised = now[i];
    if (old.type !== 'categorical' || revised.type !== 'categorical') return null;
    const prints = revised.values.map(printOf);
    return old.values.map((label) => prints.indexOf(printOf(label)));
  });
  if (tables.every((table) => table?.every((index, k) => index === k) ?? true))
    return (x) => withIdleAtStart(now, x);
  return (x) => {
    const moved = x.map((value, i) => tables[i]?.[value] ?? value);
    return moved.some((value, i) => tables[i] && value < 0) ? null : withIdleAtStart(now, moved);
  };
}
