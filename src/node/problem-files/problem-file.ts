import { dirname, resolve } from 'node:path';
import { parseProblemFile, type Keep } from '../../problem-files/content';
import type { Formulas } from '../../formulas/plan';
import type { Program } from '../../problem-files/program-spec';
import { LIMITS } from '../../problem/limits';
import type { Options, Spec } from '../../problem/types';
import { Deck } from '../decks/deck';
import { readText } from '../text/files';

/** A problem file's content. It can be passed to `programEvaluator` as it is. */
export interface ProblemFile {
  spec: Spec;
  programs: readonly Program[];
  formulas?: Formulas;
  /** The points whose scratch folders the command line keeps. */
  keep?: readonly Keep[];
  /** Where scratch folders go, in place of the system's temporary folder. */
  scratch?: string;
  /** The file's folder, where its paths start. */
  folder: string;
  options: Options;
}

/** Reads a YAML or JSON problem file, and checks its templates. An error gives the file, the line and the fix. */
export function readProblemFile(path: string): ProblemFile {
  const content = parseProblemFile(readText(path, LIMITS.problemFileBytes), path);
  const folder = dirname(resolve(path));
  for (const program of content.programs) new Deck(program, content.spec.variables, folder);
  return { ...content, folder } as ProblemFile;
}
