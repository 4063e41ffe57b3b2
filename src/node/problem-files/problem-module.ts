import { readFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createJiti } from 'jiti';
import { EvopError, messageOf } from '../../problem/errors';
import { checkOptions } from '../../problem/options';
import { checkSpec, type CheckedSpec } from '../../problem/spec';
import type { AsyncProblem, Options } from '../../problem/types';
import { isRecord } from '../../record/json';
import { readText } from '../text/files';

export interface ProblemModule {
  /** It may lack `objective`, which is then measured by hand. */
  problem: AsyncProblem;
  spec: CheckedSpec;
  options: Options;
}

const PARTS = ['objective', 'constraints', 'sense', 'bounds'];

function loader(): ReturnType<typeof createJiti> {
  // A module outside any project must still be able to import evop itself.
  const alias = {
    'evop/problems': join(__dirname, '../../../problems'),
    'evop/node': join(__dirname, '..'),
    evop: join(__dirname, '../..'),
  };
  return createJiti(__filename, { alias, fsCache: false, interopDefault: false });
}

/**
 * The module's own exports. CommonJS has them one level down, under `default`. That comes first:
 * beside it stand only the names that Node could guess from the text, which may be `variables` alone.
 */
function exportsOf(loaded: unknown): Record<string, unknown> {
  if (!isRecord(loaded)) return {};
  const inner = loaded.default;
  if (!isRecord(inner))
    return 'variables' in loaded ? { default: loaded, options: loaded.options } : loaded;
  return 'default' in inner ? inner : { ...loaded, options: loaded.options ?? inner.options };
}

/** Refuses a part of the problem that is exported beside it, where it would have no effect. */
function checkNothingStray(exported: Record<string, unknown>, problem: object): void {
  for (const [name, value] of Object.entries(exported)) {
    const isPart = PARTS.includes(name) && (name !== 'bounds' || typeof value === 'function');
    if (isPart && !(name in problem)) {
      const fix = 'is exported beside the problem, but is not in it. Add it to the default export.';
      throw new EvopError('invalid-spec', name, fix);
    }
    if (exported.options === undefined && /^options?$/i.test(name) && isRecord(value))
      throw new EvopError('invalid-spec', name, 'is not read. Did you mean "options"?');
  }
}

function checkExports(exported: Record<string, unknown>): ProblemModule {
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
  return { problem: problem as AsyncProblem, spec, options: options as Options };
}

/** Loads a .ts, .js, .mjs or .cjs file whose default export is a problem. */
export async function loadProblemModule(path: string): Promise<ProblemModule> {
  readText(path, Infinity);
  try {
    return checkExports(exportsOf(await loader().import(resolve(path))));
  } catch (cause) {
    const detail =
      cause instanceof EvopError ? cause.message : `cannot be loaded: ${messageOf(cause)}`;
    throw new EvopError('invalid-file', path, detail, { cause });
  }
}

const LOCAL_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.{1,2}\/[^'"\n]+)['"]/g;

/** The module's file, and the user's files that it imports by a relative path, at any depth. */
export function filesOfModule(path: string): string[] {
  const jiti = loader();
  const files = new Set([resolve(path)]);
  for (const file of files) {
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(LOCAL_IMPORT)) {
      const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(file).href, try: true });
      const imported = url?.startsWith('file:') ? fileURLToPath(url) : null;
      const isEvop = imported?.startsWith(resolve(__dirname, '../..') + sep);
      if (imported && !isEvop && !imported.includes(`${sep}node_modules${sep}`))
        files.add(imported);
    }
  }
  return [...files];
}
