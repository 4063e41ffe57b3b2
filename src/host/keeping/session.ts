import type { Correction } from '../../machine/changes';
import { holdersOf, type Role } from '../../machine/changes/amend';
import {
  amendment,
  changeInPlace,
  changesNothing,
  observation,
  otherPoint,
  revision,
  type Change,
} from '../../machine/changes/change';
import { stepAtInPlace } from '../../machine/changes/elsewhere';
import { isAllowed } from '../../machine/changes/judge';
import type { Entry } from '../../machine/adaptive/archive/archive';
import { checkEvaluations } from '../../machine/answers/check-evaluation';
import { extendInPlace, type Extension } from '../../machine/changes/extend';
import { init } from '../../machine/init';
import type { AnyEvaluation, Evaluation, EvopState } from '../../machine/protocol';
import { machineOf, type Machine } from '../../machine/state';
import { checkState, stepInPlace, workingCopy } from '../../machine/step';
import { changesOfProblem, type Difference } from '../../problem/changes/difference';
import { translation } from '../../problem/changes/revision';
import { EvopError } from '../../problem/errors';
import type { ProblemOrSpec } from '../../problem/forms';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation, Options } from '../../problem/types';
import { writeCheckpoint, type JournalMark } from '../../record/checkpoint';
import {
  changeLine,
  checkpointLine,
  headerLine,
  journalAnswer,
  journalExtension,
  journalStart,
} from '../../record/journal-writer';
import { Ledger, recordedPoints } from '../../record/rebuilding/ledger';
import { sumAfter } from '../../record/seal';
import { changesFor, extensionFor, type ResumeOptions } from './continuation';
import { allLines, restore, type Restored, type RunStore } from './store';

export interface SessionOptions extends ResumeOptions {
  state?: EvopState;
  store?: RunStore;
  journal?: (line: string) => void;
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
  private mark: JournalMark;
  private savedLines = -1;
  private nextCheckpoint = Date.now() + CHECKPOINT_MILLISECONDS;

  private constructor(
    readonly state: Machine,
    readonly restored: Restored | null,
    private readonly sinks: SessionOptions,
  ) {
    this.mark = { lines: restored?.lines ?? 0, sum: restored?.sum ?? 0 };
    this.notes = [...(restored?.notes ?? [])];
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
    const { journal, store } = this.sinks;
    if (!journal && !store) return;
    const opening = (): string[] =>
      fresh ? [headerLine(this.state, fresh.known)] : journalStart(this.state);
    if (journal) opening().forEach((line) => journal(line));
    if (!store || (this.mark.lines > 0 && this.restored?.isJournalled)) return;
    for (const line of this.mark.lines === 0 ? opening() : [checkpointLine(this.state)])
      await this.append(line);
    await this.save();
  }

  private async append(line: string): Promise<void> {
    const { store } = this.sinks;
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

  private async extend(extension: Extension): Promise<void> {
    // Tried on a copy first, so that a refused extension is never journalled.
    extendInPlace(workingCopy(this.state), extension);
    await this.write(journalExtension(extension));
    extendInPlace(this.state, extension);
  }

  /** Takes an answer. `x` is where it was found, if that may differ from where it was asked. */
  async accept(evaluation: AnyEvaluation, x?: readonly number[]): Promise<void> {
    const { store, journal } = this.sinks;
    const at = x ? otherPoint(this.state, evaluation, x) : null;
    if (store || journal) await this.write(journalAnswer(this.state, evaluation, x));
    else checkEvaluations(this.state, [evaluation]);
    stepAtInPlace(this.state, evaluation, at);
  }

  /** Returns whether there was anything to change. */
  private async change(change: Change): Promise<boolean> {
    if (changesNothing(this.state, change)) return false;
    if (this.sinks.store || this.sinks.journal) await this.write(changeLine(change));
    changeInPlace(this.state, change);
    return true;
  }

  /** The points that the journal has and the state may need again, under `spec` if that is new. */
  private async recall({ id, spec }: { id?: number; spec?: CheckedSpec }): Promise<Entry[]> {
    const { store } = this.sinks;
    if (!store || this.state.options.strategy === 'classic') return [];
    const ledger = new Ledger(await allLines(store));
    if (spec) ledger.revise(spec);
    return ledger.recallFor(this.state, id);
  }

  /** Returns the ids that the points got. */
  async observe(observations: readonly Observation[]): Promise<number[]> {
    const firstId = this.state.nextId;
    await this.change(observation(this.state, observations));
    return observations.map((_, index) => firstId + index);
  }

  /** What an earlier answer or known point was, and where. */
  async find(id: number): Promise<{ role: Role; x: number[] }> {
    const { role, holders } = holdersOf(this.state, id, await this.recall({ id }));
    return { role, x: holders[0].x.slice() };
  }

  async amend(id: number, correction: Correction | null): Promise<void> {
    await this.change(amendment(this.state, id, correction, await this.recall({ id })));
  }

  /** `amend` for each id, with one reading of the journal. */
  async amendAll(corrections: ReadonlyMap<number, Correction | null>): Promise<void> {
    const { store } = this.sinks;
    const ledger = store && corrections.size > 0 ? new Ledger(await allLines(store)) : null;
    for (const [id, correction] of corrections) {
      const change = amendment(this.state, id, correction, ledger?.recallFor(this.state, id));
      await this.change(change);
      ledger?.take(change);
    }
  }

  /** Returns whether the problem differs from the run's. */
  async revise(problem: ProblemOrSpec): Promise<boolean> {
    const change = revision(this.state, problem);
    const differences = changesOfProblem(this.state.spec, change.revise);
    if (differences.length === 0) return false;
    const { store } = this.sinks;
    const points = store ? recordedPoints(await allLines(store)).observations : [];
    const translate = translation(this.state.spec.variables, change.revise.variables);
    await this.change({ ...change, recall: await this.recall({ spec: change.revise }) });
    const outside = points
      .map(({ x }) => translate([...x]))
      .filter((x) => x === null || !isAllowed(this.state, x));
    this.notes.push(describeRevision(differences, outside.length));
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

  get isCheckpointDue(): boolean {
    return this.sinks.store !== undefined && Date.now() >= this.nextCheckpoint;
  }

  async save(): Promise<void> {
    if (!this.sinks.store || this.savedLines === this.mark.lines) return;
    const began = Date.now();
    await this.sinks.store.writeCheckpoint(writeCheckpoint(this.state, this.mark));
    this.savedLines = this.mark.lines;
    this.nextCheckpoint =
      Date.now() + Math.max(CHECKPOINT_MILLISECONDS, CHECKPOINT_THRIFT * (Date.now() - began));
  }
}
