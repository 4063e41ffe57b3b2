// What stops a run from outside, and how long its store may then keep it waiting.
import { isPromise } from '../problem/errors';
import { after } from './evaluator';
import type { RunStore } from './keeping/store';

export type InterruptionKind = 'aborted' | 'deadline';

/** How long after an abort or a deadline the store may take to finish what it is doing. */
const PATIENCE_MILLISECONDS = 2000;

/** The store was given up on, with a call still open. */
export class StoreHung extends Error {}

/** A run's abort signal and deadline as one. */
export class Interruption {
  private readonly onInterrupt = new Set<() => void>();
  private readonly onGiveUp = new Set<() => void>();
  private hasGivenUp = false;
  private cancelTimer = (): void => undefined;

  constructor(
    private readonly end: number,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener('abort', this.watch);
    this.watch();
  }

  get kind(): InterruptionKind | null {
    return this.signal?.aborted ? 'aborted' : Date.now() >= this.end ? 'deadline' : null;
  }

  private readonly watch = (): void => {
    this.cancelTimer();
    if (this.kind !== null) {
      this.signal?.removeEventListener('abort', this.watch);
      this.onInterrupt.forEach((act) => act());
      this.cancelTimer = after(PATIENCE_MILLISECONDS, () => {
        this.hasGivenUp = true;
        this.onGiveUp.forEach((act) => act());
      });
    } else if (this.end < Infinity) {
      // A second at a time, since a timer may fire early and the clock may be reset.
      this.cancelTimer = after(Math.min(1000, this.end - Date.now()), this.watch);
    }
  };

  listen(act: () => void): void {
    this.onInterrupt.add(act);
  }

  /** What a store's call returned, or a rejection with `StoreHung` once patience has run out. */
  within<Value>(returned: Value | Promise<Value>): Value | Promise<Value> {
    if (!isPromise(returned)) return returned;
    return new Promise<Value>((resolve, reject) => {
      const giveUp = (): void => reject(new StoreHung());
      const cancel = this.hasGivenUp ? after(0, giveUp) : undefined;
      this.onGiveUp.add(giveUp);
      void Promise.resolve(returned)
        .then(resolve, reject)
        .finally(() => (cancel?.(), this.onGiveUp.delete(giveUp)));
    });
  }

  close(): void {
    this.cancelTimer();
    this.signal?.removeEventListener('abort', this.watch);
  }
}

/** The store, with no call that can hold the run for long once it is interrupted. */
export function impatient(store: RunStore, interruption: Interruption): RunStore {
  return {
    appendJournal: (line) => interruption.within(store.appendJournal(line)),
    writeCheckpoint: (text) => interruption.within(store.writeCheckpoint(text)),
    readCheckpoint: () => interruption.within(store.readCheckpoint()),
    async readJournal(skip) {
      const lines = await interruption.within(store.readJournal(skip));
      if (!(Symbol.asyncIterator in Object(lines))) return lines;
      const reader = (lines as AsyncIterable<string>)[Symbol.asyncIterator]();
      const bounded: AsyncIterator<string> = {
        next: async () => interruption.within(reader.next()),
        return: async () => interruption.within(reader.return?.() ?? { done: true, value: null }),
      };
      return { [Symbol.asyncIterator]: () => bounded };
    },
  };
}
