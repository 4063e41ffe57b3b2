// Which files make up a problem's code, and whether they have changed.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { EvopError } from '../../problem/errors';
import { loaderFor } from './module-loader';

/** A digest of each file, by its full path. */
export type Digests = Record<string, string>;

/** Line endings are left out, so that a checkout on another system is the same code. */
export function digest(content: string): string {
  return createHash('sha256').update(content.replaceAll('\r\n', '\n')).digest('hex').slice(0, 16);
}

/** Files that are missing are left out. */
export function digestsOf(files: readonly string[]): Digests {
  const present = files.filter((file) => existsSync(file));
  return Object.fromEntries(present.map((file) => [file, digest(readFileSync(file, 'latin1'))]));
}

const IMPORT = /\b(?:from|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g;

/** The module's file, and the user's files that it imports by a relative or mapped path, at any depth. */
export function digestsOfModule(path: string): Digests {
  const { jiti, pathsFor } = loaderFor(path);
  const files = new Set([resolve(path)]);
  for (const file of files) {
    const from = { parentURL: pathToFileURL(file).href, try: true };
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      const url = (/^\.{1,2}\//.test(specifier) ? [specifier] : pathsFor(specifier))
        .map((candidate) => jiti.esmResolve(candidate, from))
        .find((found) => found?.startsWith('file:'));
      const imported = url && fileURLToPath(url);
      const isEvop = imported?.startsWith(resolve(__dirname, '../..') + sep);
      if (imported && !isEvop && !imported.includes(`${sep}node_modules${sep}`))
        files.add(imported);
    }
  }
  return digestsOf([...files]);
}

export function checkUnchanged(code: Digests): void {
  const now = digestsOf(Object.keys(code));
  const changed = Object.keys(code).filter((file) => now[file] !== code[file]);
  if (changed.length === 0) return;
  const fix =
    'changed since the problem was loaded, so a new thread would compute other values. Change it back, or start again.';
  throw new EvopError('problem-changed', changed.join(', '), fix);
}
