import { dirname, resolve } from 'node:path';
import * as z from 'zod/mini';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { checkOptions, controlsShape } from '../../problem/options';
import { fields, parse } from '../../problem/schema';
import { checkSpec, type CheckedSpec } from '../../problem/spec';
import type { Options, Spec } from '../../problem/types';
import { isRecord } from '../../record/json';
import { readText } from '../text/files';
import { parseNumber } from '../text/number-text';
import { checkPrograms, isCombined, type Program } from '../programs/program-spec';
import { readSource } from './yaml-source';

/** A problem file's content. It can be passed to `programEvaluator` as it is. */
export interface ProblemFile {
  spec: Spec;
  programs: readonly Program[];
  /** The file's folder, where its programs run. */
  folder: string;
  options: Options;
}

const NUMBER_KEYS = new Set([
  ...['min', 'max', 'start', 'values', 'equals', 'tolerance', 'timeout'],
  ...['seed', 'maxEvaluations', 'maxPoints', 'target', 'batch', ...Object.keys(controlsShape)],
]);
const WORD_KEYS = new Set(['type', 'sense', 'strategy']);
const TEXT_KEYS = new Set(['name', 'command', 'outputs']);
const SECTION_KEYS = new Set(['constraints', 'programs', 'options', 'controls']);
const DEEPEST_FIELD = 4;

/** A scalar as the type that its key calls for. What does not fit stays text, for the checks to refuse. */
function typedScalar(text: string, key: string): unknown {
  if (TEXT_KEYS.has(key)) return key === 'command' ? text : text.trim().normalize();
  const word = text.trim().toLowerCase();
  if (word === 'null' || word === '~' || (word === '' && SECTION_KEYS.has(key))) return undefined;
  if (NUMBER_KEYS.has(key)) return parseNumber(text) ?? text;
  if (key === 'combined' && ['true', 'false', 'yes', 'no'].includes(word))
    return word === 'true' || word === 'yes';
  return WORD_KEYS.has(key) ? word.replace(/imise$/, 'imize') : text;
}

function typed(data: unknown, key: string, depth: number): unknown {
  if (typeof data === 'string') return typedScalar(data, key);
  if (depth > DEEPEST_FIELD) return data;
  if (Array.isArray(data))
    return data.map((item) => typed(key === 'command' ? unbraced(item) : item, key, depth + 1));
  if (!isRecord(data)) return data;
  return Object.fromEntries(
    Object.entries(data).map(([name, value]) => [name, typed(value, name, depth + 1)]),
  );
}

/** YAML reads an unquoted {name} as a map with one empty key. */
function unbraced(argument: unknown): unknown {
  const entries = isRecord(argument) ? Object.entries(argument) : [];
  return entries.length === 1 && entries[0][1] === null ? `{${entries[0][0]}}` : argument;
}

const anything = z.optional(z.unknown());
export const problemFileShape = {
  $schema: anything,
  variables: anything,
  constraints: anything,
  sense: anything,
  combined: anything,
  programs: anything,
  options: anything,
};

function checkContent(data: unknown): Omit<ProblemFile, 'folder' | 'spec'> & { spec: CheckedSpec } {
  const { variables, constraints, sense, combined, ...given } = parse(
    fields(problemFileShape),
    data,
    'invalid-spec',
    '',
  );
  const declared = checkSpec({ variables, constraints, sense, combined });
  const programs = checkPrograms(declared, given.programs ?? []);
  const options = given.options ?? {};
  checkOptions(options, declared.variables.length);
  return {
    spec: { ...declared, combined: declared.combined || isCombined(programs) },
    programs,
    options,
  };
}

export function parseProblemFile(
  text: string,
  file: string,
): Omit<ProblemFile, 'folder' | 'spec'> & { spec: CheckedSpec } {
  const source = readSource(text, file);
  try {
    return checkContent(typed(source.data ?? undefined, '', 0));
  } catch (cause) {
    if (!(cause instanceof EvopError)) throw cause;
    throw new EvopError('invalid-file', `${file}:${source.lineOf(cause.field)}`, cause.message, {
      cause,
    });
  }
}

/** Reads a YAML or JSON problem file. An error gives the file, the line and the fix. */
export function readProblemFile(path: string): ProblemFile {
  return {
    ...parseProblemFile(readText(path, LIMITS.problemFileBytes), path),
    folder: dirname(resolve(path)),
  } as ProblemFile;
}
