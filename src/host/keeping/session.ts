import { askAhead } from '../../machine/advance';
import type { FullAnswer } from '../../machine/answers/absorb';
import type { Correction } from '../../machine/changes';
import { amending, type Amendment } from '../../machine/changes/amend';
import {
  amendment,
  changeInPlace,
  changesNothing,
  observation,
  otherPoint,
  refuseClassic,
  revision,
  skipping,
  type Change,
} from '../../machine/changes/change';
import { stepAtInPlace } from '../../machine/changes/elsewhere';
import type { Entry } from '../../machine/adaptive/archive/archive';
import { checkEvaluations } from '../../machine/answers/check-evaluation';
import { extendInPlace, type Extension } from '../../machine/changes/extend';
import { init } from '../../machine/init';
import type { Evaluation, EvopState } from '../../machine/protocol';
import { machineOf, type Machine } from '../../machine/state';
import { checkState, stepInPlace, workingCopy } from '../../machine/step';
import { changesOfProblem, type Difference } from '../../problem/changes/difference';
import { EvopError } from '../../problem/errors';
import type { DeclaredProblem } from '../../problem/forms';
import type { Formulas } from '../../problem/outputs';
import type { Observation, Options } from '../../problem/types';
import { outerBox } from '../../problem/variables/domain';
import { writeCheckpoint, type JournalMark } from '../../record/checkpoint';
import {
  answerLine,
  changeLine,
  checkpointLine,
  headerLine,
  journalExtension,
  journalStart,
} from '../../record/journal-writer';
import type { Remark } from '../../record/journal-reader';
import { sealed, sumAfter } from '../../record/seal';
import { notHeldBy, worthRecalling } from '../../record/table/recall';
import type { Row } from '../../record/table/row';
import { Surveyed } from '../../record/table/rows';
import { changesFor, extensionFor, type ResumeOptions } from './continuation';
import { restore, withLines, type Restored, type RunStore } from './store';

export interface SessionOptions extends ResumeOptions {
  state?: EvopState;
  store?: RunStore;
  journal?: (line: string) => void;
  /** Whether the store is in memory, where a checkpoint would be of no use. */
  isInMemory?: boolean;
  /** For the header of a run that begins here. */
  formulas?: Formulas;
}

function refuseEdit(edit: string): never {
  const fix =
    'Undo the edit, and correct an answer with amend. Or keep the edit with acceptChanges (--accept-changes).';
  throw new EvopError('edited', 'journal', `${edit} ${fix}`);
}

const MOST_NAMED = 10;

function describeRevision(differences: readonly Difference[], outside: number): string {
  const named = differences.map(({ field, was, now }) => `${field} was ${was}, and is ${now}`);
  if (named.length > MOST_NAMED)
    named.splice(MOST_NAMED, Infinity, `and ${named.length - MOST_NAMED} more`);
  return [
    `The run goes on with the changed problem: ${named.join('; ')}.`,
    differences.some(({ field }) => field.endsWith('.unit')) && 'No recorded value is converted.',
    outside > 0 && `Recorded points that are out of range, and cannot be the result: ${outside}.`,
  ]
    .filter((sentence) => sentence !== false)
    .join(' ');
}

/** Checkpoints come no oftener than this, and take at most a fiftieth of the time. */
const CHECKPOINT_MILLISECONDS = 1000;
const CHECKPOINT_THRIFT = 50;

/** A state together with its record. Every change is written down before it is made. */
export class Session {
  /** Whether a line did not reach the journal. No other may follow it. */
  hasFailedWrite = false;
  /** What opening the run found, and what has been changed in it, for a person to read. */
  readonly notes: string[];
  /** A host may put another in its place for a while, which leads to the same journal. */
  store?: RunStore;
  private mark: JournalMark;
  private savedLines = -1;
  private savedAt = Date.now();
  private saveTime = 0;

  private constructor(
    readonly state: Machine,
    readonly restored: Restored | null,
    private readonly sinks: SessionOptions,
  ) {
    this.store = sinks.store;
    this.mark = { lines: restored?.lines ?? 0, sum: restored?.sum ?? 0 };
    this.notes = [...(restored?.notes ?? [])];
  }

