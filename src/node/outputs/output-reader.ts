// Reads all of a program's outputs from its logs, each of which passes through once.
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import type { OutputPlace } from '../../problem-files/output-place';
import { AfterFinder } from './after';
import type { Finder } from './finder';
import { parseOutputs } from './list-form';
import { LogDecoder, LogEnd } from './log-text';
import { refuseOutput } from './numbers';
import { type Output } from '../../problem/outputs';
import { Pattern, PatternFinder } from './pattern';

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

function finderOf({ after, pattern, isList }: Sought): Finder | null {
  const takes = isList ? 'all' : after === undefined ? 'last' : 'first';
  const byPattern = pattern && new PatternFinder(pattern, takes);
  return after === undefined ? (byPattern ?? null) : new AfterFinder(after, isList, byPattern);
}

function checkCount({ count }: Sought, output: Output): Output {
  if (!Array.isArray(output)) return output;
  const [least, most] = [count ?? 1, count ?? LIMITS.residuals];
  if (output.length >= least && output.length <= most) return output;
  refuseOutput(`the list has ${output.length} numbers, not ${count ?? `1 to ${most}`}`);
}

/** One log of one run. */
export class LogReader {
  private readonly decoder = new LogDecoder();
  private readonly logEnd = new LogEnd();
  private readonly finders: (Finder | null)[];

  constructor(private readonly sought: readonly Sought[]) {
    this.finders = sought.map(finderOf);
  }

  /** Without bytes, it ends the log. */
  add(bytes?: Uint8Array): void {
    const text = this.decoder.decode(bytes);
    this.logEnd.add(text);
    for (const finder of this.finders) finder?.add(text);
  }

  get text(): string {
    return this.logEnd.text;
  }

  /** Adds the outputs that are there to `found`, and returns what is wrong with the others. */
  read(found: Map<string, Output>): string[] {
    const faults: string[] = [];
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
        parseOutputs(this.text, names, listed.find(({ isList }) => isList)?.name).forEach(
          (output, i) => found.set(names[i], checkCount(listed[i], output)),
        );
      });
    }
    this.sought.forEach((each, i) => {
      const finder = this.finders[i];
      if (finder)
        attempt(`gave no ${each.name}`, () => found.set(each.name, checkCount(each, finder.end())));
    });
    return faults;
  }
}
