// The three places a problem can come from: the built-in sets, a module, or a problem file.
import { existsSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { guideProblems, literatureProblems, type KnownProblem } from '../../../problems';
import { readProblemFile, type ProblemFile } from '../problem-files/problem-file';
import { digest, digestsOf, nameIn, type Digests } from '../problem-files/module-files';
import { chdirRefusal, loadProblemModule } from '../problem-files/problem-module';
import { filesRunBy } from '../programs/program-files';
import { storedNotes } from '../programs/run-notes';
import { EvopError } from '../../problem/errors';
import { checkSpec, type CheckedSpec } from '../../problem/spec';
import { likelyMeant } from '../../problem/spelling';
import type { AsyncProblem, Options } from '../../problem/types';
import { formulaKey } from '../../study/rework';

interface Loaded {
  /** The built-in name, or the file's path. */
  name: string;
  spec: CheckedSpec;
  options: Options;
}

export type ProblemSource =
  | (Loaded & { kind: 'built-in'; problem: AsyncProblem })
  | (Loaded & { kind: 'module'; problem: AsyncProblem; code: Digests; dependsOn: string[] })
  | (Loaded & { kind: 'file' } & Omit<ProblemFile, keyof Loaded>);

export const builtIn: Record<string, KnownProblem> = { ...guideProblems, ...literatureProblems };

const MODULE_ENDINGS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];
const FILE_ENDINGS = ['.yaml', '.yml', '.json'];

async function loadModule(name: string): Promise<ProblemSource> {
  const folder = process.cwd();
  const loaded = await loadProblemModule(name);
  if (process.cwd() === folder) return { kind: 'module', name, ...loaded };
  throw chdirRefusal(name);
}

export async function loadSource(name: string): Promise<ProblemSource> {
  const ending = extname(name).toLowerCase();
  if (MODULE_ENDINGS.includes(ending)) return loadModule(name);
  if (FILE_ENDINGS.includes(ending)) {
    const file = readProblemFile(name);
    return { kind: 'file', name, ...file, spec: checkSpec(file.spec) };
  }
  if (Object.hasOwn(builtIn, name.toLowerCase())) {
    const { problem, options } = builtIn[name.toLowerCase()];
    return {
      kind: 'built-in',
      name: name.toLowerCase(),
      problem,
      options,
      spec: checkSpec(problem),
    };
  }
  const meant =
    likelyMeant(name, Object.keys(builtIn)) ??
    Object.keys(builtIn).find((known) => known === `${name}_v1`);
  const fix = meant
    ? `Did you mean "${meant}"?`
    : `Give a name from "evop list", or a file ending in ${[...FILE_ENDINGS, ...MODULE_ENDINGS].join(', ')}.`;
  throw new EvopError(
    'invalid-file',
    name,
    `is neither a built-in problem nor a problem's file. ${fix}`,
  );
}

/** The full paths of the user's files that compute the problem's values. */
export function codeFilesOf(source: ProblemSource): string[] {
  if (source.kind === 'built-in') return [];
  if (source.kind === 'module') return [...Object.keys(source.code), ...source.dependsOn];
  const { programs, folder } = source;
  return programs.flatMap((each) => filesRunBy(each, folder)).map((file) => resolve(folder, file));
}

/** A key that a program lacks leaves no trace, so it has the digest that earlier releases gave it. */
function digestsOfSteps({
  programs,
  formulas = {},
}: Pick<ProblemFile, 'programs' | 'formulas'>): string[][] {
  const commands = programs.map((program, i) => {
    const { command, outputs, places, templates, inputs } = program;
    const { before, env, failIf, expect, dependsOn } = program;
    const keys = { places, templates, inputs, before, env, failIf, expect, dependsOn };
    const more = Object.values(keys).some((value) => value !== undefined) ? [keys] : [];
    return [`programs[${i}]`, digest(JSON.stringify([command, outputs, ...more]))];
  });
  const texts = Object.entries(formulas).map(([name, text]) => [
    formulaKey(name),
    digest(JSON.stringify(text)),
  ]);
  return [...commands, ...texts];
}

/** A digest of each thing that computes the problem's values, by a name that a user would know. */
export function fingerprintOf(source: ProblemSource): Record<string, string> {
  if (source.kind === 'built-in') return { problem: source.name };
  const folder = dirname(resolve(source.name));
  const commands = source.kind === 'file' ? digestsOfSteps(source) : [];
  // A module stays as it was loaded, but a program is read anew for each point.
  const code =
    source.kind === 'module'
      ? { ...digestsOf(source.dependsOn), ...source.code }
      : digestsOf(codeFilesOf(source));
  const contents = Object.entries(code).map(([file, content]) => [nameIn(folder, file), content]);
  return Object.fromEntries([...commands, ...contents]) as Record<string, string>;
}

/**
 * The names of what differs from a stored fingerprint. A file that was not listed then is no change:
 * earlier releases found fewer, and one that has been added shows in what names it. Nor is a file that
 * the programs of the run in `runFolder` write.
 */
export function changedCode(
  stored: Record<string, string>,
  source: ProblemSource,
  runFolder?: string,
): string[] {
  const now = fingerprintOf(source);
  const written = (runFolder && storedNotes(runFolder)?.written) || [];
  const isStep = (name: string): boolean =>
    /^programs\[\d+\]$/.test(name) || name.startsWith(formulaKey(''));
  // A file that is still there, but is now known to be a program's output, has not gone.
  const isGone = (name: string): boolean =>
    source.kind !== 'file' || !existsSync(resolve(dirname(source.name), name));
  return Object.keys({ ...stored, ...now }).filter((name) => {
    if (stored[name] === now[name] || written.includes(name)) return false;
    return (
      isStep(name) || (Object.hasOwn(stored, name) && (Object.hasOwn(now, name) || isGone(name)))
    );
  });
}

/** What a run and its workers must agree on. File names are left out, so that a copy may be renamed. */
export function problemIdOf(source: ProblemSource): string {
  return JSON.stringify([source.spec, Object.values(fingerprintOf(source))]);
}
