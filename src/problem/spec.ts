import * as z from 'zod/mini';
import { quote, refuseSpec } from './errors';
import { checkGoal, checkValueFunctions, formOf, isPlain, type Form, type Goal } from './goal';
import { LIMITS } from './limits';
import { checkLinear, looksLikeLinear, type CheckedLinear } from './linear';
import { checkRange, defaultTolerance, PLAIN_TOLERANCE, rangeShape } from './range';
import {
  aFlag,
  aFunction,
  aSense,
  fields,
  isObject,
  listOf,
  parse,
  positiveNumber,
  shortText,
} from './schema';
import { likelyMeant } from './spelling';
import type { Limits, Sense, Strategy } from './types';
import { withConditions } from './variables/conditions';
import { inputsOf } from './variables/inputs';
import {
  checkValueCount,
  checkVariable,
  variableSchema,
  type CheckedVariable,
} from './variables/variable';

/** A spec with every name and default filled in, and nothing in it that JSON would lose. */
export interface CheckedSpec extends Goal {
  variables: CheckedVariable[];
  constraints: (Limits & { name: string })[];
  sense: Sense;
  movingBounds: boolean;
  combined: boolean;
  /** Absent when there are none. */
  linear?: CheckedLinear[];
}

const limitsSchema = fields({
  ...rangeShape,
  tolerance: z.optional(positiveNumber),
  value: z.optional(aFunction),
  unit: z.optional(shortText),
});

const specShape = {
  variables: listOf(variableSchema, 'variables', 1, LIMITS.variables),
  constraints: z.optional(listOf(limitsSchema, 'constraints', 0, LIMITS.constraints)),
  sense: aSense,
  movingBounds: aFlag,
  combined: aFlag,
  objective: z.optional(aFunction),
  bounds: z.optional(aFunction),
};
const specSchema = z.object(specShape);

/** A problem may carry its own data and methods, so only likely mistakes are refused. */
function checkTopLevelKeys(input: unknown): asserts input is Record<string, unknown> {
  if (!isObject(input)) {
    refuseSpec('problem', `must be an object with a list of variables, not ${quote(input)}.`);
  }
  if ('problem' in input && !('variables' in input)) {
    refuseSpec('problem', 'has no variables, but has a "problem" key. Pass that key\'s value.');
  }
  for (const [key, value] of Object.entries(input)) {
    if ((key === 'maximize' || key === 'minimize') && typeof value === 'boolean') {
      refuseSpec(key, 'is not a known key. Write sense: "maximize" or sense: "minimize".');
    }
    if (key === 'maxEvaluations' || key === 'maxPoints') {
      refuseSpec(key, 'would be ignored in the problem. Move it to the options.');
    }
    if (key === 'objectives' && typeof value !== 'function') continue;
    const meant = likelyMeant(key, Object.keys(specShape));
    if (meant !== undefined && !(meant in input)) {
      const word = meant === 'objective' && Array.isArray(value) ? 'objectives' : meant;
      refuseSpec(key, `is not a known key. Did you mean "${word}"?`);
    }
  }
}

/**
 * Checked limits whose tolerance is the default. A host may check a problem before it knows the
 * strategy, and classic must then still get its own default.
 */
const defaulted = new WeakSet<Limits>();

function checkLimits(given: Limits, index: number, strategy?: Strategy): Limits & { name: string } {
  const field = `constraints[${index}]`;
  const { equals, unit } = given;
  const tolerance = defaulted.has(given) && strategy === 'classic' ? undefined : given.tolerance;
  if (equals === undefined && tolerance !== undefined) {
    const fix = 'applies only to equals. Remove it, and widen min or max instead.';
    refuseSpec(`${field}.tolerance`, fix);
  }
  const limits = {
    name: given.name ?? `c${index + 1}`,
    ...checkRange(given, field),
    ...(equals !== undefined && {
      tolerance: tolerance ?? (strategy === 'classic' ? PLAIN_TOLERANCE : defaultTolerance(equals)),
    }),
    ...(unit !== undefined && { unit }),
  };
  if (tolerance === undefined || defaulted.has(given)) defaulted.add(limits);
  return limits;
}

function checkNamesDiffer(items: readonly { name: string }[], list: string): void {
  const seen = new Set<string>();
  items.forEach((item, index) => {
    if (seen.has(item.name)) {
      const fix = `${quote(item.name)} is used twice. Give each its own name.`;
      refuseSpec(`${list}[${index}].name`, fix);
    }
    seen.add(item.name);
  });
}

function checkPropertyNames(variables: readonly CheckedVariable[]): void {
  const seen = new Set<string>();
  for (const { name, index } of inputsOf(variables)) {
    if (seen.has(name))
      refuseSpec(`variables[${index}].properties`, `${quote(name)} is used twice. Rename one.`);
    seen.add(name);
  }
}

function hasLinear(input: Record<string, unknown>, form: Form | null): boolean {
  if (isPlain(form)) return looksLikeLinear(input.linear);
  if (input.linear !== undefined) return true;
  const misnamed = Object.keys(input).find(
    (key) => likelyMeant(key, ['linear']) && looksLikeLinear(input[key]),
  );
  if (misnamed !== undefined) refuseSpec(misnamed, 'is not a known key. Did you mean "linear"?');
  return false;
}

/** Validates a spec or a problem, and returns its plain data. The strategy decides one default. */
export function checkSpec(input: unknown, strategy?: Strategy): CheckedSpec {
  checkTopLevelKeys(input);
  const given = parse(specSchema, input, 'invalid-spec', '');
  const form = formOf(input);
  checkValueCount(given.variables);
  const plain = given.variables.map(checkVariable);
  checkNamesDiffer(plain, 'variables');
  const variables = withConditions(plain, given.variables);
  checkPropertyNames(variables);
  const constraints = ((input.constraints ?? []) as Limits[]).map((each, j) =>
    checkLimits(each, j, strategy),
  );
  const linear = hasLinear(input, form) ? checkLinear(input.linear, variables) : [];
  const goal = checkGoal(input, form);
  checkNamesDiffer(constraints, 'constraints');
  checkNamesDiffer(linear, 'linear');
  checkNamesDiffer(goal.objectives ?? [], 'objectives');
  checkValueFunctions(given.constraints ?? [], 'constraints', form);
  if (given.combined && (constraints.length === 0 || (form !== null && form !== 'evaluate'))) {
    refuseSpec('combined', 'is for a spec with constraints and no functions. Remove it.');
  }
  return {
    variables,
    constraints,
    sense: given.sense ?? 'minimize',
    movingBounds: given.bounds !== undefined || (given.movingBounds ?? false),
    combined: form === 'evaluate' ? constraints.length > 0 : (given.combined ?? false),
    ...(linear.length > 0 && { linear }),
    ...goal,
  };
}
