import { extendInPlace, type Extension } from '../machine/extend';
import { init } from '../machine/init';
import type { Evaluation, EvopState } from '../machine/protocol';
import { checkEvaluations } from '../machine/check-evaluation';
import { machineOf, type Machine } from '../machine/state';
import { checkState, stepInPlace, workingCopy } from '../machine/step';
import { EvopError } from '../problem/errors';
import type { ProblemOrSpec } from '../problem/forms';
import type { Options } from '../problem/types';
import { writeCheckpoint } from '../record/checkpoint';
import {
  checkpointLine,
  journalAnswer,
  journalExtension,
  journalStart,
} from '../record/journal-writer';
import { extensionFor } from './continuation';
import { restore, type Restored, type RunStore } from './store';

export interface SessionOptions {
  state?: EvopState;
  store?: RunStore;
  journal?: (line: string) => void;
}

/** Checkpoints come no oftener than this, and take at most a fiftieth of the time. */
const CHECKPOINT_MILLISECONDS = 1000;
const CHECKPOINT_THRIFT = 50;

/** A state together with its record. Every change is written down before it is made. */
export class Session {
  /** Whether a line did not reach the journal. No other may follow it. */
  hasFailedWrite = false;
  private lines: number;
  private savedLines = -1;
  private nextCheckpoint = Date.now() + CHECKPOINT_MILLISECONDS;

  private constructor(
    readonly state: Machine,
    readonly restored: Restored | null,
    private readonly sinks: SessionOptions,
  ) {
    this.lines = restored?.lines ?? 0;
  }

  /** Goes on with the run in the store or the given state, or else begins one. */
  static async open(
    problem: ProblemOrSpec,
    options: Options,
    sinks: SessionOptions,
  ): Promise<Session> {
    const restored = sinks.store ? await restore(sinks.store) : null;
    if (restored && sinks.state) {
      throw new EvopError(
        'invalid-option',
        'options.state',
        'cannot be used with a store that holds a run. Leave one out.',
      );
    }
    const earlier = restored?.state ?? (sinks.state && workingCopy(checkState(sinks.state)));
    const extension = earlier && extensionFor(earlier, problem, options);
    const session = new Session(earlier ?? machineOf(init(problem, options)), restored, sinks);
    await session.begin();
    if (extension) await session.extend(extension);
    return session;
  }

  private async begin(): Promise<void> {
    const { journal, store } = this.sinks;
    if (journal) journalStart(this.state).forEach((line) => journal(line));
    if (!store || (this.lines > 0 && this.restored?.isJournalled)) return;
    for (const line of this.lines === 0 ? journalStart(this.state) : [checkpointLine(this.state)]) {
      await store.appendJournal(line);
      this.lines++;
    }
    await this.save();
  }

  private async write(line: string): Promise<void> {
    try {
      await this.sinks.store?.appendJournal(line);
      this.lines++;
      this.sinks.journal?.(line);
    } catch (error) {
      this.hasFailedWrite = true;
      throw error;
    }
  }

  private async extend(extension: Extension): Promise<void> {
    // Tried on a copy first, so that a refused extension is never journalled.
    extendInPlace(workingCopy(this.state), extension);
    await this.write(journalExtension(extension));
    extendInPlace(this.state, extension);
  }

  async accept(evaluation: Evaluation): Promise<void> {
    const { store, journal } = this.sinks;
    if (store || journal) await this.write(journalAnswer(this.state, evaluation));
    else checkEvaluations(this.state, [evaluation]);
    stepInPlace(this.state, [evaluation]);
  }

  /** Takes an answer that could not be written down, so that the state at least has it. */
  acceptUnsaved(evaluation: Evaluation): void {
    try {
      checkEvaluations(this.state, [evaluation]);
    } catch {
      // The run is stopping for an earlier fault, which is the one to report.
      return;
    }
    stepInPlace(this.state, [evaluation]);
  }

  get isCheckpointDue(): boolean {
    return this.sinks.store !== undefined && Date.now() >= this.nextCheckpoint;
  }

  async save(): Promise<void> {
    if (!this.sinks.store || this.savedLines === this.lines) return;
    const began = Date.now();
    await this.sinks.store.writeCheckpoint(writeCheckpoint(this.state, this.lines));
    this.savedLines = this.lines;
    this.nextCheckpoint =
      Date.now() + Math.max(CHECKPOINT_MILLISECONDS, CHECKPOINT_THRIFT * (Date.now() - began));
  }
}
