// Moves chosen scratch folders into the run folder. Each waits where it is until its point is judged.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../problem/errors';
import { codeOf, orElse } from '../text/files';
import type { ProgramRun } from './program-runner';
import type { Program } from './program-spec';

export const KEEP_CHOICES = ['best', 'failed', 'all'] as const;
export type Keep = (typeof KEEP_CHOICES)[number];

export const KEPT = 'kept';
export const POINT_FILE = 'evop-point.json';
const LOG_FILES = ['evop-stdout.txt', 'evop-stderr.txt'];
/** A broken deck fails everywhere in the same way, and must not fill the disk. */
const MOST_FAILED = 20;

interface Held {
  path: string;
  logs: string[];
  letGo(): void;
}

/** With a log's end in it, since many programs print what matters. */
function move({ path, logs }: Held, target: string): void {
  try {
    renameSync(path, target);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    cpSync(path, target, { recursive: true, verbatimSymlinks: true });
  }
  logs.forEach((log, i) => log && writeFileSync(join(target, LOG_FILES[i]), `${log}\n`));
}

export class Keeper {
  /** By point, the oldest first. */
  private readonly held = new Map<string, Map<Program, Held>>();
  private hasWarned = false;

  constructor(
    /** Where the kept folders go. */
    readonly folder: string,
    private readonly programs: readonly Program[],
    private readonly warn: (message: string) => void,
  ) {}

  hold(x: readonly number[], { program, scratch, logs }: ProgramRun): void {
    const runs = this.held.get(x.join()) ?? new Map<Program, Held>();
    runs.get(program)?.letGo();
    runs.set(program, { path: scratch.path, logs, letGo: scratch.hold() });
    this.held.set(x.join(), runs);
  }

  /** Drops the folders of a point, or of all. */
  drop(x?: readonly number[]): void {
    for (const key of x ? [x.join()] : [...this.held.keys()]) {
      this.held.get(key)?.forEach(({ letGo }) => letGo());
      this.held.delete(key);
    }
  }

  get hasRoomForFailure(): boolean {
    const names = orElse(() => readdirSync(this.folder), []);
    return names.filter((name) => name.startsWith('failed-')).length < MOST_FAILED;
  }

  /** Makes a folder of this name a copy of another kept one. */
  copy(from: string, name: string): void {
    const source = join(this.folder, from);
    if (existsSync(source))
      this.replace(name, (draft) =>
        cpSync(source, draft, { recursive: true, verbatimSymlinks: true }),
      );
  }

  /** Keeps a point's folders under this name, with `about` beside them, if any program ran there. */
  keep(x: readonly number[], name: string, about: object): void {
    const runs = this.held.get(x.join());
    if (runs === undefined) return;
    const isSingle = this.programs.length === 1;
    this.replace(name, (draft) => {
      if (!isSingle) mkdirSync(draft);
      for (const [program, run] of runs)
        move(run, isSingle ? draft : join(draft, `program-${this.programs.indexOf(program) + 1}`));
      writeFileSync(join(draft, POINT_FILE), `${JSON.stringify(about, null, 2)}\n`);
    });
    this.drop(x);
  }

  /** The old folder stays until the new one is whole. Never throws: the run matters more. */
  private replace(name: string, fill: (draft: string) => void): void {
    const [target, draft, old] = [name, '.new', '.old'].map((each) => join(this.folder, each));
    const clear = (): void =>
      [draft, old].forEach((path) => rmSync(path, { recursive: true, force: true }));
    try {
      mkdirSync(this.folder, { recursive: true });
      clear();
      fill(draft);
      if (existsSync(target)) renameSync(target, old);
      renameSync(draft, target);
    } catch (error) {
      if (!this.hasWarned) this.warn(`${target} cannot be kept: ${messageOf(error)}`);
      this.hasWarned = true;
    }
    orElse(clear, undefined);
  }
}
