// Which files in a kept folder are evop's. A person may add to one, edit in it, or copy it.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { orElse } from '../text/files';

export const POINT_FILE = 'evop-point.json';
const MANIFEST = '.evop-kept.json';
/** Release 1.1 wrote no manifest. It wrote the point's file last, or copied all within this time. */
const SAME_MOMENT_MILLISECONDS = 20;

interface Manifest {
  /** The name that evop gave the folder. */
  name: string;
  /** The stamp of each entry, by its path. */
  files: Record<string, string>;
}

const stampOf = (stats: Stats): string =>
  stats.isDirectory() ? 'folder' : `${stats.size} ${Math.round(stats.mtimeMs)}`;

/** Each folder comes after what it holds. Links are not followed. */
function entriesOf(folder: string, within = ''): [string, Stats][] {
  return readdirSync(join(folder, within)).flatMap((name): [string, Stats][] => {
    const path = join(within, name);
    const stats = lstatSync(join(folder, path));
    return [...(stats.isDirectory() ? entriesOf(folder, path) : []), [path, stats]];
  });
}

const readJson = <Value>(path: string): Value | null =>
  orElse(() => JSON.parse(readFileSync(path, 'utf8')) as Value, null);

/** Whether evop wrote this folder, under this very name. */
export function isKept(folder: string): boolean {
  const name = basename(folder);
  if (!orElse(() => lstatSync(folder).isDirectory(), false)) return false;
  const manifest = readJson<Manifest>(join(folder, MANIFEST));
  if (manifest) return manifest.name === name;
  const point = readJson<{ id?: number }>(join(folder, POINT_FILE));
  return (
    point !== null && new RegExp(`^(best|(point|front|failed)-${Number(point.id)})$`).test(name)
  );
}

/** The entries that are as evop left them. */
export function ownEntries(folder: string): string[] {
  if (!isKept(folder)) return [];
  const files = readJson<Manifest>(join(folder, MANIFEST))?.files;
  const written = files
    ? 0
    : lstatSync(join(folder, POINT_FILE)).ctimeMs + SAME_MOMENT_MILLISECONDS;
  const isOwn = (path: string, stats: Stats): boolean =>
    path === MANIFEST ||
    path === POINT_FILE ||
    (files ? files[path] === stampOf(stats) : stats.ctimeMs <= written);
  return entriesOf(folder).flatMap(([path, stats]) => (isOwn(path, stats) ? path : []));
}

/** The folder itself stays if anything else is in it. */
export function removeOwn(folder: string): void {
  for (const path of [...ownEntries(folder).map((entry) => join(folder, entry)), folder]) {
    if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory())
      orElse(() => rmdirSync(path), undefined);
    else if (path !== folder) rmSync(path, { force: true });
  }
}

/** Makes `draft` the kept folder `target`. Returns whether that has a person's files too, which stay. */
export function install(draft: string, target: string): boolean {
  rmSync(join(draft, MANIFEST), { force: true });
  const entries = entriesOf(draft);
  const files = Object.fromEntries(entries.map(([path, stats]) => [path, stampOf(stats)]));
  const manifest: Manifest = { name: basename(target), files };
  writeFileSync(join(draft, MANIFEST), JSON.stringify(manifest));
  removeOwn(target);
  if (!existsSync(target)) {
    renameSync(draft, target);
    return false;
  }
  const moved = entries.flatMap(([path, stats]) => (stats.isDirectory() ? [] : path));
  for (const entry of [...moved, MANIFEST]) {
    const path = join(target, entry);
    let aside = path;
    while (lstatSync(aside, { throwIfNoEntry: false })) aside += '.yours';
    if (aside !== path) renameSync(path, aside);
    mkdirSync(dirname(path), { recursive: true });
    renameSync(join(draft, entry), path);
  }
  return true;
}
