// Moves chosen scratch folders into the run folder. Each waits where it is until its point is judged.
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { messageOf } from '../../problem/errors';
import type { Label } from '../../problem/types';
import { codeOf, orElse } from '../text/files';
import { install, isKept, ownEntries, POINT_FILE, removeOwn } from './kept-files';
import type { ProgramRun } from './program-runner';
import type { Program } from '../../problem-files/program-spec';

const LOG_FILES = ['evop-stdout.txt', 'evop-stderr.txt'];

/** What is written beside a kept folder's files. */
export interface KeptPoint {
  /** Of its latest answer. */
  id?: number;
  x: readonly number[];
  values: Record<string, Label | null>;
  error?: string;
}

interface Held {
  path: string;
  logs: string[];
  letGo(): void;
}

const copy = (from: string, to: string, filter?: (path: string) => boolean): void =>
  cpSync(from, to, { recursive: true, verbatimSymlinks: true, filter });

function copyOwn(from: string, to: string): void {
  const own = new Set(['', ...ownEntries(from)]);
  copy(from, to, (path) => own.has(relative(from, path)));
}

/** The logs go with it, since many programs print what matters. */
function move({ path, logs }: Held, target: string): void {
  try {
    renameSync(path, target);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    copy(path, target);
  }
  logs.forEach((log, i) => log && writeFileSync(join(target, LOG_FILES[i]), `${log}\n`));
}

export class Keeper {
  private readonly held = new Map<string, Map<Program, Held>>();
  /** The point of each kept folder, by the folder's name. Points are known by `x.join()`. */
  readonly kept = new Map<string, string>();
  private hasWarned = false;
  private hasMetOthers = false;

  constructor(
    /** Where the kept folders go. */
    readonly folder: string,
    private readonly warn: (message: string) => void,
  ) {}

  /** Learns what an earlier process kept. A folder that it did not write is left alone. */
  recall(): void {
    for (const name of orElse(() => readdirSync(this.folder), [])) {
      const point = orElse(() => this.about(name).x.join(), null);
      if (point !== null && isKept(join(this.folder, name))) this.kept.set(name, point);
    }
  }

  private about(name: string): KeptPoint {
    return JSON.parse(readFileSync(join(this.folder, name, POINT_FILE), 'utf8')) as KeptPoint;
  }

  idOf(name: string): number | undefined {
    return orElse(() => this.about(name).id, undefined);
  }

  rename(name: string, to: string): void {
    const point = this.kept.get(name) as string;
    this.replace(to, point, (draft) => copyOwn(join(this.folder, name), draft));
    if (this.kept.get(to) === point) this.remove(name);
  }

  hold(x: readonly number[], { program, scratch, logs }: ProgramRun): void {
    const runs = this.held.get(x.join()) ?? new Map<Program, Held>();
    runs.get(program)?.letGo();
    runs.set(program, { path: scratch.path, logs, letGo: scratch.hold() });
    this.held.set(x.join(), runs);
  }

  holds(x: readonly number[]): boolean {
    return this.held.has(x.join());
  }

  /** Lets the folders go of the points that are not among these. */
  holdOnly(points: ReadonlySet<string>): void {
    for (const point of this.held.keys()) if (!points.has(point)) this.drop(point);
  }

  private drop(point: string): void {
    this.held.get(point)?.forEach(({ letGo }) => letGo());
    this.held.delete(point);
  }

  /**
   * Keeps a point's folders under this name, if they are held or kept under another. Where `programs`
   * are several, each has a folder inside.
   */
  keep(name: string, about: KeptPoint, programs: readonly Program[]): void {
    const point = about.x.join();
    const runs = this.held.get(point);
    const twin = [...this.kept].findLast(([, each]) => each === point)?.[0];
    if (runs === undefined && (twin === undefined || this.kept.get(name) === point)) return;
    this.replace(name, point, (draft) => {
      if (runs === undefined) return copyOwn(join(this.folder, twin as string), draft);
      if (programs.length > 1) mkdirSync(draft);
      for (const [program, run] of runs) {
        const inner = `program-${programs.findIndex(({ outputs }) => outputs === program.outputs) + 1}`;
        move(run, programs.length > 1 ? join(draft, inner) : draft);
      }
      writeFileSync(join(draft, POINT_FILE), `${JSON.stringify(about, null, 2)}\n`);
    });
    this.drop(point);
  }

  remove(name: string): void {
    this.kept.delete(name);
    orElse(() => removeOwn(join(this.folder, name)), undefined);
  }

  /** The old folder stays until the new one is whole. Never throws: the run matters more. */
  private replace(name: string, point: string, fill: (draft: string) => void): void {
    const [target, draft] = [name, '.evop-new'].map((each) => join(this.folder, each));
    const clear = (): void => rmSync(draft, { recursive: true, force: true });
    try {
      mkdirSync(this.folder, { recursive: true });
      clear();
      fill(draft);
      if (install(draft, target) && !this.hasMetOthers) {
        this.hasMetOthers = true;
        this.warn(
          `${target} now holds another point. Files that you put or edited there have stayed.`,
        );
      }
      this.kept.set(name, point);
    } catch (error) {
      if (!this.hasWarned) this.warn(`${target} cannot be kept: ${messageOf(error)}`);
      this.hasWarned = true;
    }
    orElse(clear, undefined);
  }
}
