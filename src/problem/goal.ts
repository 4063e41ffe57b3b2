// What a problem minimizes, and which of its functions computes that.
import * as z from 'zod/mini';
import { quote, refuseSpec } from './errors';
import { LIMITS } from './limits';
import { aFlag, aFunction, aSense, fields, isObject, listOf, parse, shortText } from './schema';
import { likelyMeant } from './spelling';
import type { Objective, Quantity, Sense } from './types';

export interface CheckedObjective extends Objective {
  name: string;
  sense: Sense;
}

/** The parts of a checked spec that say what comes back. Each is absent unless used. */
export interface Goal {
  residuals?: true;
  objectives?: CheckedObjective[];
  objectiveLabel?: Quantity;
}

/** The member of a problem that computes its goal. */
export type Form = 'objective' | 'evaluate' | 'residuals' | 'objectives';

type Members = Partial<Record<Form | 'sense' | 'objectiveLabel', unknown>>;

const quantityShape = { name: z.optional(shortText), unit: z.optional(shortText) };
const labelSchema = z.optional(fields(quantityShape));
const objectivesSchema = listOf(
  fields({ ...quantityShape, sense: aSense, exact: aFlag, value: z.optional(aFunction) }),
  'objectives',
  2,
  LIMITS.objectives,
);

/** Null for a bare spec. `objective` comes first: beside it, the other names are the problem's own. */
export function formOf(problem: object): Form | null {
  if (typeof (problem as Members).objective === 'function') return 'objective';
  const { evaluate, residuals, objectives } = problem as Members;
  if (typeof evaluate === 'function') return 'evaluate';
  if (typeof residuals === 'function') return 'residuals';
  const isComputed = (each?: { value?: unknown }): boolean => each?.value !== undefined;
  return Array.isArray(objectives) && objectives.some(isComputed) ? 'objectives' : null;
}

/** A problem with `objective`, or a bare spec, may carry members of its own under the other forms' names. */
export function isPlain(form: Form | null): boolean {
  return form === 'objective' || form === null;
}

/** Refuses a bare spec where a host has to call the functions. */
export function requireFunctions(problem: object): Form {
  const form = formOf(problem);
  if (form !== null) return form;
  const fix = 'Give a function of x, or drive the run with init and step.';
  for (const [key, value] of Object.entries(problem)) {
    if (value === undefined) continue;
    if (key === 'objectives') refuseSpec('objectives[0].value', `is missing. ${fix}`);
    const meant = likelyMeant(key, ['residuals', 'evaluate']);
    if (meant === key) refuseSpec(key, `is ${quote(value)}. ${fix}`);
    if (meant && typeof value === 'function') {
      refuseSpec(key, `is not a known key. Did you mean "${meant}"?`);
    }
  }
  refuseSpec('objective', `is missing. ${fix}`);
}

/** Each item has a `value` function, unless `evaluate` computes them all. */
export function checkValueFunctions(
  items: readonly { value?: unknown }[],
  list: string,
  form: Form | null,
): void {
  if (form === null) return;
  const isShared = form === 'evaluate';
  const wrong = items.findIndex(({ value }) => (value === undefined) !== isShared);
  if (wrong < 0) return;
  refuseSpec(
    `${list}[${wrong}].value`,
    isShared
      ? 'cannot stand beside evaluate. Return it from evaluate, and remove it here.'
      : 'is missing. Give a function of x that computes it.',
  );
}

function checkObjectives(given: Members, form: Form | null): CheckedObjective[] {
  if (Array.isArray(given.objectives) && given.objectives.length === 1) {
    refuseSpec('objectives', 'lists only one. Add another, or use "objective".');
  }
  const objectives = parse(objectivesSchema, given.objectives, 'invalid-spec', 'objectives');
  if (given.residuals === true || typeof given.residuals === 'function') {
    refuseSpec(
      'residuals',
      'cannot stand beside objectives. Make their sum of squares one of them.',
    );
  }
  // A checked spec holds the default sense, and must check to itself.
  const isChecked = form === null && objectives.every(({ sense }) => sense !== undefined);
  if (given.sense !== undefined && !(isChecked && given.sense === 'minimize')) {
    refuseSpec('sense', 'cannot stand beside objectives. Give each objective its own sense.');
  }
  if (given.objectiveLabel !== undefined) {
    refuseSpec(
      'objectiveLabel',
      'cannot stand beside objectives. Give each its own name and unit.',
    );
  }
  checkValueFunctions(objectives, 'objectives', form);
  return objectives.map(({ name, sense = 'minimize', unit, exact }, k) => ({
    name: name ?? `f${k + 1}`,
    sense,
    ...(unit !== undefined && { unit }),
    ...(exact && { exact }),
  }));
}

export function checkGoal(given: Members, form: Form | null): Goal {
  if (form !== 'objective' && given.objectives !== undefined) {
    return { objectives: checkObjectives(given, form) };
  }
  const goal: Goal = {};
  if (form === 'evaluate' && typeof given.residuals === 'function') {
    const fix = 'cannot be a function beside evaluate. Write true, and return them from evaluate.';
    refuseSpec('residuals', fix);
  }
  if (form === 'residuals' || (form !== 'objective' && given.residuals === true)) {
    if (given.sense === 'maximize') {
      refuseSpec(
        'sense',
        'cannot be "maximize" with residuals, whose squares are minimized. Remove it.',
      );
    }
    goal.residuals = true;
  }
  // In the plain forms, anything but an object under this name is the problem's own.
  if (isObject(given.objectiveLabel) || !isPlain(form)) {
    const label = parse(labelSchema, given.objectiveLabel, 'invalid-spec', 'objectiveLabel');
    const { name, unit } = label ?? {};
    if (name ?? unit) goal.objectiveLabel = { ...(name && { name }), ...(unit && { unit }) };
  }
  return goal;
}

export function sumOfSquares(residuals: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < residuals.length; i++) sum += residuals[i] * residuals[i];
  return sum;
}
