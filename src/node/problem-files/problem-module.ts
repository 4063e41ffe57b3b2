import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { EvopError, messageOf, quote } from '../../problem/errors';
import { looksLikeLinear } from '../../problem/linear';
import { checkOptions } from '../../problem/options';
import { isObject } from '../../problem/schema';
import { checkSpec, type CheckedSpec } from '../../problem/spec';
import type { AsyncProblem, Options } from '../../problem/types';
import { readText } from '../text/files';
import { checkUnchanged, digestsOfModule, filesAt, type Digests } from './module-files';
import { loaderFor } from './module-loader';

export interface ProblemModule {
  /** It may lack `objective`, which is then measured by hand. */
  problem: AsyncProblem;
  spec: CheckedSpec;
  options: Options;
  /** Its files as they were when it was loaded. */
  code: Digests;
  /** The full paths of the further files that it says it depends on. */
  dependsOn: string[];
}

/** A module may export helpers and data of its own under some of these names. */
function isPart(name: string, value: unknown): boolean {
  if (name === 'bounds') return typeof value === 'function';
  if (name === 'linear') return looksLikeLinear(value);
  return ['objective', 'constraints', 'sense'].includes(name);
}

/**
 * The module's own exports. CommonJS has them one level down, under `default`. That comes first:
 * beside it stand only the names that Node could guess from the text, which may be `variables` alone.
 */
function exportsOf(loaded: unknown): Record<string, unknown> {
  if (!isObject(loaded)) return {};
  const inner = loaded.default;
  if (!isObject(inner))
    return 'variables' in loaded ? { default: loaded, options: loaded.options } : loaded;
  return 'default' in inner ? inner : { ...loaded, options: loaded.options ?? inner.options };
}

/** Refuses a part of the problem that is exported beside it, where it would have no effect. */
function checkNothingStray(exported: Record<string, unknown>, problem: object): void {
  for (const [name, value] of Object.entries(exported)) {
    if (isPart(name, value) && !(name in problem)) {
      const fix = 'is exported beside the problem, but is not in it. Add it to the default export.';
      throw new EvopError('invalid-spec', name, fix);
    }
    if (exported.options === undefined && /^options?$/i.test(name) && isObject(value))
      throw new EvopError('invalid-spec', name, 'is not read. Did you mean "options"?');
  }
}

function checkDependsOn(given: unknown, folder: string): string[] {
  // A module may use the name for something of its own.
  if (!Array.isArray(given) || given.some((path) => typeof path !== 'string')) return [];
  const missing = (given as string[]).find(
    (path) => /^[./\\]*$/.test(path) || !existsSync(resolve(folder, path)),
  );
  if (missing === undefined) return filesAt(given.map((path: string) => resolve(folder, path)));
  const fix = `${quote(missing)} is not a file or folder inside ${folder}. Paths start from the module's folder.`;
  throw new EvopError('invalid-spec', 'dependsOn', fix);
}

function checkExports(
  exported: Record<string, unknown>,
  folder: string,
): Omit<ProblemModule, 'code'> {
  const { default: problem, options = {} } = exported;
  if (problem === undefined) {
    throw new EvopError(
      'invalid-spec',
      'default',
      'is not exported. Write: export default { variables, objective }.',
    );
  }
  const spec = checkSpec(problem);
  checkNothingStray(exported, problem as object);
  checkOptions(options, spec.variables.length);
  const dependsOn = checkDependsOn(
    exported.dependsOn ?? (problem as typeof exported).dependsOn,
    folder,
  );
  return { problem: problem as AsyncProblem, spec, options: options as Options, dependsOn };
}

export function chdirRefusal(path: string): EvopError {
  const fix =
    'calls process.chdir, which would move the paths that you gave evop, and fails on threads (--jobs, --timeout, workers). Use full paths in it, or the cwd option of the programs that it runs.';
  return new EvopError('invalid-file', path, fix);
}

/**
 * Loads a .ts, .js, .mjs or .cjs file whose default export is a problem.
 * With `expected`, it refuses any other code than that.
 */
export async function loadProblemModule(path: string, expected?: Digests): Promise<ProblemModule> {
  if (expected) checkUnchanged(expected);
  readText(path, Infinity);
  const code = expected ?? digestsOfModule(path);
  const folder = dirname(resolve(path));
  const { jiti, fault } = loaderFor(path);
  let loaded: Omit<ProblemModule, 'code'>;
  try {
    loaded = checkExports(exportsOf(await jiti.import(resolve(path))), folder);
  } catch (cause) {
    const detail =
      cause instanceof EvopError ? cause.message : `cannot be loaded: ${messageOf(cause)}${fault}`;
    throw new EvopError('invalid-file', path, detail, { cause });
  }
  // An edit while it was loading may or may not have been read.
  if (expected) checkUnchanged(expected);
  return { ...loaded, code };
}