  /** Goes on with the run in the store or the given state, or else begins one. */
  static async open(
    problem: DeclaredProblem,
    options: Options,
    sinks: SessionOptions,
  ): Promise<Session> {
    return Session.from(sinks.store ? await restore(sinks.store) : null, problem, options, sinks);
  }

  /** `open`, for a caller that has read the store. */
  static async from(
    restored: Restored | null,
    problem: DeclaredProblem,
    options: Options,
    sinks: SessionOptions,
  ): Promise<Session> {
    if (restored && sinks.state) {
      throw new EvopError(
        'invalid-option',
        'options.state',
        'cannot be used with a store that holds a run. Leave one out.',
      );
    }
    if (restored?.edit && !sinks.acceptChanges) refuseEdit(restored.edit);
    const earlier = restored?.state ?? (sinks.state && workingCopy(checkState(sinks.state)));
    const changes = earlier ? changesFor(earlier, problem, sinks) : [];
    const extension = earlier && extensionFor(earlier, options);
    const session = new Session(earlier ?? machineOf(init(problem, options)), restored, sinks);
    await session.begin(earlier ? null : options);
    for (const change of changes)
      await ('revise' in change ? session.revise(problem) : session.retryFailed());
    if (extension) await session.extend(extension);
    return session;
  }

  /** `fresh` has the options of a run that begins here. */
  private async begin(fresh: Options | null): Promise<void> {
    const { journal, store, formulas } = this.sinks;
    if (!journal && !store) return;
    const opening = (): string[] =>
      fresh ? [headerLine(this.state, fresh.known, formulas)] : journalStart(this.state);
    if (journal) opening().forEach((line) => journal(line));
    if (!store || (this.mark.lines > 0 && this.restored?.isJournalled)) return;
    for (const line of this.mark.lines === 0 ? opening() : [checkpointLine(this.state)])
      await this.append(line);
    await this.save();
  }

  private async append(line: string): Promise<void> {
    const { store } = this;
    if (!store) return;
    await store.appendJournal(line);
    this.mark = { lines: this.mark.lines + 1, sum: sumAfter(this.mark.sum, line) };
  }

  private async write(line: string): Promise<void> {
    try {
      await this.append(line);
      this.sinks.journal?.(line);
    } catch (error) {
      this.hasFailedWrite = true;
      throw error;
    }
  }

  async extend(extension: Extension): Promise<void> {
    // Tried on a copy first, so that a refused extension is never journalled.
    extendInPlace(workingCopy(this.state), extension);
    await this.write(journalExtension(extension));
    extendInPlace(this.state, extension);
  }

  get lines(): number {
    return this.mark.lines;
  }

  /** Takes an answer. `x` is where it was found, if that may differ from where it was asked. */
  async accept(evaluation: FullAnswer, x?: readonly number[], ahead?: true): Promise<void> {
    const at = x ? otherPoint(this.state, evaluation, x) : null;
    if (this.store || this.sinks.journal)
      await this.write(answerLine(this.state, evaluation, x, ahead));
    else checkEvaluations(this.state, [evaluation]);
    stepAtInPlace(this.state, evaluation, at);
  }

  /** `accept` for a trial whose request is not made yet. The answer has the next id. */
  acceptAhead(number: number, evaluation: FullAnswer, x?: readonly number[]): Promise<void> {
    return this.together(() => {
      askAhead(this.state, number);
      return this.accept(evaluation, x, true);
    });
  }

  /** Makes several changes as one: if any is refused, none is written or made. Nor is any in a rehearsal. */
  async together<Value>(changes: () => Promise<Value>, isRehearsal = false): Promise<Value> {
    const { store, mark } = this;
    if (!store) return changes();
    const [before, lines] = [workingCopy(this.state), [] as string[]];
    this.store = withLines(store, lines);
    let isKept = false;
    try {
      let value: Value;
      try {
        value = await changes();
      } finally {
        [this.store, this.mark] = [store, mark];
      }
      for (const line of isRehearsal ? [] : lines) await this.write(line);
      isKept = !isRehearsal;
      return value;
    } finally {
      if (!isKept) delete this.state.skipped;
      if (!isKept) Object.assign(this.state, before);
    }
  }

