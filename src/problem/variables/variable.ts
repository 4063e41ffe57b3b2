import * as z from 'zod/mini';
import { quote, refuseSpec } from '../errors';
import { indexOfLabel, nameOf, printOf } from './labels';
import { LIMITS, OPEN } from '../limits';
import {
  fields,
  finiteNumber,
  isObject,
  listOf,
  lowerSide,
  mustBe,
  parse,
  positiveNumber,
  shortText,
  upperSide,
} from '../schema';
import { suggestion } from '../spelling';
import type { DeclaredVariable, CategoricalVariable, Label, Variable } from '../types';

export type CheckedVariable = DeclaredVariable & { name: string };

export const variableSchema = fields({
  name: z.optional(shortText),
  type: z.optional(
    z.enum(
      ['continuous', 'integer', 'discrete', 'categorical'],
      mustBe('"continuous", "integer", "discrete" or "categorical"'),
    ),
  ),
  min: lowerSide,
  max: upperSide,
  // What these two may hold depends on the type.
  values: z.optional(z.unknown()),
  start: z.optional(z.unknown()),
  scale: z.optional(z.enum(['linear', 'log'], mustBe('"linear" or "log"'))),
  step: z.optional(positiveNumber),
  unit: z.optional(shortText),
  when: z.optional(z.unknown()),
  properties: z.optional(z.unknown()),
});
type Given = z.infer<typeof variableSchema>;

const label = z.custom<Label>(
  (value) =>
    typeof value === 'string'
      ? value.length <= LIMITS.nameLength
      : typeof value === 'boolean' || Number.isFinite(value),
  mustBe(`text of up to ${LIMITS.nameLength} characters, a finite number, true or false`),
);
const labels = listOf(label, 'labels', 1, LIMITS.categories);
const withoutSignedZero = (value: Label): Label => (value === 0 ? 0 : value);
const numbers = listOf(finiteNumber, 'numbers', 1, LIMITS.discreteValues);

/** Below this share of the values' size, neighbouring steps would round to one number. */
const FINEST_STEP = 1e-14;

function refuseKeys(given: Given, keys: (keyof Given)[], field: string): void {
  const key = keys.find((each) => given[each] !== undefined);
  if (key === undefined) return;
  const fix = `does not apply to a ${given.type} variable. List only the allowed values.`;
  refuseSpec(`${field}.${key}`, fix);
}

function checkProperties(
  given: unknown,
  count: number,
  field: string,
): Pick<CategoricalVariable, 'properties'> {
  if (given === undefined) return {};
  if (!isObject(given) || Object.keys(given).length > LIMITS.properties) {
    const fix = `must be up to ${LIMITS.properties} lists by name, such as { rho: [17, 28] }, not ${quote(given)}.`;
    refuseSpec(field, fix);
  }
  const entries = Object.entries(given).map(([key, list]) => {
    const own = `${field}.${parse(shortText, key, 'invalid-spec', field)}`;
    if (!Array.isArray(list) || list.length !== count) {
      const found = Array.isArray(list) ? list.length : quote(list);
      refuseSpec(own, `must list ${count} values, one for each label in its order, not ${found}.`);
    }
    return [key, parse(labels, list, 'invalid-spec', own).map(withoutSignedZero)];
  });
  return { properties: Object.fromEntries(entries) as Record<string, Label[]> };
}

function checkCategorical(given: Given, field: string): CategoricalVariable {
  refuseKeys(given, ['min', 'max', 'step', 'scale'], field);
  const values = parse(labels, given.values, 'invalid-spec', `${field}.values`).map(
    withoutSignedZero,
  );
  const seen = new Map<string, Label>();
  values.forEach((value, k) => {
    const twin = seen.get(printOf(value));
    if (twin !== undefined) {
      const fault = twin === value ? 'is listed twice' : `prints like ${quote(twin)}`;
      refuseSpec(`${field}.values[${k}]`, `${quote(value)} ${fault}. Remove or rename one.`);
    }
    seen.set(printOf(value), value);
  });
  const properties = checkProperties(given.properties, values.length, `${field}.properties`);
  if (given.start === undefined) return { type: 'categorical', values, ...properties };
  const start = parse(label, given.start, 'invalid-spec', `${field}.start`);
  const index = indexOfLabel({ values }, start);
  if (index === null) {
    const fix = suggestion(String(start), values.map(String));
    refuseSpec(`${field}.start`, `${quote(start)} is not one of the values. ${fix}`);
  }
  return { type: 'categorical', values, start: values[index], ...properties };
}

function checkDiscrete(given: Given, field: string): Variable {
  if (Array.isArray(given.values) && given.values.length <= LIMITS.discreteValues) {
    const k = given.values.findIndex(
      (value) => typeof value === 'boolean' || (typeof value === 'string' && /^\p{L}/u.test(value)),
    );
    if (k >= 0) {
      const fix = `must be a finite number, not ${quote(given.values[k])}. For labels, use type "categorical".`;
      refuseSpec(`${field}.values[${k}]`, fix);
    }
  }
  const values = parse(numbers, given.values, 'invalid-spec', `${field}.values`);
  if (values.some((value) => Math.abs(value) > OPEN)) {
    refuseSpec(`${field}.values`, `must lie within ±${OPEN}. Rescale them.`);
  }
  refuseKeys(given, ['min', 'max', 'step'], field);
  if (given.scale === 'log' && values.some((value) => value <= 0)) {
    refuseSpec(
      `${field}.values`,
      'must all be above 0 on a log scale. Correct them, or the scale.',
    );
  }
  return { type: 'discrete', values: [...new Set(values)].sort((a, b) => a - b) };
}

