// A problem file's text, checked as far as that needs no other file.
import * as z from 'zod/mini';
import { EvopError, refuseSpec } from '../problem/errors';
import { checkLinear } from '../problem/linear';
import { checkOptions, optionsShape } from '../problem/options';
import { fields, isObject, listOf, mustBe, parse } from '../problem/schema';
import { checkSpec, type CheckedSpec } from '../problem/spec';
import type { Options } from '../problem/types';
import { Plan, type Formulas } from '../formulas/plan';
import { someText } from './output-place';
import { checkPrograms, programShape, type Program } from './program-spec';
import { formulasOf, givesResiduals, goalMembers } from './file-goal';
import { typed } from './scalars';
import { readSource } from './yaml-source';

export const KEEP_CHOICES = ['best', 'failed', 'all'] as const;
export type Keep = (typeof KEEP_CHOICES)[number];

export interface ProblemContent {
  spec: CheckedSpec;
  programs: readonly Program[];
  formulas?: Formulas;
  /** The points whose scratch folders the command line keeps. */
  keep?: readonly Keep[];
  /** Where scratch folders go, in place of the system's temporary folder. */
  scratch?: string;
  options: Options;
}

const anything = z.optional(z.unknown());
export const problemFileShape = {
  $schema: anything,
  variables: anything,
  objective: anything,
  objectives: anything,
  residuals: anything,
  constraints: anything,
  linear: anything,
  sense: anything,
  combined: anything,
  programs: anything,
  keep: z.optional(
    listOf(
      z.enum(KEEP_CHOICES, mustBe('"best", "failed" or "all"')),
      'of best, failed and all',
      0,
      3,
    ),
  ),
  scratch: z.optional(someText),
  options: anything,
};

/** Refuses a key that belongs one level down, and says where. */
function checkLevels(data: unknown): void {
  const homes = { options: optionsShape, 'a program in programs': programShape };
  for (const key of isObject(data) ? Object.keys(data) : []) {
    const home = Object.entries(homes).find(([, shape]) => Object.hasOwn(shape, key))?.[0];
    if (home !== undefined) refuseSpec(key, `is not a known key here. Move it under ${home}.`);
  }
}

function checkContent(data: unknown): ProblemContent {
  checkLevels(data);
  const given = parse(fields(problemFileShape), data, 'invalid-spec', '');
  const { variables, linear, combined, keep, scratch } = given;
  const members = { variables, linear, combined, ...goalMembers(given) };
  let spec = checkSpec(members);
  // A library problem may have a member of its own by this name, so a wrong one gets past that check.
  if (linear !== undefined && !spec.linear) checkLinear(linear, spec.variables);
  const programs = checkPrograms(spec, given.programs ?? []);
  if (givesResiduals(given, spec, programs)) spec = checkSpec({ ...members, residuals: true });
  const formulas = formulasOf(given, spec, programs);
  const { impliedSpec } = new Plan(spec, programs, formulas);
  const options: Options = given.options ?? {};
  checkOptions(options, spec.variables.length);
  if (options.known !== undefined)
    throw new EvopError('invalid-option', 'options.known', 'is not for a file. Use --from.');
  return {
    spec: impliedSpec,
    programs,
    ...(formulas && { formulas }),
    ...(keep && { keep }),
    ...(scratch && { scratch }),
    options,
  };
}

export function parseProblemFile(text: string, file: string): ProblemContent {
  const source = readSource(text, file);
  try {
    return checkContent(typed(source.data ?? undefined, /\.json$/i.test(file)));
  } catch (cause) {
    if (!(cause instanceof EvopError)) throw cause;
    throw new EvopError('invalid-file', `${file}:${source.lineOf(cause.field)}`, cause.message, {
      cause,
    });
  }
}
