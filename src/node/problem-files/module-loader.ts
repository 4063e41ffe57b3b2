import { dirname, join, resolve } from 'node:path';
import type * as Jiti from 'jiti';
import { messageOf } from '../../problem/errors';

export interface ModuleLoader {
  jiti: ReturnType<typeof Jiti.createJiti>;
  /** The paths that tsconfig's `paths` and `baseUrl` give for an import. */
  pathsFor(specifier: string): string[];
  /** What is wrong with the tsconfig, to add to a failure to load. Empty if nothing is. */
  fault: string;
}

/** A module outside any project must still be able to import evop itself. */
const alias = {
  'evop/problems': join(__dirname, '../../../problems'),
  'evop/node': join(__dirname, '..'),
  evop: join(__dirname, '../..'),
};

/** Resolves imports as the module's own project would: for TypeScript, by its nearest tsconfig. */
export function loaderFor(path: string): ModuleLoader {
  const { createPathsMatcher, getTsconfig } =
    require('get-tsconfig') as typeof import('get-tsconfig');
  const { createJiti } = require('jiti') as typeof Jiti;
  const folder = dirname(resolve(path));
  let matcher: ReturnType<typeof createPathsMatcher> = null;
  let fault = '';
  try {
    const tsconfig = /\.[cm]?ts$/i.test(path) ? getTsconfig(folder) : null;
    matcher = tsconfig && createPathsMatcher(tsconfig);
  } catch (error) {
    // The module may need nothing from it.
    fault = `\nIts tsconfig.json could not be read, so its paths were not used: ${messageOf(error)}`;
  }
  const tsconfigPaths = matcher !== null && folder;
  return {
    jiti: createJiti(__filename, { alias, tsconfigPaths, fsCache: false, interopDefault: false }),
    pathsFor: (specifier) => matcher?.(specifier) ?? [],
    fault,
  };
}
