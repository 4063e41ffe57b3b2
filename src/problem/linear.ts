// Limits on weighted sums of the variables. The machine computes them itself, so they cost no request.
import * as z from 'zod/mini';
import { outerBox } from './variables/domain';
import { quote, refuseSpec } from './errors';
import { LIMITS, OPEN } from './limits';
import { checkRange, rangeShape } from './range';
import { fieldPath, fields, finiteNumber, isObject, listOf, mustBe, parse } from './schema';
import { asKnown, likelyMeant, suggestion } from './spelling';
import type { LinearLimit } from './types';
import type { CheckedVariable } from './variables/variable';

export interface CheckedLinear extends LinearLimit {
  name: string;
  /** One for each variable. */
  coefficients: number[];
}

/** The share of the terms' sizes by which rounding may carry a sum past its limit. */
const ROUNDING = 1e-12;

const rowShape = {
  ...rangeShape,
  coefficients: z.custom<LinearLimit['coefficients']>(
    (value) => typeof value === 'object' && value !== null,
    mustBe('a list with a number for each variable, or numbers by name'),
  ),
};
const linearSchema = listOf(fields(rowShape), 'linear limits', 0, LIMITS.constraints);

/** Whether a member called `linear` is meant as limits, and is not the problem's own data. */
export function looksLikeLinear(member: unknown): boolean {
  const rows: unknown[] = Array.isArray(member) ? member.slice(0, LIMITS.constraints) : [member];
  return rows.some((row) => {
    if (!isObject(row)) return false;
    const meant = Object.keys(row).map((key) => likelyMeant(key, Object.keys(rowShape)));
    const hasLimit = 'min' in row || 'max' in row || 'equals' in row;
    // A lone `{ coefficients }` is more likely a linear model than a row that lacks its limit.
    const lacksOnlyLimit = row !== member && !meant.includes(undefined);
    if (meant.includes('coefficients')) return hasLimit || lacksOnlyLimit;
    // A bare `{ min, max }` names nothing to sum, and is more likely a range of the problem's own.
    const isRange = meant.length === 2 && 'min' in row && 'max' in row;
    return row !== member && hasLimit && !isRange;
  });
}

function checkCoefficients(
  given: LinearLimit['coefficients'],
  variables: readonly CheckedVariable[],
  field: string,
): number[] {
  const names = variables.map(({ name }) => name);
  const coefficients = names.map(() => 0);
  const take = (index: number, value: unknown, key: string | number): void => {
    const own = fieldPath(field, [key]);
    coefficients[index] = parse(finiteNumber, value, 'invalid-spec', own) + 0;
    if (value !== 0 && variables[index].type === 'categorical') {
      refuseSpec(own, `must be 0: ${quote(names[index])} is categorical, so it has no size.`);
    }
    if (value !== 0 && variables[index].when) {
      const fix = `must be 0: ${quote(names[index])} does not always apply. Write this limit as a constraint.`;
      refuseSpec(own, fix);
    }
  };
  if (Array.isArray(given) || ArrayBuffer.isView(given)) {
    const list = given as ArrayLike<unknown>;
    if (list.length !== names.length) {
      const fix = `must list ${names.length} numbers, one for each variable, not ${list.length}. Or give them by name.`;
      refuseSpec(field, fix);
    }
    names.forEach((_, index) => take(index, list[index], index));
  } else {
    for (const [key, value] of Object.entries(given)) {
      const index = names.indexOf(asKnown(key, names));
      if (index < 0) refuseSpec(`${field}.${key}`, `is not a variable. ${suggestion(key, names)}`);
      take(index, value, key);
    }
  }
  if (coefficients.every((value) => value === 0)) {
    refuseSpec(field, 'are all 0, so they limit nothing. Give one that is not, or remove the row.');
  }
  return coefficients;
}

export function rangeOf({ equals, min = equals, max = equals }: LinearLimit): {
  min: number;
  max: number;
} {
  return { min: min ?? -Infinity, max: max ?? Infinity };
}

/** The row's sum at x, and the side on which that is past the limits by more than rounding, or 0. */
export function linearAt(row: CheckedLinear, x: readonly number[]): { sum: number; side: number } {
  const { coefficients } = row;
  const { min, max } = rangeOf(row);
  let sum = 0;
  let slack = 0;
  for (let i = 0; i < coefficients.length; i++) {
    const term = coefficients[i] * x[i];
    sum += term;
    slack += ROUNDING * Math.abs(term);
  }
  if (slack === Infinity) slack = 0;
  return { sum, side: sum < min - slack ? -1 : sum <= max + slack ? 0 : 1 };
}

/** Whether x breaks a linear limit by more than rounding. */
export function breaksLinear(
  { linear }: { linear?: readonly CheckedLinear[] },
  x: readonly number[],
): boolean {
  return linear !== undefined && linear.some((row) => linearAt(row, x).side !== 0);
}

export function checkLinear(
  input: unknown,
  variables: readonly CheckedVariable[],
): CheckedLinear[] {
  const box = outerBox(variables);
  return parse(linearSchema, input, 'invalid-spec', 'linear').map((given, index) => {
    const field = `linear[${index}]`;
    const coefficients = checkCoefficients(given.coefficients, variables, `${field}.coefficients`);
    const range = checkRange(given, field);
    if (Object.keys(range).length === 0)
      refuseSpec(field, 'has no limit. Give min, max or equals.');
    const row = { name: given.name ?? `linear${index + 1}`, coefficients, ...range };
    for (const direction of [-1, 1]) {
      const corner = coefficients.map((weight, i) =>
        weight === 0 ? 0 : weight * direction > 0 ? box.max[i] : box.min[i],
      );
      const { sum, side } = linearAt(row, corner);
      if (side === -direction && corner.every((value) => Math.abs(value) < OPEN)) {
        const reach = `${direction > 0 ? 'at most' : 'at least'} ${Number(sum.toPrecision(12))}`;
        const fix = `cannot be met: within the variables' bounds the sum is ${reach}. Widen the bounds or the limit.`;
        refuseSpec(field, fix);
      }
    }
    return row;
  });
}
