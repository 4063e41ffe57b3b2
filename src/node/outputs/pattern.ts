// `pattern`: a regular expression, run on one window of the log at a time, and never for long.
import { createContext, Script, type Context } from 'node:vm';
import { EvopError, quote } from '../../problem/errors';
import { regExpOf } from '../../problem-files/output-place';
import { parseFortranNumber } from '../../text/number-text';
import { codeOf } from '../text/files';
import { Tally, usesAll, type Finder, type Pick, type Sighting } from './finder';
import { isPartial, matchOf, nearMisses, type Match } from './near-misses';
import { refuseOutput, wordsOf } from './numbers';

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
    const { source, flags } = regExpOf(text);
    this.regExp = new RegExp(source, `${flags}d`);
  }

  noteEnd(isOverdue: boolean): void {
    if (!isOverdue) return void (this.hasFinished = true);
    const fault = `the pattern ${quote(this.text)} takes too long. Begin it with plain text, and put no repeat inside another, as in (a+)+`;
    if (this.hasFinished || ++this.overruns < MOST_OVERRUNS) refuseOutput(fault);
    throw new EvopError('invalid-spec', 'outputs', `${fault}.`);
  }
}

/** A place where the number stands, or should. */
interface Place {
  at: number;
  line: string;
  /** Undefined for a line that only nearly matches. */
  word?: string;
  isPartial?: boolean;
}

export class PatternFinder implements Finder {
  private window = '';
  /** Where in the window the search goes on. */
  private from = 0;
  private model: Match | undefined;
  private readonly tally: Tally;
  private matches = 0;
  private fault: string | undefined;
  private isOverdue = false;

  constructor(
    private readonly pattern: Pattern,
    private readonly pick: Pick,
  ) {
    this.tally = new Tally(pick);
  }

  /** Of the places that begin before `limit`, those that count; and where the search goes on. */
  private search(limit: number): { places: Place[]; count: number; next: number } {
    const { window, from, pick } = this;
    const { regExp, text } = this.pattern;
    regExp.lastIndex = from;
    const all = [...window.matchAll(regExp)].filter(({ index }) => index < limit);
    const last = all.at(-1);
    const next = Math.max(limit, last ? last.index + last[0].length : 0);
    const taken = usesAll(pick) ? all : pick === 'first' ? all.slice(0, 1) : all.slice(-1);
    const places = taken.map((found): Place => {
      const match = (this.model = matchOf(found));
      return {
        word: match.word,
        line: match.line,
        at: match.start,
        isPartial: isPartial(match, found, text),
      };
    });
    const begin = pick === 'last' && last ? last.index + last[0].length : from;
    const end = pick === 'first' && last ? all[0].index : limit;
    const matched = new Set(places.map(({ at }) => at));
    const [miss] = this.model ? nearMisses(regExp, this.model, window, [begin, end], matched) : [];
    if (miss) places[pick === 'last' ? 'push' : 'unshift'](miss);
    return { places, count: all.length, next };
  }

  private take({ word, line, isPartial }: Place): void {
    const { pick, pattern } = this;
    if (pick === 'last') this.fault = undefined;
    if (pick === 'first' && this.tally.result) return;
    const spoil = (fault: string): void =>
      void (this.fault ??= `the pattern ${quote(pattern.text)} ${fault}`);
    if (word === undefined) return spoil(`finds no number in ${quote(line.trim())}`);
    if (isPartial)
      return spoil(`takes only ${quote(word)} of the number in ${quote(line.trim())}. Use (\\S+)`);
    for (const each of pick === 'all' ? wordsOf(word) : [word.trim().replace(/[,;]$/, '')]) {
      const value = parseFortranNumber(each);
      if (value !== undefined) this.tally.add({ value, line, matches: 1 });
      else
        spoil(
          `found ${quote(each)} in ${quote(line.trim())}, which is not a number. Put ( ) round the number alone`,
        );
    }
  }

  private scan(limit: number): void {
    let found = { places: [] as Place[], count: 0, next: limit };
    this.isOverdue ||= !finishesInTime(() => (found = this.search(limit)));
    found.places.forEach((place) => this.take(place));
    this.matches += found.count;
    // Some text stays before the place, for ^ and for looking behind.
    this.from = Math.min(found.next, 1000);
    this.window = this.window.slice(found.next - this.from);
  }

  add(text: string): void {
    if (!this.isOverdue) this.window += text;
    if (this.window.length > WINDOW && !this.isOverdue) this.scan(this.window.length - OVERLAP);
  }

  end(): Sighting {
    this.scan(this.window.length);
    this.pattern.noteEnd(this.isOverdue);
    if (this.fault !== undefined) refuseOutput(this.fault);
    const found = this.tally.result;
    if (!found) refuseOutput(`nothing matches the pattern ${quote(this.pattern.text)}`);
    return { ...found, matches: this.matches };
  }
}
