// `pattern`: a regular expression, run on one window of the log at a time, and never for long.
import { createContext, Script, type Context } from 'node:vm';
import { EvopError, quote } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { regExpOf } from '../../problem-files/output-place';
import { codeOf } from '../text/files';
import { parseFortranNumber } from '../../text/number-text';
import type { Finder } from './finder';
import { refuseOutput, wordsOf } from './numbers';
import { type Output } from '../../problem/outputs';

const WINDOW = 400_000;
/** A match may be this long, and still be found where two windows meet. */
const OVERLAP = 100_000;
const MILLISECONDS = 1000;
/** A pattern that has run out of time this often, and never got through a log, stops the run. */
const MOST_OVERRUNS = 3;

let watch: { context: Context; call: Script } | undefined;

/** Only a script can be stopped in the middle of a match. This one does nothing but call `work`. */
function finishesInTime(work: () => void): boolean {
  watch ??= { context: createContext(), call: new Script('work()') };
  watch.context.work = work;
  for (const began = process.cpuUsage(); ;) {
    try {
      watch.call.runInContext(watch.context, { timeout: MILLISECONDS });
      return true;
    } catch (error) {
      if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
      // A machine that was asleep or busy is no fault of the pattern.
      if (process.cpuUsage(began).user > 250 * MILLISECONDS) return false;
    }
  }
}

/** A pattern, with how it has fared in this process. */
export class Pattern {
  readonly regExp: RegExp;
  private overruns = 0;
  private hasFinished = false;

  constructor(readonly text: string) {
    this.regExp = regExpOf(text);
  }

  noteEnd(isOverdue: boolean): void {
    if (!isOverdue) return void (this.hasFinished = true);
    const fault = `the pattern ${quote(this.text)} takes too long. Begin it with plain text, and put no repeat inside another, as in (a+)+`;
    if (this.hasFinished || ++this.overruns < MOST_OVERRUNS) refuseOutput(fault);
    throw new EvopError('invalid-spec', 'outputs', `${fault}.`);
  }
}

export class PatternFinder implements Finder {
  private window = '';
  /** Where in the window the search goes on. */
  private from = 0;
  private found: string[] = [];
  private isOverdue = false;

  constructor(
    private readonly pattern: Pattern,
    private readonly takes: 'first' | 'last' | 'all',
  ) {}

  /** Takes the matches that begin before `limit`. */
  private scan(limit: number): void {
    let [matches, next] = [[] as string[], limit];
    this.isOverdue ||= !finishesInTime(() => {
      [matches, next] = [[], limit];
      this.pattern.regExp.lastIndex = this.from;
      for (const match of this.window.matchAll(this.pattern.regExp)) {
        if (match.index >= limit) break;
        matches.push(match.slice(1).find((group) => group !== undefined) ?? match[0]);
        next = Math.max(limit, match.index + match[0].length);
      }
    });
    const all = this.found.concat(matches);
    const most = this.takes === 'all' ? LIMITS.residuals + 1 : 1;
    this.found = this.takes === 'last' ? all.slice(-1) : all.slice(0, most);
    // Some text stays before the place, for ^ and for looking behind.
    this.from = Math.min(next, 1000);
    this.window = this.window.slice(next - this.from);
  }

  add(text: string): void {
    if (!this.isOverdue) this.window += text;
    if (this.window.length > WINDOW && !this.isOverdue) this.scan(this.window.length - OVERLAP);
  }

  end(): Output {
    this.scan(this.window.length);
    this.pattern.noteEnd(this.isOverdue);
    const { text } = this.pattern;
    if (this.found.length === 0) refuseOutput(`nothing matches the pattern ${quote(text)}`);
    const numberOf = (word: string): number =>
      parseFortranNumber(word) ??
      refuseOutput(
        `the pattern ${quote(text)} found ${quote(word)}, which is not a number. Put ( ) round the number alone`,
      );
    if (this.takes === 'all') return this.found.flatMap(wordsOf).map(numberOf);
    return numberOf(this.found[0].trim().replace(/[,;]$/, ''));
  }
}
