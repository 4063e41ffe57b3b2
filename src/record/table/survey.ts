// A first look through a journal, which tells the table what is yet to come. It need not parse answers.
import type { CheckedSpec } from '../../problem/spec';
import { specAfter, type Line } from '../journal-reader';
import { Hindsight } from './hindsight';
import { Numbering, WINDOW } from './numbering';

export class Survey {
  readonly hindsight: Hindsight;
  /** For each trial that gets an answer long after its first, or after a change, the line of its last. */
  readonly lateUntil = new Map<number, number>();
  private readonly numbering = new Numbering();
  private spec: CheckedSpec;
  private lastId = 0;
  private lastIdBeforeChange = 0;

  constructor(first: CheckedSpec) {
    this.hindsight = new Hindsight(first);
    this.spec = first;
  }

  /** Takes the request `id` of the trial `number`. Returns whether that may have seemed finished. */
  takeRequest(id: number, number: number, at: number): boolean {
    const isLate = number <= Math.max(this.lastIdBeforeChange, this.lastId - WINDOW);
    this.lastId = Math.max(this.lastId, id);
    if (isLate) this.lateUntil.set(number, at);
    return isLate && number !== id;
  }

  /** Returns whether line number `at` changes the rows before it. */
  take(line: Line, at: number): boolean {
    if ('request' in line)
      return this.takeRequest(line.request.id, this.numbering.numberOf(this.spec, line), at);
    if ('skip' in line)
      return this.takeRequest(line.skip, line.skip, at) || this.lateUntil.has(line.skip);
    if ('observe' in line) {
      line.observe.forEach((each, k) =>
        this.numbering.takeKnown(this.spec, line.firstId + k, each),
      );
      this.lastId = Math.max(this.lastId, line.firstId + line.observe.length - 1);
    }
    if ('amend' in line) this.numbering.takeAmendment(line);
    this.spec = specAfter(line) ?? this.spec;
    const isChange = this.hindsight.take(line, at);
    if (isChange) this.lastIdBeforeChange = this.lastId;
    return isChange;
  }
}
