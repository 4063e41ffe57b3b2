// What a problem's external programs are, and the checks that need no run.
import { normalize } from 'pathe';
import * as z from 'zod/mini';
import { quote, refuseSpec } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import {
  fields,
  isObject,
  listOf,
  mustBe,
  parse,
  positiveNumber,
  shortText,
} from '../problem/schema';
import type { CheckedSpec } from '../problem/spec';
import { asKnown, likelyMeant, suggestion } from '../problem/spelling';
import { inputsOf } from '../problem/variables/inputs';
import { leavesFolder, placeOfInput, type DeckFiles } from './deck-files';
import { checkPlace, someText, type OutputPlace } from './output-place';

/** With templates, inputs or several commands, it runs in its scratch folder. */
export interface Program extends DeckFiles {
  /** The program and its arguments. `{name}`, `{input}` and `{scratch}` are filled in. */
  command: readonly string[];
  /** Commands that run first, in order and in the same folder. A problem file lists these in `command`. */
  before?: readonly (readonly string[])[];
  /** Environment variables to set. They are filled in as arguments are. */
  env?: Readonly<Record<string, string>>;
  /** Any of these texts in its logs fails the point. */
  failIf?: readonly string[];
  /** So does the lack of any of these. */
  expect?: readonly string[];
  /** Further files and folders that count as its code, such as a module that its script imports. */
  dependsOn?: readonly string[];
  /** The names of the values that it gives. Those with no place are on its last line, in this order. */
  outputs: readonly string[];
  /** Where to look for an output, by its name. A problem file has these in `outputs`. */
  places?: Readonly<Record<string, OutputPlace>>;
  /** Seconds after which a run of it counts as failed. */
  timeout?: number;
}

export const commandsOf = ({ before = [], command }: Program): (readonly string[])[] => [
  ...before,
  command,
];

export const runsInScratch = ({ templates = {}, inputs = [], before = [] }: Program): boolean =>
  Object.keys(templates).length + inputs.length + before.length > 0;

export const PLACEHOLDER = /\{([^{}]{1,200})\}/g;
const FILE_PLACEHOLDERS = ['input', 'scratch'];
const MOST_OUTPUTS = 2 * LIMITS.constraints;

const text = z.custom<string>(
  (value) => typeof value === 'string' && !value.includes('\0'),
  mustBe('text'),
);
const commandSchema = listOf(text, 'arguments, such as [python3, model.py]', 1, 10_000);
export const programShape = {
  command: z.unknown(),
  env: z.optional(
    z.record(z.string(), text, mustBe('names and values, such as { OMP_NUM_THREADS: 1 }')),
  ),
  failIf: z.optional(listOf(someText, 'texts', 0, 1000)),
  expect: z.optional(listOf(someText, 'texts', 0, 1000)),
  dependsOn: z.optional(listOf(someText, 'files or folders', 0, 1000)),
  templates: z.optional(
    z.record(
      z.string(),
      someText,
      mustBe('files and their templates, such as { a.inp: a.template }'),
    ),
  ),
  inputs: z.optional(listOf(someText, 'files or folders', 0, 1000)),
  outputs: z.optional(z.unknown()),
  timeout: z.optional(positiveNumber),
};
const programsSchema = listOf(fields(programShape), 'programs', 0, LIMITS.constraints + 1);
const namesSchema = listOf(
  shortText,
  "names, such as [objective], or say where each stands, as in { objective: { after: 'Total' } }",
  1,
  MOST_OUTPUTS,
);

