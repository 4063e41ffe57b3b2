// A point by name: its settings, and for whatever computes it, the properties of its labels too.
import type { DeclaredVariable, Label } from '../types';
import { idleAt } from './conditions';
import { labelOf, nameOf } from './labels';
import type { CheckedVariable } from './variable';

/** What a template, an argument or a formula can name, and the coordinate of x that sets it. */
export type Input = CheckedVariable & { index: number };

/** The variables, and then each property as a category of its own, such as `wire.rho`. */
export function inputsOf(variables: readonly DeclaredVariable[]): Input[] {
  const own = variables.map((each, index) => ({ ...each, name: nameOf(each, index), index }));
  const properties = own.flatMap((variable) =>
    Object.entries((variable.type === 'categorical' && variable.properties) || {}).map(
      ([key, values]): Input => {
        const { name, index } = variable;
        return { name: `${name}.${key}`, type: 'categorical', values, index };
      },
    ),
  );
  return [...own, ...properties];
}

/** The settings by name, with labels. One that does not apply is null. */
export function valuesOf(
  variables: readonly DeclaredVariable[],
  x: readonly number[],
): Record<string, Label | null> {
  const idle = idleAt(variables, x);
  return Object.fromEntries(
    variables.map((each, i) => [nameOf(each, i), idle.has(i) ? null : labelOf(each, x[i])]),
  );
}

/** `valuesOf`, with the properties. */
export function inputValuesOf(
  variables: readonly DeclaredVariable[],
  x: readonly number[],
): Record<string, Label | null> {
  const idle = idleAt(variables, x);
  return Object.fromEntries(
    inputsOf(variables).map((input) => [
      input.name,
      idle.has(input.index) ? null : labelOf(input, x[input.index]),
    ]),
  );
}
