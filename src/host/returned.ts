// What a problem's functions returned, as an evaluation. A wrong type is a bug, not a failed point.
import {
  checkBox,
  checkObjectives,
  checkReadings,
  checkResiduals,
  copyOfReading,
  isFields,
  refuseEvaluation,
  isReading,
  refuseReading,
  refuseValue,
} from '../machine/answers/check-evaluation';
import type { AnyEvaluation, Request } from '../machine/protocol';
import { sumOfSquares, type Form } from '../problem/goal';
import { LIMITS } from '../problem/limits';
import { likelyMeant } from '../problem/spelling';
import type { Box, Quantity, Reading } from '../problem/types';

/** What a problem says that its functions return. */
interface Declared {
  constraints?: readonly Quantity[];
  objectives?: readonly Quantity[];
  residuals?: unknown;
}

const PARTS = ['objective', 'residuals', 'objectives', 'constraints', 'outputs'];

/** A list is copied, since a function may fill the same one at each call. */
function plainList(list: unknown, field: string): unknown {
  if (!Array.isArray(list) && !ArrayBuffer.isView(list)) return list;
  // No list may be longer than that of the residuals.
  const { length } = list as Float64Array;
  if (length > LIMITS.residuals) {
    const fix = `is a list of ${length}, and the limit is ${LIMITS.residuals}. Return fewer.`;
    refuseEvaluation(field, fix);
  }
  return Array.isArray(list) ? list.slice() : Array.from(list as Float64Array);
}

function numberFrom(returned: unknown, field: string): number {
  if (typeof returned !== 'number') refuseValue(field, 'a number', returned);
  return returned;
}

function residualsFrom(returned: unknown, field: string): number[] {
  return Number.isNaN(returned) ? [NaN] : checkResiduals(plainList(returned, field), field);
}

/** A list in the order of `items`, from a list or from values by name. */
function inOrder(
  given: unknown,
  items: readonly Quantity[],
  prefix: string,
  field: string,
): unknown {
  if (!isFields(given) || ArrayBuffer.isView(given)) return plainList(given, field);
  return items.map(({ name }, index) => {
    const key = name ?? `${prefix}${index + 1}`;
    if (given[key] === undefined)
      refuseEvaluation(`${field}.${key}`, 'is missing. Return it, or NaN.');
    return given[key];
  });
}

function outputsFrom(outputs: unknown): { outputs?: Record<string, number> } {
  if (outputs === undefined) return {};
  const field = 'evaluate(x).outputs';
  if (!isFields(outputs)) refuseValue(field, 'numbers by name', outputs);
  const entries = Object.entries(outputs).map(
    ([name, value]) => [name, numberFrom(value, `${field}.${name}`)] as const,
  );
  return { outputs: Object.fromEntries(entries) };
}

type Goal = { objective: number } | { residuals: number[] } | { objectives: number[] };

function goalFrom(problem: Declared, returned: Record<string, unknown>): Goal {
  const { objective, residuals, objectives } = returned;
  // A simulator often has no objective to give where it reports a broken constraint.
  const isLeftOut =
    Boolean(problem.constraints?.length) &&
    Object.keys(returned).every(
      (key) => key === 'constraints' || key === 'outputs' || returned[key] === undefined,
    );
  if (problem.objectives) {
    if (isLeftOut || Number.isNaN(objectives)) {
      return { objectives: problem.objectives.map(() => NaN) };
    }
    const field = 'evaluate(x).objectives';
    const list = inOrder(objectives, problem.objectives, 'f', field);
    return { objectives: checkObjectives(list, problem.objectives.length, field) };
  }
  const field = 'evaluate(x).residuals';
  if (problem.residuals === true) {
    return { residuals: residualsFrom(isLeftOut ? NaN : residuals, field) };
  }
  if (objective === undefined && residuals !== undefined) {
    return { objective: sumOfSquares(residualsFrom(residuals, field)) };
  }
  if (objective === undefined && objectives !== undefined) {
    refuseEvaluation(
      'evaluate(x).objectives',
      'are not declared. List them in the problem\'s "objectives".',
    );
  }
  return { objective: numberFrom(isLeftOut ? NaN : objective, 'evaluate(x).objective') };
}

function fromEvaluate(problem: Declared, { id, kind }: Request, returned: unknown): AnyEvaluation {
  if (!isFields(returned)) {
    refuseValue('evaluate(x)', 'an object such as { objective, constraints }', returned);
  }
  for (const key in returned) {
    const meant = PARTS.includes(key) ? key : likelyMeant(key, PARTS.slice(0, -1));
    if (meant !== undefined && !(meant in returned)) {
      refuseEvaluation(`evaluate(x).${key}`, `is not a known key. Did you mean "${meant}"?`);
    }
  }
  const goal = goalFrom(problem, returned);
  const outputs = outputsFrom(returned.outputs);
  const field = 'evaluate(x).constraints';
  if (kind === 'objective') {
    if (!problem.constraints?.length && Object.keys(returned.constraints ?? []).length > 0) {
      refuseEvaluation(field, 'have no limits. List them in the problem\'s "constraints".');
    }
    return { id, ...('objective' in goal ? { value: goal.objective } : goal), ...outputs };
  }
  const limits = problem.constraints ?? [];
  const list = inOrder(returned.constraints, limits, 'c', field);
  return {
    id,
    values: checkReadings(list, limits.length, field).map(copyOfReading),
    ...goal,
    ...outputs,
  };
}

/** `returned` has an item for each function that the request called. */
export function toEvaluation(
  problem: Declared,
  form: Form,
  request: Request,
  returned: unknown[],
): AnyEvaluation {
  const { id, kind, x } = request;
  const [first] = returned;
  if (kind === 'bounds') {
    checkBox(first, x.length, 'bounds(x)');
    const { min, max } = first as Box;
    return { id, min: min.slice(), max: max.slice() };
  }
  if (form === 'evaluate') return fromEvaluate(problem, request, first);
  if (kind === 'constraints') {
    const wrong = returned.findIndex((reading) => !isReading(reading));
    if (wrong >= 0) refuseReading(`constraints[${wrong}].value(x)`, returned[wrong]);
    return { id, values: (returned as Reading[]).map(copyOfReading) };
  }
  if (form === 'objective') return { id, value: numberFrom(first, 'objective(x)') };
  if (form === 'residuals') return { id, residuals: residualsFrom(first, 'residuals(x)') };
  return {
    id,
    objectives: returned.map((each, k) => numberFrom(each, `objectives[${k}].value(x)`)),
  };
}