function checkPlaceholders(argument: string, variables: readonly string[], field: string): void {
  const known = [...variables, ...FILE_PLACEHOLDERS];
  // Braces in a piece of code, such as awk's, are the code's own.
  const isInCode = /[\s'"()$;]/.test(argument.replace(PLACEHOLDER, ''));
  const holdsCode = /\{[^}]*[$(;:"]/.test(argument);
  for (const { 0: whole, 1: typed, index } of argument.matchAll(PLACEHOLDER)) {
    const name = asKnown(typed, variables);
    const meanings = known.filter((each) => each === name).length;
    if (meanings > 1)
      refuseSpec(field, `{${name}} is both a variable and a file. Rename the variable.`);
    if (meanings > 0) continue;
    const [bare] = name.split(':');
    if (!isInCode && variables.includes(bare))
      refuseSpec(
        field,
        `{${name}} has a format, but values come at full precision. Write {${bare}}.`,
      );
    const standsAlone = /^\s*$/.test(
      argument.charAt(index - 1) + argument.charAt(index + whole.length),
    );
    if (!(isInCode || holdsCode) || (standsAlone && /^\w+$/.test(name) && likelyMeant(name, known)))
      refuseSpec(field, `{${name}} is not a variable. ${suggestion(name, known)}`);
  }
}

function checkOutputs(given: unknown, field: string): Pick<Program, 'outputs' | 'places'> {
  const outputs = parse(
    namesSchema,
    isObject(given) ? Object.keys(given) : given,
    'invalid-spec',
    field,
  );
  if (!isObject(given)) return { outputs };
  const places = outputs.map((name) => [name, checkPlace(name, given[name], `${field}.${name}`)]);
  return { outputs, places: Object.fromEntries(places) };
}

/** One command, or a list of them. */
function checkCommands(
  given: unknown,
  variables: readonly string[],
  field: string,
): Pick<Program, 'command' | 'before'> {
  const isSeveral = Array.isArray(given) && Array.isArray(given[0]);
  const commands = (isSeveral ? (given as unknown[]) : [given]).map((each, step) => {
    const own = isSeveral ? `${field}[${step}]` : field;
    const command = parse(commandSchema, each, 'invalid-spec', own);
    if (command[0].trim() === '') refuseSpec(`${own}[0]`, 'is empty. Name the program.');
    command.forEach((argument, i) => checkPlaceholders(argument, variables, `${own}[${i}]`));
    return command;
  });
  const command = commands.pop() as string[];
  return commands.length > 0 ? { command, before: commands } : { command };
}

function checkEnv(env: Record<string, string>, variables: readonly string[], field: string): void {
  for (const [name, value] of Object.entries(env)) {
    if (!/^[^=\0\s]+$/.test(name) || name === 'EVOP_SCRATCH')
      refuseSpec(field, `${quote(name)} cannot be set. Write each as NAME: value.`);
    if (/\$\{?[A-Z_]{2}/.test(value))
      refuseSpec(
        `${field}.${name}`,
        'is set as it stands, with no shell to fill in its $. Write it out in full.',
      );
    checkPlaceholders(value, variables, `${field}.${name}`);
  }
}

function checkDeckFiles(
  { templates = {}, inputs = [], dependsOn = [] }: Pick<Program, keyof DeckFiles | 'dependsOn'>,
  field: string,
): void {
  const taken = new Set<string>();
  const take = (place: string, key: string): void => {
    if (taken.has(place))
      refuseSpec(`${field}.${key}`, `${quote(place)} would be written twice. Keep one.`);
    taken.add(place);
  };
  for (const name of Object.keys(templates)) {
    if (leavesFolder(name) || /\0|[/\\]$|^\.std(in|out|err)$/.test(normalize(name))) {
      const fix = 'cannot be written in the scratch folder. Give a plain name, such as model.inp.';
      refuseSpec(`${field}.templates`, `${quote(name)} ${fix}`);
    }
    take(normalize(name), 'templates');
  }
  for (const [key, paths] of Object.entries({ inputs, dependsOn })) {
    const i = paths.findIndex((path) => /^[./\\]*$/.test(path));
    if (i >= 0)
      refuseSpec(`${field}.${key}[${i}]`, 'would bring run folders along. Name the files in it.');
  }
  inputs.forEach((input, i) => take(placeOfInput(input), `inputs[${i}]`));
}

/** Checks programs as a problem file writes them. */
export function checkPrograms(spec: CheckedSpec, given: unknown): Program[] {
  const variables = inputsOf(spec.variables).map(({ name }) => name);
  return parse(programsSchema, given, 'invalid-spec', 'programs').map((program, p) => {
    const field = `programs[${p}]`;
    const commands = checkCommands(program.command, variables, `${field}.command`);
    checkEnv(program.env ?? {}, variables, `${field}.env`);
    checkDeckFiles(program, field);
    return { ...program, ...commands, ...checkOutputs(program.outputs, `${field}.outputs`) };
  });
}

/** A caller's program as a problem file would write it. */
export function asWritten(program: Program): object {
  if (!isObject(program)) return program;
  const { places, before, ...rest } = program;
  const written = { ...rest, command: before?.length ? commandsOf(program) : rest.command };
  if (!isObject(places) || !Array.isArray(rest.outputs))
    return { ...written, ...(places && { places }) };
  const unlisted = Object.keys(places).find((name) => !program.outputs.includes(name));
  if (unlisted !== undefined) refuseSpec(`places.${unlisted}`, 'is not among the outputs. Add it.');
  const placeOf = (name: string): OutputPlace => (Object.hasOwn(places, name) ? places[name] : {});
  return {
    ...written,
    outputs: Object.fromEntries(rest.outputs.map((name) => [name, placeOf(name)])),
  };
}
