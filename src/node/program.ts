// What a problem's external programs are, and the checks that need no run.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import which from 'which';
import * as z from 'zod/mini';
import { EvopError, quote } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { fields, listOf, mustBe, parse, positiveNumber } from '../problem/schema';
import type { CheckedSpec } from '../problem/spec';
import { asKnown, suggestion } from '../problem/spelling';
import { cannotStart } from './run-program';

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
const SCRIPT = /\.(py|[cm]?js|ts|sh|rb|pl|jl|r|m|lua|php|jar|ps1|tcl)$/i;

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
  // Braces in a piece of code, such as awk's, are the code's own.
  const isCode =
    /[\s'"()$;]/.test(argument.replace(PLACEHOLDER, '')) || /\{[^}]*[$(;:"]/.test(argument);
  for (const [, typed] of argument.matchAll(PLACEHOLDER)) {
    const name = asKnown(typed, variables);
    const meanings = Number(variables.includes(name)) + Number(FILE_PLACEHOLDERS.includes(name));
    if (meanings > 1)
      refuse(field, `{${name}} is both a variable and a file. Rename the variable.`);
    if (meanings === 0 && !isCode) {
      refuse(
        field,
        `{${name}} is not a variable. ${suggestion(name, [...variables, ...FILE_PLACEHOLDERS])}`,
      );
    }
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

const isPath = (program: string): boolean => /[/\\]/.test(program);

/** The files of the user's own that a command runs: the program if it is a path, and its script. */
export function filesRunBy({ command: [program, first = ''] }: Program): string[] {
  const isScript = SCRIPT.test(first) && !/^-|[{}=]/.test(first);
  return [
    ...(program.startsWith('.') && isPath(program) ? [program] : []),
    ...(isScript ? [first] : []),
  ];
}

/** Stops at once for a program that is missing, before any other has been paid for. */
export function checkProgramsExist(programs: readonly Program[], folder: string): void {
  for (const each of programs) {
    const [program] = each.command;
    const path = isPath(program) ? resolve(folder, program) : program;
    if (!program.includes('{') && which.sync(path, { nothrow: true }) === null) {
      throw cannotStart(program, isPath(program) && existsSync(path) ? 'EACCES' : 'ENOENT');
    }
    const missing = filesRunBy(each).find((file) => !existsSync(resolve(folder, file)));
    if (missing)
      throw new EvopError(
        'program',
        missing,
        `was not found in ${folder}. Paths start from the problem file's folder.`,
      );
  }
}
