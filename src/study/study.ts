// The one way from a face to a run. The machine speaks of requests; a study speaks of trials.
import type { Session } from '../host/keeping/session';
import type { RunResult } from '../host/outcome';
import { heldBy } from '../machine/changes/refile';
import { noiseHint } from '../machine/noise-hint';
import type { EvopState } from '../machine/protocol';
import { result } from '../machine/results/result';
import { workingCopy } from '../machine/step';
import { EvopError, messageOf, refuseSpec } from '../problem/errors';
import type { DeclaredProblem } from '../problem/forms';
import type { CheckedOptions } from '../problem/options';
import type { Formulas } from '../problem/outputs';
import { addPast, addTrials, type Past } from './adding';
import { amend, amendableRow } from './amending';
import { meansOf, type Desk, type Means } from './desk';
import { evaluate, extendBy } from './evaluating';
import type { Model } from './model';
import { labelsOf } from './named';
import { hasWork, kindOf, openTrialOf, openTrials, requestedTrials } from './open-trials';
import { openDesk, type Setup } from './opening';
import { namesForAmend, namesForTell } from './order';
import { predict } from './predict';
import { Reading } from './reading';
import { followChange, revise } from './revising';
import type { CodeChange } from './rework';
import { tellSheet, type FilledSheet } from './sheet-round';
import { skip, tell } from './telling';
import { asNow, checkId, checkReason, resultsIn } from './told';
import { trialsOf, withOutputs } from './trials';
import type { OptimizeOptions, PastTrial, Receipt, Study, StudyOptions } from './types';
import type { StudyResult, TellOptions, ToldResults, Trial } from './types';

/** A study with what the faces need beside its public methods. It runs the calls in turn, and holds no rule. */
export class KeptStudy implements Study {
  private queue: Promise<unknown> = Promise.resolve();
  private isOptimizing = false;
  private hasSaved = false;

  private constructor(
    private readonly desk: Desk,
    readonly notes: string[],
  ) {}

  static async open(options: StudyOptions, setup: Setup = {}): Promise<KeptStudy> {
    const { desk, notes } = await openDesk(options, setup);
    return new KeptStudy(desk, notes);
  }

  get session(): Session {
    return this.desk.session;
  }

  get model(): Model {
    return this.desk.model;
  }

  get state(): EvopState {
    return this.session.state;
  }

  get options(): CheckedOptions {
    return this.session.state.options;
  }

  /** How many lines its journal has. Null once a write has failed, when the store may have more. */
  get storedLines(): number | null {
    return this.session.hasFailedWrite ? null : this.session.lines;
  }

  /** Whether the state shows a whole complex. */
  get hasComplex(): boolean {
    const { H, phase } = this.session.state;
    return H.length > 1 && phase !== 'generate';
  }

  /** How many residuals its trials have, once one has any. */
  get residualCount(): number | undefined {
    return heldBy(this.session.state).findLast(({ parts }) => parts)?.parts?.length;
  }

  /** The result without its outputs, which needs no look at the journal. */
  standing(): StudyResult {
    return result(this.state);
  }

  /** Signs among the readings that the study's options are not the right ones. */
  doubts(): string[] {
    return noiseHint(this.session.state);
  }

  namesForTell(id: number, numbers: readonly number[]): Promise<string[]> {
    return namesForTell(this.desk, id, numbers);
  }

  namesForAmend(id: number, count: number): Promise<string[]> {
    return namesForAmend(this.desk, id, count);
  }

