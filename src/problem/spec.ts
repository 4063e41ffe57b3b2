import * as z from 'zod/mini';
import { EvopError, quote } from './errors';
import { LIMITS } from './limits';
import {
  aFunction,
  fields,
  finiteNumber,
  listOf,
  mustBe,
  numberWhere,
  parse,
  positiveNumber,
} from './schema';
import { likelyMeant } from './spelling';
import type { Limits, Sense, Spec, Variable } from './types';
import { checkVariable } from './variable';

/** A spec with every name and default filled in, and nothing in it that JSON would lose. */
export interface CheckedSpec extends Spec {
  variables: (Variable & { name: string })[];
  constraints: (Limits & { name: string })[];
  sense: Sense;
  movingBounds: boolean;
  combined: boolean;
}

const DEFAULT_EQUALITY_TOLERANCE = 1e-6;

const name = z.custom<string>(
  (value) => typeof value === 'string' && value !== '' && value.length <= LIMITS.nameLength,
  mustBe(`text of 1 to ${LIMITS.nameLength} characters`),
);
const lower = z.optional(numberWhere('a number, or left out', (value) => value < Infinity));
const upper = z.optional(numberWhere('a number, or left out', (value) => value > -Infinity));
const flag = z.optional(z.boolean(mustBe('true or false')));

const variableSchema = fields({
  name: z.optional(name),
  type: z.optional(
    z.enum(['continuous', 'integer', 'discrete'], mustBe('"continuous", "integer" or "discrete"')),
  ),
  min: lower,
  max: upper,
  values: z.optional(listOf(finiteNumber, 'numbers', 1, LIMITS.discreteValues)),
  start: z.optional(finiteNumber),
});

const limitsSchema = fields({
  name: z.optional(name),
  min: lower,
  max: upper,
  equals: z.optional(finiteNumber),
  tolerance: z.optional(positiveNumber),
  value: z.optional(aFunction),
});

const specShape = {
  variables: listOf(variableSchema, 'variables', 1, LIMITS.variables),
  constraints: z.optional(listOf(limitsSchema, 'constraints', 0, LIMITS.constraints)),
  sense: z.optional(z.enum(['minimize', 'maximize'], mustBe('"minimize" or "maximize"'))),
  movingBounds: flag,
  combined: flag,
  objective: z.optional(aFunction),
  bounds: z.optional(aFunction),
};
const specSchema = z.object(specShape);

function refuse(field: string, detail: string): never {
  throw new EvopError('invalid-spec', field, detail);
}

/** A problem may carry its own data and methods, so only likely mistakes are refused. */
function checkTopLevelKeys(input: unknown): void {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) {
    refuse('problem', `must be an object with a list of variables, not ${quote(input)}.`);
  }
  if ('problem' in input && !('variables' in input)) {
    refuse('problem', 'has no variables, but has a "problem" key. Pass that key\'s value.');
  }
  for (const [key, value] of Object.entries(input)) {
    if ((key === 'maximize' || key === 'minimize') && typeof value === 'boolean') {
      refuse(key, 'is not a known key. Write sense: "maximize" or sense: "minimize".');
    }
    if (key === 'maxEvaluations' || key === 'maxPoints') {
      refuse(key, 'would be ignored in the problem. Move it to the options.');
    }
    const meant = likelyMeant(key, Object.keys(specShape));
    if (meant !== undefined && !(meant in input)) {
      refuse(key, `is not a known key. Did you mean "${meant}"?`);
    }
  }
}

function checkLimits(given: Limits, index: number): Limits & { name: string } {
  const field = `constraints[${index}]`;
  const { min = -Infinity, max = Infinity, equals, tolerance } = given;
  const limits: Limits & { name: string } = { name: given.name ?? `c${index + 1}` };
  if (equals !== undefined) {
    if (given.min !== undefined || given.max !== undefined) {
      refuse(`${field}.equals`, 'cannot stand beside min or max. Keep one or the other.');
    }
    return { ...limits, equals: equals + 0, tolerance: tolerance ?? DEFAULT_EQUALITY_TOLERANCE };
  }
  if (tolerance !== undefined) {
    refuse(
      `${field}.tolerance`,
      'applies only to equals. Remove it, and widen min or max instead.',
    );
  }
  if (min > max) refuse(`${field}.min`, `${min} is above max (${max}). Swap them or correct one.`);
  if (min > -Infinity) limits.min = min + 0;
  if (max < Infinity) limits.max = max + 0;
  return limits;
}

function checkNamesDiffer(items: readonly { name: string }[], list: string): void {
  const seen = new Set<string>();
  items.forEach((item, index) => {
    if (seen.has(item.name)) {
      refuse(
        `${list}[${index}].name`,
        `${quote(item.name)} is used twice. Give each its own name.`,
      );
    }
    seen.add(item.name);
  });
}

/** Validates a spec or a problem, and returns its plain data. */
export function checkSpec(input: unknown): CheckedSpec {
  checkTopLevelKeys(input);
  const given = parse(specSchema, input, 'invalid-spec', '');
  const variables = given.variables.map(checkVariable);
  const constraints = (given.constraints ?? []).map(checkLimits);
  checkNamesDiffer(variables, 'variables');
  checkNamesDiffer(constraints, 'constraints');
  if (given.objective !== undefined) {
    const bare = given.constraints?.findIndex((limits) => limits.value === undefined) ?? -1;
    if (bare >= 0) {
      refuse(`constraints[${bare}].value`, 'is missing. Give a function of x that computes it.');
    }
  }
  if (given.combined && (constraints.length === 0 || given.objective !== undefined)) {
    refuse('combined', 'is for a spec with constraints and no functions. Remove it.');
  }
  return {
    variables,
    constraints,
    sense: given.sense ?? 'minimize',
    movingBounds: given.bounds !== undefined || (given.movingBounds ?? false),
    combined: given.combined ?? false,
  };
}

/** Refuses a bare spec where a host has to call the functions. */
export function requireFunctions(problem: { objective?: unknown }): void {
  if (typeof problem.objective !== 'function') {
    refuse('objective', 'is missing. Give a function of x, or drive the run with init and step.');
  }
}
