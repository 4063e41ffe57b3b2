// Reads all of a program's outputs from its logs, each of which passes through once.
import { EvopError, quote } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import type { OutputPlace } from '../../problem-files/output-place';
import { AfterFinder } from './after';
import { ColumnFinder } from './column';
import type { Finder, Sighting } from './finder';
import { LabelledFinder } from './labelled';
import { parseOutputs } from './list-form';
import { LogDecoder, LogEnd, TextSearch } from './log-text';
import { refuseOutput } from './numbers';
import { Pattern, PatternFinder } from './pattern';
import { crashIn } from './wording';

export const STANDARD_OUTPUT = '/dev/stdout';
export const STANDARD_ERROR = '/dev/stderr';

/** One output, ready to be looked for in any number of runs. */
export interface Sought extends Omit<OutputPlace, 'pattern'> {
  name: string;
  file: string;
  isList: boolean;
  pattern?: Pattern;
}

export function soughtOf(name: string, place: OutputPlace, isList: boolean): Sought {
  const { file = STANDARD_OUTPUT, pattern } = place;
  return { ...place, name, file, isList, pattern: pattern ? new Pattern(pattern) : undefined };
}

function finderOf(
  { after, pattern, column, pick, isList }: Sought,
  headings: string,
): Finder | null {
  const picked = isList ? 'all' : pick;
  const inner = (lead: string): Finder | null => {
    if (pattern) return new PatternFinder(pattern, picked ?? (after ? 'first' : 'last'));
    if (column === undefined) return null;
    const finder = new ColumnFinder(column, picked ?? 'last');
    // The line of `after` may have the headings, but its numbers are no row.
    finder.add(typeof column === 'string' ? lead : after ? 'after: ' : '');
    return finder;
  };
  if (after === undefined) return inner(headings);
  return new AfterFinder(
    after,
    (pattern ?? column) ? 'last' : (pick ?? 'last'),
    (lead) => inner(lead + after) ?? new LabelledFinder(lead, after, isList),
  );
}

function checkCount({ count }: Sought, sighting: Sighting): Sighting {
  const { value, matches } = sighting;
  if (!Array.isArray(value)) {
    if (matches === (count ?? matches)) return sighting;
    refuseOutput(`there are ${matches} values to pick from, not ${count}`);
  }
  const [least, most] = [count ?? 1, count ?? LIMITS.residuals];
  if (value.length >= least && value.length <= most) return sighting;
  refuseOutput(`the list has ${value.length} numbers, not ${count ?? `1 to ${most}`}`);
}

/** How far from its end a log is searched for a crash. */
const CRASH_REACH = 50_000;

/** One log of one run. */
export class LogReader {
  private decoder = new LogDecoder();
  private readonly logEnd = new LogEnd();
  /** What the latest of a program's commands has written, once there has been another. */
  private ownEnd: LogEnd | undefined;
  private finders: (Finder | null)[];
  private readonly search: TextSearch;
  private readonly readLines = new Set<string>();
  /** Whether the last line is whole. */
  endsLine = true;

  /** `texts` are to be looked out for. */
  constructor(
    private readonly sought: readonly Sought[],
    texts: readonly string[] = [],
  ) {
    this.finders = sought.map((each) => finderOf(each, ''));
    this.search = new TextSearch(texts);
  }

  /** For a log whose start is not this run's, and is left out: its first line, which may head a table. */
  continues(firstLine: string): void {
    this.finders = this.sought.map((each) => finderOf(each, `${firstLine}\n`));
  }

  /** Without bytes, it ends what a command has written. */
  add(bytes?: Uint8Array): void {
    const text = this.decoder.decode(bytes);
    if (text !== '')
      this.endsLine = /\n\s*$/.test(text.slice(-100)) || (this.endsLine && text.trim() === '');
    for (const each of [this.logEnd, this.ownEnd, this.search, ...this.finders]) each?.add(text);
  }

  /** The end of the log is that of the last command: what the earlier ones leave there is no result. */
  nextCommand(): void {
    this.decoder = new LogDecoder();
    if (!this.endsLine) for (const each of [this.logEnd, ...this.finders]) each?.add('\n');
    this.ownEnd = new LogEnd();
  }

  get text(): string {
    return this.logEnd.text;
  }

  /** The first line with this text, if it is one of those looked out for. */
  lineWith(text: string): string | undefined {
    return this.search.found.get(text);
  }

  /** What is wrong, if the log tells of a crash that came after the outputs that were read. */
  get crash(): string | undefined {
    const lines = this.text.slice(-CRASH_REACH).split('\n');
    const line = crashIn(
      lines,
      lines.findLastIndex((each) => this.readLines.has(each.trim())),
    );
    return line && `seems to have crashed, as it printed ${quote(line)}.`;
  }

  /** Adds the outputs that are there to `found`, and returns what is wrong with the others. */
  read(found: Map<string, Sighting>): string[] {
    const faults: string[] = [];
    const take = (sought: Sought, sighting: Sighting): void => {
      found.set(sought.name, checkCount(sought, sighting));
      this.readLines.add(sighting.line.trim());
    };
    const attempt = (prefix: string, act: () => void): void => {
      try {
        act();
      } catch (error) {
        if (!(error instanceof EvopError) || error.code === 'invalid-spec') throw error;
        faults.push(`${prefix}: ${error.detail.replace(/\.?$/, '.')}`);
      }
    };
    const listed = this.sought.filter((_, i) => this.finders[i] === null);
    if (listed.length > 0) {
      attempt('gave no readable output', () => {
        const names = listed.map(({ name }) => name);
        const { text } = this.ownEnd ?? this.logEnd;
        parseOutputs(text, names, listed.find(({ isList }) => isList)?.name).forEach(
          (sighting, i) => take(listed[i], sighting),
        );
      });
    }
    this.sought.forEach((each, i) => {
      const finder = this.finders[i];
      if (finder) attempt(`gave no ${each.name}`, () => take(each, finder.end()));
    });
    return faults;
  }
}
