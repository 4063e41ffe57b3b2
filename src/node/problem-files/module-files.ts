// Which files make up a problem's code, and whether they have changed.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { EvopError } from '../../problem/errors';
import { orElse, readChunks } from '../text/files';
import { loaderFor } from './module-loader';

/** A digest of each file, by its full path. */
export type Digests = Record<string, string>;

/** Line endings are left out, so that a checkout on another system is the same code. */
export function digest(content: string): string {
  return createHash('sha256').update(content.replaceAll('\r\n', '\n')).digest('hex').slice(0, 16);
}

/** A worker asks before each job, and a mesh may have gigabytes. So large files are read only when they change. */
const largeFiles = new Map<string, { stamp: string; digest: string }>();
const LARGE_BYTES = 1_000_000;

/** The name by which a user knows a file of the problem in this folder. */
export const nameIn = (folder: string, file: string): string =>
  relative(folder, file).replaceAll('\\', '/');

/** Python writes these as it runs, and editors and Git as they please. */
const LITTER = /^(?:__pycache__|\.git|\.DS_Store|\..*\.sw[a-p]|.*~)$/;

/** Changes whenever a file, or any in a folder, is written. It reads none of them. */
export function stampOf(path: string): string {
  const stats = orElse(() => statSync(path), null);
  if (!stats?.isDirectory())
    return [stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();
  return digest(
    readdirSync(path)
      .map((name) => name + stampOf(join(path, name)))
      .join(),
  );
}

/** The files at these paths, with those in any folder among them. */
export function filesAt(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    const names = orElse(() => readdirSync(path).sort(), null);
    return names
      ? filesAt(names.flatMap((name) => (LITTER.test(name) ? [] : join(path, name))))
      : path;
  });
}

/** `digest` of a file's bytes as Latin-1, or of all that a folder holds. */
function digestOfPath(path: string): string {
  const stats = statSync(path);
  if (stats.isDirectory()) {
    const names = readdirSync(path).sort();
    return digest(
      JSON.stringify(names.map((name) => [name, digestsOf([join(path, name)])[join(path, name)]])),
    );
  }
  if (!stats.isFile()) return digest('');
  const stamp = stampOf(path);
  const known = largeFiles.get(path);
  if (known?.stamp === stamp) return known.digest;
  const hash = createHash('sha256');
  let held = '';
  for (const chunk of readChunks(path)) {
    const text = (held + chunk.toString('latin1')).replaceAll('\r\n', '\n');
    held = text.endsWith('\r') ? '\r' : '';
    hash.update(text.slice(0, text.length - held.length));
  }
  const found = hash.update(held).digest('hex').slice(0, 16);
  if (stats.size > LARGE_BYTES) largeFiles.set(path, { stamp, digest: found });
  return found;
}

/** Files that are missing are left out. */
export function digestsOf(files: readonly string[]): Digests {
  const present = files.filter((file) => existsSync(file));
  return Object.fromEntries(present.map((file) => [file, digestOfPath(file)]));
}

/** What a module's text imports. `createRequire` makes a `require` that may have any name, or none. */
function specifiersIn(text: string): string[] {
  const made = [...text.matchAll(/(\w{1,80})\s*=\s*(?:\w+\.)?createRequire\b/g)].map(
    ([, name]) => name,
  );
  const callers = [
    'from',
    'import',
    'require',
    String.raw`createRequire\([^\n;]{0,200}?\)`,
    ...made,
  ];
  const imports = new RegExp(
    `\\b(?:${callers.join('|')})\\s*\\(?\\s*['"\`]([^'"\`\\n]+)['"\`]`,
    'g',
  );
  return [...text.matchAll(imports)].map(([, specifier]) => specifier);
}

/** The module's file, and the user's files that it imports by a relative or mapped path, at any depth. */
export function digestsOfModule(path: string): Digests {
  const { jiti, pathsFor } = loaderFor(path);
  const files = new Set([resolve(path)]);
  for (const file of files) {
    const from = { parentURL: pathToFileURL(file).href, try: true };
    for (const specifier of specifiersIn(readFileSync(file, 'utf8'))) {
      const url = (/^(?:\.{1,2}\/|#)/.test(specifier) ? [specifier] : pathsFor(specifier))
        .map((candidate) => orElse(() => jiti.esmResolve(candidate, from), undefined))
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
