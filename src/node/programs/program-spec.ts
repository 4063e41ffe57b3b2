// What a problem's external programs are, and the checks that need no run.
import * as z from 'zod/mini';
import { EvopError, quote } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { fields, listOf, mustBe, parse, positiveNumber } from '../../problem/schema';
import type { CheckedSpec } from '../../problem/spec';
import { asKnown, likelyMeant, suggestion } from '../../problem/spelling';

export interface Program {
  /** The program and its arguments. `{name}`, `{input}` and `{scratch}` are filled in. */
  command: readonly string[];
  /** What its last line holds, in order: `objective`, or names of constraints. */
  outputs: readonly string[];
  /** Seconds after which a run of it counts as failed. */
  timeout?: number;
}

export const OBJECTIVE = 'objective';
export const PLACEHOLDER = /\{([^{}]{1,200})\}/g;
const FILE_PLACEHOLDERS = ['input', 'scratch'];

const text = z.custom<string>(
  (value) => typeof value === 'string' && !value.includes('\0'),
  mustBe('text'),
);
export const programShape = {
  command: listOf(text, 'arguments, such as [python3, model.py]', 1, 10_000),
  outputs: listOf(text, 'names, such as [objective]', 1, LIMITS.constraints + 1),
  timeout: z.optional(positiveNumber),
};
const programsSchema = listOf(fields(programShape), 'programs', 0, LIMITS.constraints + 1);

function refuse(field: string, detail: string): never {
  throw new EvopError('invalid-spec', field, detail);
}

function checkPlaceholders(argument: string, variables: readonly string[], field: string): void {
  const known = [...variables, ...FILE_PLACEHOLDERS];
  // Braces in a piece of code, such as awk's, are the code's own.
  const isInCode = /[\s'"()$;]/.test(argument.replace(PLACEHOLDER, ''));
  const holdsCode = /\{[^}]*[$(;:"]/.test(argument);
  for (const { 0: whole, 1: typed, index } of argument.matchAll(PLACEHOLDER)) {
    const name = asKnown(typed, variables);
    const meanings = known.filter((each) => each === name).length;
    if (meanings > 1)
      refuse(field, `{${name}} is both a variable and a file. Rename the variable.`);
    if (meanings > 0) continue;
    const [bare] = name.split(':');
    if (!isInCode && variables.includes(bare))
      refuse(field, `{${name}} has a format, but values come at full precision. Write {${bare}}.`);
    const standsAlone = /^\s*$/.test(
      argument.charAt(index - 1) + argument.charAt(index + whole.length),
    );
    if (!(isInCode || holdsCode) || (standsAlone && /^\w+$/.test(name) && likelyMeant(name, known)))
      refuse(field, `{${name}} is not a variable. ${suggestion(name, known)}`);
  }
}

export function checkPrograms(spec: CheckedSpec, given: unknown): Program[] {
  const programs = parse(programsSchema, given, 'invalid-spec', 'programs');
  const variables = spec.variables.map(({ name }) => name);
  const known = [OBJECTIVE, ...spec.constraints.map(({ name }) => name)];
  const clash = known.lastIndexOf(OBJECTIVE);
  if (clash > 0)
    refuse(
      `constraints[${clash - 1}].name`,
      `"${OBJECTIVE}" names the objective. Rename the constraint.`,
    );
  const taken = new Set<string>();
  programs.forEach(({ command, outputs }, p) => {
    if (command[0].trim() === '')
      refuse(`programs[${p}].command[0]`, 'is empty. Name the program.');
    command.forEach((argument, i) =>
      checkPlaceholders(argument, variables, `programs[${p}].command[${i}]`),
    );
    outputs.forEach((name, i) => {
      const field = `programs[${p}].outputs[${i}]`;
      if (!known.includes(name))
        refuse(
          field,
          `${quote(name)} is neither the objective nor a constraint. ${suggestion(name, known)}`,
        );
      if (taken.has(name))
        refuse(field, `${quote(name)} is given twice. Let one program give it, once.`);
      taken.add(name);
    });
  });
  return programs;
}

/** Whether one program gives the objective together with a constraint. */
export function isCombined(programs: readonly Program[]): boolean {
  return programs.some(({ outputs }) => outputs.length > 1 && outputs.includes(OBJECTIVE));
}