  /** Returns whether there was anything to change. */
  private async change(change: Change): Promise<boolean> {
    if (changesNothing(this.state, change)) return false;
    if (this.store || this.sinks.journal) await this.write(changeLine(change));
    changeInPlace(this.state, change);
    return true;
  }

  remark(remark: Remark): Promise<void> {
    return this.write(sealed(remark));
  }

  /** Every trial in the journal, in no order. With `change`, as they would be after that. */
  async *rows(change?: Change): AsyncGenerator<Row> {
    const { store } = this;
    if (!store) return;
    const surveyed = await Surveyed.of(store);
    if (change) surveyed.survey.take(change, Infinity);
    yield* surveyed.rows(store);
  }

  private async recall(ids: readonly number[]): Promise<Entry[]> {
    refuseClassic(this.state, 'take back an answer');
    return worthRecalling(this.state, this.rows(), new Set(ids));
  }

  /** Returns the ids that the points got. */
  async observe(observations: readonly Observation[]): Promise<number[]> {
    const firstId = this.state.nextId;
    await this.change(observation(this.state, observations));
    return observations.map((_, index) => firstId + index);
  }

  async amend(id: number, correction: Correction | null): Promise<void> {
    const recall = notHeldBy(this.state, await this.recall([id]));
    await this.change(amendment(this.state, id, correction, recall));
  }

  /** Takes amendments that are checked already, with one reading of the journal. */
  async amendAll(amendments: readonly Amendment[]): Promise<void> {
    if (amendments.length === 0) return;
    let pool = await this.recall(amendments.map(({ amend }) => amend));
    for (const each of amendments) {
      await this.change({ ...each, recall: notHeldBy(this.state, pool) });
      const rewrite = amending(this.state, each);
      pool = pool.flatMap((entry) => rewrite(entry) ?? []);
    }
  }

  async skip(id: number): Promise<void> {
    await this.change(skipping(this.state, id));
  }

  async markStale(): Promise<void> {
    refuseClassic(this.state, 'go on with code that gives other values');
    await this.change({ stale: true });
  }

  /** Returns whether the problem differs from the run's. */
  async revise(problem: DeclaredProblem): Promise<boolean> {
    const change = revision(this.state, problem);
    const { revise: spec } = change;
    const differences = changesOfProblem(this.state.spec, spec);
    if (differences.length === 0) return false;
    let outside = 0;
    async function* counting(rows: AsyncIterable<Row>): AsyncGenerator<Row> {
      for await (const row of rows) {
        if (row.status === 'outside') outside++;
        yield row;
      }
    }
    const setting = { spec, box: outerBox(spec.variables) };
    const best = await worthRecalling(setting, counting(this.rows(change)), new Set());
    await this.change({ ...change, recall: notHeldBy(this.state, best) });
    this.notes.push(describeRevision(differences, outside));
    return true;
  }

  /** Returns how many failed evaluations were given back. */
  async retryFailed(): Promise<number> {
    const { failures } = this.state.counters;
    await this.change({ retryFailed: true });
    const [what, verb] = failures === 1 ? ['evaluation', 'counts'] : ['evaluations', 'count'];
    if (failures > 0) this.notes.push(`${failures} failed ${what} no longer ${verb}.`);
    return failures;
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

  /** Whether a checkpoint now would keep within its share of the time. */
  isCheckpointDue(leastPause = CHECKPOINT_MILLISECONDS): boolean {
    const pause = Math.max(leastPause, CHECKPOINT_THRIFT * this.saveTime);
    return this.store !== undefined && Date.now() >= this.savedAt + pause;
  }

  checkpoint(): string {
    return writeCheckpoint(this.state, this.mark);
  }

  async save(): Promise<void> {
    const { store, mark } = this;
    if (!store || this.sinks.isInMemory || this.savedLines === mark.lines) return;
    const began = Date.now();
    await store.writeCheckpoint(this.checkpoint());
    this.savedLines = mark.lines;
    this.savedAt = Date.now();
    this.saveTime = this.savedAt - began;
  }
}