  /** Runs the calls one after another, whether or not the caller awaits each. */
  private inTurn<Value>(act: () => Promise<Value>): Promise<Value> {
    if (this.isOptimizing)
      return Promise.reject(
        new EvopError(
          'invalid-option',
          'study',
          'is being optimized. Await that first, or abort it by its signal.',
        ),
      );
    const turn = this.queue.then(() => {
      if (!this.session.hasFailedWrite) return act();
      throw new EvopError(
        'storage',
        'store',
        'has failed a write, so the study takes no more. Mend it, and open the study again.',
      );
    });
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  private change(act: () => Promise<Receipt>): Promise<Receipt> {
    return this.inTurn(async () => {
      const receipt = await act();
      try {
        // The open trials are in no line, and must outlast an upgrade. So a checkpoint follows where that is cheap.
        if (this.session.isCheckpointDue(0) || !this.hasSaved) await this.session.save();
        this.hasSaved = true;
      } catch (cause) {
        // To reject would invite the caller to record it twice.
        receipt.notes.push(`It is recorded, but no checkpoint was written: ${messageOf(cause)}`);
      }
      return receipt;
    });
  }

  private changeAll(act: () => Promise<Receipt>): Promise<Receipt> {
    return this.change(() => this.session.together(act));
  }

  /** The open trials as they stand, with nothing computed. `names` are those behind `measure`. */
  openTrials(): (Trial & { x: number[]; names: string[] })[] {
    return openTrials(this.desk).map((each) => ({
      ...openTrialOf(this.desk, each),
      x: [...each.x],
      names: this.model.askedFor(kindOf(each)),
    }));
  }

  /** `ask` for a program, which waits for each round as `minimize` does. */
  requested(): Promise<Trial[]> {
    return this.offer(requestedTrials);
  }

  ask(): Promise<Trial[]> {
    return this.offer(openTrials);
  }

  private offer(list: typeof openTrials): Promise<Trial[]> {
    return this.inTurn(async () => {
      if (hasWork(this.desk)) await evaluate(this.desk, {}, true);
      return list(this.desk).map((each) => openTrialOf(this.desk, each));
    });
  }

  /** `tell` for a program, which needs no word on surprising values. */
  answer(id: number, results: ToldResults): Promise<Receipt> {
    const desk = { ...this.desk, isUnattended: true };
    return this.change(() =>
      tell(desk, checkId(id), resultsIn(desk.model, results, 'results'), {}),
    );
  }

  tell(id: number, results: ToldResults, options: TellOptions = {}): Promise<Receipt> {
    const [told, how] = [asNow(results), asNow(options)];
    return this.change(() =>
      tell(this.desk, checkId(id), resultsIn(this.model, told, 'results'), how),
    );
  }

  fail(id: number, reason = '', options: TellOptions = {}): Promise<Receipt> {
    const how = asNow(options);
    return this.change(() => tell(this.desk, checkId(id), checkReason(reason, 'reason'), how));
  }

  skip(id: number): Promise<Receipt> {
    return this.change(() => skip(this.desk, checkId(id)));
  }

  add(trials: readonly PastTrial[]): Promise<Receipt> {
    const given = asNow(trials);
    return this.changeAll(() => addTrials(this.desk, given));
  }

  /** `add` for sheets and other runs. It leaves out the rows that the study has. */
  addPast(pasts: readonly Past[], evaluator?: Means['evaluator']): Promise<Receipt> {
    return this.changeAll(() => addPast(this.desk, pasts, meansOf(this.desk, evaluator)));
  }

  tellSheet(sheet: FilledSheet): Promise<Receipt> {
    return this.changeAll(() => tellSheet(this.desk, sheet, meansOf(this.desk)));
  }

  /** Whether `tellSheet` would change anything. */
  isNews(sheet: FilledSheet): Promise<boolean> {
    return this.inTurn(async () => {
      const { ids } = await this.session.together(
        () => tellSheet(this.desk, sheet, meansOf(this.desk)),
        true,
      );
      return ids.length > 0;
    });
  }

  amend(id: number, results: Parameters<Study['amend']>[1]): Promise<Receipt> {
    const given = asNow(results);
    return this.change(async () =>
      amend(this.desk, await amendableRow(this.desk, checkId(id)), given),
    );
  }

  acceptCode(change: CodeChange, evaluator?: Means['evaluator']): Promise<Receipt> {
    return this.changeAll(async () => ({
      ids: [],
      notes: await followChange(this.desk, change, evaluator),
    }));
  }

  revise(problem: DeclaredProblem, formulas?: Formulas): Promise<Receipt> {
    return this.changeAll(async () => ({
      ids: [],
      notes: await revise(this.desk, problem, formulas),
    }));
  }

  retryFailed(): Promise<Receipt> {
    return this.change(async () => {
      await this.session.retryFailed();
      return { ids: [], notes: this.session.notes.splice(0) };
    });
  }

  /** `optimize`, which leaves open the trials that a person has to measure. */
  advance(
    options: OptimizeOptions,
    leavesAsked = this.model.isByHand,
  ): Promise<StudyResult & Pick<RunResult, 'state'>> {
    return this.inTurn(async () => {
      const { desk } = this;
      await extendBy(desk, options);
      this.isOptimizing = true;
      try {
        const outcome = await evaluate(desk, options, leavesAsked);
        if (!outcome.unsaved) await withOutputs(desk.store, desk.session.state, outcome);
        return outcome;
      } finally {
        this.isOptimizing = false;
      }
    });
  }

  async optimize(options: OptimizeOptions = {}): Promise<StudyResult> {
    const { spec, measured } = this.model;
    if (measured.length > 0 && !options?.evaluator)
      refuseSpec(
        labelsOf(spec, measured)[0],
        'has nothing to compute it. Give a function or an evaluator, or use ask and tell.',
      );
    return this.advance(options, false);
  }

  /** Reading waits for the changes before it, but not for `optimize`. */
  private async settled(): Promise<void> {
    if (!this.isOptimizing) await this.queue;
  }

  async result(): Promise<StudyResult> {
    await this.settled();
    return withOutputs(this.desk.store, this.session.state);
  }

  async predict(values: PastTrial['values']): ReturnType<Study['predict']> {
    await this.settled();
    return predict(this.session.state, this.model, values);
  }

  async *trials(): AsyncGenerator<Trial> {
    await this.settled();
    yield* trialsOf(this.desk);
  }

  /** The study as it stands, for the report. */
  async reading(): Promise<Reading> {
    await this.settled();
    return Reading.at(this.desk.store, workingCopy(this.session.state), this.session.lines);
  }

  save(): Promise<void> {
    return this.inTurn(() => this.session.save());
  }
}

/** Begins a study, or goes on with the one in the store. */
export function openStudy(options: StudyOptions): Promise<Study> {
  return KeptStudy.open(options);
}
