// The values that come back for a point, by the names that files, programs and people use.
import type { Reading } from './types';

export const OBJECTIVE = 'objective';
/** The output that is a list. */
export const RESIDUALS = 'residuals';

/** By the name of the value: `objective`, a constraint, one of several objectives, or `residuals`, which has a list. */
export type Formulas = Readonly<Record<string, string | readonly string[]>>;

export type Output = Reading | number[];

export function numbersIn(output: Output): number[] {
  return Array.isArray(output) ? output : [typeof output === 'number' ? output : output.value];
}
