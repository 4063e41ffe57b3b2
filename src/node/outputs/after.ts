// `after`: what follows the last place where a text stands.
import { quote } from '../../problem/errors';
import type { Finder } from './finder';
import { firstNumber, leadingNumbers, refuseOutput } from './numbers';
import { type Output } from '../../problem/outputs';

/** How far past the text a number, and the end of a list, may lie. */
const REACH = { number: 100_000, list: 8_000_000 };
const LEAD = 8;
/** A line that says there is no value. ngspice repeats the whole command, numbers and all, before "failed!". */
const NO_VALUE = /^[ \t.]*[=:]?[ \t]*(?:failed|error|n\/a|none|null|undefined)\W*$|\sfailed!\s*$/i;

export class AfterFinder implements Finder {
  /** The log's last characters, in case the text lies across two pieces. */
  private recent = '';
  private following: string | null = null;
  /** Whether asterisks stand before the text, so that those after it are for show too. */
  private isBanner = false;
  private readonly reach: number;

  constructor(
    private readonly text: string,
    private readonly isList = false,
    /** Reads what follows the text, in place of taking its first number. */
    private readonly next?: Finder,
  ) {
    this.reach = isList || next ? REACH.list : REACH.number;
  }

  add(piece: string): void {
    const log = this.recent + piece;
    const at = log.lastIndexOf(this.text);
    if (at >= 0 && at + this.text.length > this.recent.length) {
      this.following = log.slice(at + this.text.length);
      this.isBanner = /\* *$/.test(log.slice(Math.max(0, at - LEAD), at)) || this.text[0] === '*';
    } else if (this.following !== null && this.following.length < this.reach) {
      this.following += piece;
    }
    this.recent = log.slice(-this.text.length - LEAD);
  }

  end(): Output {
    if (this.following === null) refuseOutput(`${quote(this.text)} is not there`);
    const isCut = this.following.length >= this.reach;
    // A word that the reach has cut in two is no number.
    const text = isCut
      ? this.following.slice(0, this.following.lastIndexOf('\n', this.reach) + 1 || this.reach)
      : this.following;
    if (this.next) {
      this.next.add(text);
      return this.next.end();
    }
    const [line] = text.slice(0, 1000).split('\n', 1);
    if (NO_VALUE.test(line)) refuseOutput(`${quote(this.text + line)} says that there is no value`);
    const first =
      firstNumber(text, this.isBanner, this.isList) ??
      refuseOutput(`no number follows ${quote(this.text)}`);
    if (!this.isList) return first.value;
    // R begins each line with the place of its first number, in brackets.
    const isMark = text[first.at - 1] === '[' && text.startsWith('1] ', first.at);
    return leadingNumbers(text.slice(first.at - Number(isMark)));
  }
}
