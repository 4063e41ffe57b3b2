import type { Values } from '../problem/forms';
import type { AnyVariable, Variable } from '../problem/types';
import type { RunResult } from './outcome';

/** The result for variables of this kind. With categories, `values` holds labels too. */
export type ResultOf<Kind extends AnyVariable = AnyVariable> = [Kind] extends [Variable]
  ? RunResult
  : Omit<RunResult, 'values'> & { values: Values<Kind> | null };
