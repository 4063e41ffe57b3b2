// `after`: parts a log at each place where a text stands, and has another finder read what follows.
import { EvopError, quote } from '../../problem/errors';
import { Tally, usesAll, type Finder, type Pick, type Sighting } from './finder';
import { refuseOutput } from './numbers';

/** How much of the text's line is looked at, on each side. */
const CONTEXT = 200;
const WORD = String.raw`[\p{Lu}\p{Ll}\d_]`;
const IS_WORD = new RegExp(WORD, 'u');
/** The rest of a longer name, such as CDp or CL/CD. A number may follow a name with no space. */
const GLUED_BEFORE = new RegExp(`(?:${WORD}|(?<=\\p{L})/)+$`, 'u');
const GLUED_AFTER = new RegExp(`^(?:${WORD}|/(?=\\p{L}))+`, 'u');
const GLUED_NUMBER = /^\d+(?:\.|\s*$)/;

/** The better stands higher. A word that only has the text in it serves where there is no other. */
const enum Rank {
  none,
  inWord,
  alone,
}

/** The part of a longer name that stands before the text. A number may run up to a name. */
function prefixIn(lead: string, text: string): string {
  const [prefix = ''] = (IS_WORD.test(text[0]) && GLUED_BEFORE.exec(lead.slice(-40))) || [];
  return /^\d+$/.test(prefix) && /^\D/.test(text) ? '' : prefix;
}

/** The part that stands after it. */
function suffixIn(text: string, tail: string): string {
  if (!IS_WORD.test(text.slice(-1)) || (/\D$/.test(text) && GLUED_NUMBER.test(tail))) return '';
  return GLUED_AFTER.exec(tail)?.[0] ?? '';
}

function rankOf(lead: string, text: string, tail: string): Rank {
  const extra = prefixIn(lead, text) + suffixIn(text, tail);
  // A sentence that mentions the text counts for no more than a longer name does.
  if (extra === '')
    return /\p{L} $/u.test(lead) && !/[\d=:]/.test(text + tail) ? Rank.inWord : Rank.alone;
  // A letter or two is a subscript, and so names another quantity.
  return extra.replaceAll('_', '').length > 2 || /^e?s$/.test(extra) ? Rank.inWord : Rank.none;
}

export class AfterFinder implements Finder {
  private pending = '';
  /** Where in `pending` the search goes on. What is before it is kept as context. */
  private from = 0;
  private rank = Rank.inWord;
  private section: Finder | undefined;
  private matches = 0;
  private tally: Tally;
  private fault: EvopError | undefined;

  constructor(
    private readonly text: string,
    /** Which of the text's places count. */
    private readonly pick: Pick,
    /** Makes the finder for one place, given what stands before the text on its line. */
    private readonly finderFor: (lead: string) => Finder,
  ) {
    this.tally = new Tally(pick);
  }

  private closeSection(): void {
    if (!usesAll(this.pick) || this.section === undefined || this.fault) return;
    try {
      this.tally.add(this.section.end() as Sighting<number>);
    } catch (error) {
      if (!(error instanceof EvopError)) throw error;
      this.fault = error;
    }
  }

  /** Takes the places that begin before `limit`. */
  private scan(limit: number): void {
    const { pending, text, pick } = this;
    let given = this.from;
    for (let at = pending.indexOf(text, given); at >= 0 && at < limit;) {
      const end = at + text.length;
      const before = pending.slice(Math.max(0, at - CONTEXT), at);
      const lead = before.slice(before.lastIndexOf('\n') + 1);
      const [tail] = pending.slice(end, end + CONTEXT).split('\n', 1);
      const rank = rankOf(lead, text, tail);
      if (rank > this.rank) {
        [this.rank, this.matches, this.tally] = [rank, 0, new Tally(pick)];
        this.section = this.fault = undefined;
      }
      if (rank === this.rank && (++this.matches === 1 || pick !== 'first')) {
        this.section?.add(pending.slice(given, at));
        this.closeSection();
        [this.section, given] = [this.finderFor(lead), end];
      }
      at = pending.indexOf(text, end);
    }
    const next = Math.max(given, limit);
    this.section?.add(pending.slice(given, next));
    this.from = Math.min(next, CONTEXT);
    this.pending = pending.slice(next - this.from);
  }

  add(piece: string): void {
    this.pending += piece;
    this.scan(this.pending.length - this.text.length - CONTEXT);
  }

  end(): Sighting {
    this.scan(this.pending.length);
    if (this.section === undefined) refuseOutput(`${quote(this.text)} is not there`);
    this.closeSection();
    if (this.fault) throw this.fault;
    const found = this.tally.result ?? this.section.end();
    return found.matches > 1 ? found : { ...found, matches: this.matches };
  }
}