function checkStep(step: number, min: number, max: number, field: string): number {
  if (min <= -OPEN || max >= OPEN) {
    refuseSpec(`${field}.step`, 'needs both min and max. Give them, or remove the step.');
  }
  if (max > min && step > (max - min) * (1 + 1e-9)) {
    const fix = `${step} is longer than the range, which leaves only min. Shorten it, or widen the range.`;
    refuseSpec(`${field}.step`, fix);
  }
  if (step < FINEST_STEP * Math.max(Math.abs(min), Math.abs(max))) {
    const fix = `${step} is too fine to count from ${min} to ${max}. Lengthen it, or remove it.`;
    refuseSpec(`${field}.step`, fix);
  }
  return step;
}

const closedSides = (min: number, max: number): { min?: number; max?: number } => ({
  ...(min > -Infinity && { min: min + 0 }),
  ...(max < Infinity && { max: max + 0 }),
});

function checkInteger(given: Given, field: string): Variable {
  const { min: low = -Infinity, max: high = Infinity, step = 1 } = given;
  for (const [key, side] of Object.entries({ min: low, max: high })) {
    if (Number.isFinite(side) && Math.abs(side) > Number.MAX_SAFE_INTEGER) {
      const fix = `must lie within ±${Number.MAX_SAFE_INTEGER} for an integer. Leave it out for an open side.`;
      refuseSpec(`${field}.${key}`, fix);
    }
  }
  const [min, max] = [Math.ceil(low) + 0, Math.floor(high) + 0];
  if (min > max) {
    refuseSpec(`${field}.min`, `no integer lies from ${low} to ${high}. Widen the range.`);
  }
  if (!Number.isInteger(step)) {
    const fix = `must be a whole number for an integer, not ${step}. Correct it, or remove the type.`;
    refuseSpec(`${field}.step`, fix);
  }
  const steps = step > 1 && { step: checkStep(step, min, max, field) };
  return { type: 'integer', ...closedSides(min, max), ...steps } as Variable;
}

function checkRanged(given: Given, field: string, name: string): Variable {
  const { min = -Infinity, max = Infinity, step } = given;
  const refuse = (key: string, detail: string): never => refuseSpec(`${field}.${key}`, detail);
  if (given.values !== undefined) {
    refuse('values', 'needs type "discrete" or "categorical". Set the type, or remove it.');
  }
  if (min > max) refuse('min', `${min} is above max (${max}). Swap them or correct one.`);
  if (min > OPEN) refuse('min', `must be at most ${OPEN}. Rescale the variable.`);
  if (max < -OPEN) refuse('max', `must be at least ${-OPEN}. Rescale the variable.`);
  if (given.scale === 'log' && min <= 0)
    refuse('min', 'must be above 0 on a log scale. Give the least value that matters.');
  const steps = given.type !== 'integer' &&
    step !== undefined && { step: checkStep(step, min, max, field) };
  const isOpen = min === -Infinity || max === Infinity || (given.scale === 'log' && max >= OPEN);
  if (isOpen && given.start === undefined) {
    const fix = `"${name}" has an open side, so it needs a start. Give one, or both min and max.`;
    refuse('start', fix);
  }
  if (given.type === 'integer') return checkInteger(given, field);
  return { type: 'continuous', ...closedSides(min, max), ...steps };
}

function checkStart(given: Given, field: string): { start?: number } {
  if (given.start === undefined) return {};
  const start = parse(finiteNumber, given.start, 'invalid-spec', field) + 0;
  if (Math.abs(start) > OPEN) refuseSpec(field, `must lie within ±${OPEN}. Rescale it.`);
  if (given.scale === 'log' && start <= 0) {
    refuseSpec(field, 'must be above 0 on a log scale. Give the value itself, not its logarithm.');
  }
  return { start };
}

/** Lists that are each within their limit may together fill the memory, so none is copied before this. */
export function checkValueCount(variables: readonly Given[]): void {
  const lengths = variables.map(({ values }) => (Array.isArray(values) ? values.length : 0));
  const count = lengths.reduce((sum, length) => sum + length, 0);
  if (count <= LIMITS.discreteValuesInAll || Math.max(...lengths) > LIMITS.discreteValues) return;
  const fix = `list ${count} values in all, and the limit is ${LIMITS.discreteValuesInAll}. Give evenly spaced ones as min, max and step.`;
  refuseSpec('variables', fix);
}

/** Checks that a variable's fields fit together, and returns it in its normal form. */
export function checkVariable(given: Given, index: number): CheckedVariable {
  const field = `variables[${index}]`;
  const name = nameOf(given, index);
  const unit = given.unit !== undefined && { unit: given.unit };
  const { type } = given;
  if ((type === 'discrete' || type === 'categorical') && given.values === undefined) {
    refuseSpec(`${field}.values`, 'is missing. List the allowed values.');
  }
  if (type === 'categorical') return { name, ...checkCategorical(given, field), ...unit };
  if (given.properties !== undefined)
    refuseSpec(`${field}.properties`, 'belong to labels. Set type "categorical", or remove them.');
  const start = checkStart(given, `${field}.start`);
  return {
    name,
    ...(type === 'discrete' ? checkDiscrete(given, field) : checkRanged(given, field, name)),
    ...start,
    ...(given.scale === 'log' && { scale: given.scale }),
    ...unit,
  };
}
