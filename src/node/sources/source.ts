// The three places a problem can come from: the built-in sets, a module, or a problem file.
import { dirname, extname, relative, resolve } from 'node:path';
import { guideProblems, literatureProblems, type KnownProblem } from '../../../problems';
import { readProblemFile, type ProblemFile } from '../problem-files/problem-file';
import { digest, digestsOf, type Digests } from '../problem-files/module-files';
import { loadProblemModule } from '../problem-files/problem-module';
import { filesRunBy } from '../programs/program-files';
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
  | (Loaded & { kind: 'module'; problem: AsyncProblem; code: Digests })
  | (Loaded & { kind: 'file' } & Omit<ProblemFile, keyof Loaded>);

export const builtIn: Record<string, KnownProblem> = { ...guideProblems, ...literatureProblems };

const MODULE_ENDINGS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];
const FILE_ENDINGS = ['.yaml', '.yml', '.json'];

async function loadModule(name: string): Promise<ProblemSource> {
  const folder = process.cwd();
  const loaded = await loadProblemModule(name);
  if (process.cwd() === folder) return { kind: 'module', name, ...loaded };
  throw new EvopError(
    'invalid-file',
    name,
    'calls process.chdir, which would move the paths that you gave evop, and fails on threads. Use full paths in it, or the cwd option of the programs that it runs.',
  );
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
  if (source.kind !== 'file') return source.kind === 'module' ? Object.keys(source.code) : [];
  const { programs, folder } = source;
  return programs.flatMap((each) => filesRunBy(each, folder)).map((file) => resolve(folder, file));
}

/** A program with only a command and outputs has the digest that release 1.0 gave it. */
function digestsOfSteps({
  programs,
  formulas = {},
}: Pick<ProblemFile, 'programs' | 'formulas'>): string[][] {
  const commands = programs.map(({ command, outputs, places, templates, inputs }, i) => {
    const more = (places ?? templates ?? inputs) ? [{ places, templates, inputs }] : [];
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
  const code = source.kind === 'module' ? source.code : digestsOf(codeFilesOf(source));
  const contents = Object.entries(code).map(([file, content]) => [
    relative(folder, file).replaceAll('\\', '/'),
    content,
  ]);
  return Object.fromEntries([...commands, ...contents]) as Record<string, string>;
}

/** The names of the things that are not as a stored fingerprint has them. */
export function changedCode(
  stored: Record<string, string>,
  source: ProblemSource,
  runFolder?: string,
): string[] {
  const now = fingerprintOf(source);
  return Object.keys({ ...stored, ...now }).filter(
    (name) => runFolder && stored[name] !== now[name],
  );
}

/** What a run and its workers must agree on. File names are left out, so that a copy may be renamed. */
export function problemIdOf(source: ProblemSource): string {
  return JSON.stringify([source.spec, Object.values(fingerprintOf(source))]);
}
