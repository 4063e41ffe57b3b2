// A program is read anew for each point, so an edit during a run would mix the values of two codes.
import { EvopError } from '../../problem/errors';
import { digestsOf, nameIn, stampOf, type Digests } from '../problem-files/module-files';

/** One program's files, by their full paths. */
export interface Code {
  /** It never writes these. */
  sure: readonly string[];
  /** These only look like code. One that is written during each of its runs is its own work. */
  likely: readonly string[];
}

export class CodeWatch {
  private readonly digests: Digests;
  /** How each file stood when it last had its first digest. */
  private readonly stamps: Map<string, string>;
  /** The files that have been written during each of a program's runs, and how many those were. */
  private readonly habits = new Map<Code, { files: string[]; runs: number }>();
  private running = 0;

  constructor(
    codes: readonly Code[],
    private readonly folder: string,
  ) {
    const files = codes.flatMap(({ sure, likely }) => [...sure, ...likely]);
    this.stamps = new Map(files.map((file) => [file, stampOf(file)]));
    this.digests = digestsOf(files);
  }

  private writtenIn(leastRuns: number): string[] {
    return [...this.habits.values()].flatMap(({ files, runs }) => (runs >= leastRuns ? files : []));
  }

  /** The names of the files that are known to be the programs' own work. Once could have been an edit. */
  get written(): string[] {
    return this.writtenIn(2).map((file) => nameIn(this.folder, file));
  }

  private check(files: readonly string[]): void {
    const written = this.writtenIn(0);
    const changed = files.filter((file) => {
      if (written.includes(file) || !Object.hasOwn(this.digests, file)) return false;
      const stamp = stampOf(file);
      if (stamp === this.stamps.get(file)) return false;
      if (digestsOf([file])[file] !== this.digests[file]) return true;
      this.stamps.set(file, stamp);
      return false;
    });
    if (changed.length === 0) return;
    const names = changed.map((file) => nameIn(this.folder, file));
    const fix =
      'changed during the run, so the run has stopped, and no value from the changed code is recorded. Change it back and resume, or resume with --accept-changes.';
    throw new EvopError('problem-changed', [...new Set(names)].join(', '), fix);
  }

  /** Rejects, in place of giving the outcome, if the code has changed before or during the run. */
  async around<Outcome>(
    code: Code,
    run: () => Promise<Outcome>,
    isWhole: (outcome: Outcome) => boolean = () => true,
  ): Promise<Outcome> {
    const { sure, likely } = code;
    // What a run under way writes is not known yet.
    this.check(this.running > 0 ? sure : [...sure, ...likely]);
    const before = likely.map(stampOf);
    this.running++;
    const outcome = await run().finally(() => this.running--);
    const touched = likely.filter((file, i) => stampOf(file) !== before[i]);
    const habit = this.habits.get(code);
    // A run that fails may not get as far as writing.
    if (isWhole(outcome)) {
      const files = touched.filter((file) => !habit?.runs || habit.files.includes(file));
      this.habits.set(code, { files, runs: (habit?.runs ?? 0) + 1 });
    } else if (!habit?.runs) {
      this.habits.set(code, {
        files: [...new Set([...(habit?.files ?? []), ...touched])],
        runs: 0,
      });
    }
    this.check([...sure, ...likely]);
    return outcome;
  }
}
