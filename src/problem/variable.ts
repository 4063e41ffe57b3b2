import { EvopError } from './errors';
import { OPEN } from './limits';
import type { Variable } from './types';

interface GivenVariable {
  name?: string;
  type?: Variable['type'];
  min?: number;
  max?: number;
  values?: number[];
  start?: number;
}

/** Checks that a variable's fields fit together, and returns it in its normal form. */
export function checkVariable(given: GivenVariable, index: number): Variable & { name: string } {
  function refuse(key: string, detail: string): never {
    throw new EvopError('invalid-spec', `variables[${index}].${key}`, detail);
  }
  const { type = 'continuous', min = -Infinity, max = Infinity, values } = given;
  const name = given.name ?? `x${index + 1}`;
  const start = given.start === undefined ? {} : { start: given.start + 0 };
  if (Math.abs(given.start ?? 0) > OPEN) refuse('start', `must lie within ±${OPEN}. Rescale it.`);

  if (type === 'discrete') {
    if (values === undefined) refuse('values', 'is missing. List the allowed values.');
    if (values.some((value) => Math.abs(value) > OPEN)) {
      refuse('values', `must lie within ±${OPEN}. Rescale them.`);
    }
    const side = (['min', 'max'] as const).find((key) => given[key] !== undefined);
    if (side) refuse(side, 'does not apply to a discrete variable. List only the allowed values.');
    const sorted = [...new Set(values)].sort((a, b) => a - b);
    return { name, type, values: sorted, ...start };
  }
  if (values !== undefined) refuse('values', 'needs type "discrete". Set the type, or remove it.');
  if (min > max) refuse('min', `${min} is above max (${max}). Swap them or correct one.`);
  if (min > OPEN) refuse('min', `must be at most ${OPEN}. Rescale the variable.`);
  if (max < -OPEN) refuse('max', `must be at least ${-OPEN}. Rescale the variable.`);

  if (type === 'integer') {
    for (const [key, side] of Object.entries({ min, max })) {
      if (Math.abs(side) > Number.MAX_SAFE_INTEGER) {
        refuse(key, `is required for an integer, within ±${Number.MAX_SAFE_INTEGER}.`);
      }
    }
    if (Math.ceil(min) > max)
      refuse('min', `no integer lies from ${min} to ${max}. Widen the range.`);
    return { name, type, min: Math.ceil(min) + 0, max: Math.floor(max) + 0, ...start };
  }
  if ((min === -Infinity || max === Infinity) && given.start === undefined) {
    refuse(
      'start',
      `"${name}" has an open side, so it needs a start. Give one, or both min and max.`,
    );
  }
  return {
    name,
    type,
    ...(min > -Infinity && { min: min + 0 }),
    ...(max < Infinity && { max: max + 0 }),
    ...start,
  };
}
