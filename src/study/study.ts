// The one way from a face to a run. The machine speaks of requests; a study speaks of trials.
import * as z from 'zod/mini';
import { goalsOf } from '../formulas/plan';
import type { Evaluate } from '../host/evaluator';
import { endTime, machineOptions } from '../host/host-options';
import { impatient, Interruption } from '../host/interruption';
import { extensionFor } from '../host/keeping/continuation';
import { Session } from '../host/keeping/session';
import { memoryStore, restore, type Restored, type RunStore } from '../host/keeping/store';
import { asyncShape, evaluateUntil } from '../host/minimize-async';
import type { RunResult } from '../host/outcome';
import { isFields } from '../machine/answers/check-evaluation';
import { heldBy } from '../machine/changes/refile';
import { noiseHint } from '../machine/noise-hint';
import type { Evaluation, EvopState } from '../machine/protocol';
import { result } from '../machine/results/result';
import { workingCopy } from '../machine/step';
import { EvopError, quote, refuseSpec } from '../problem/errors';
import type { ProblemOrSpec } from '../problem/forms';
import { formOf } from '../problem/goal';
import { optionsShape, type CheckedOptions } from '../problem/options';
import type { Formulas } from '../problem/outputs';
import { aFlag, fields, parse } from '../problem/schema';
import { addPast, caveats, record, type Means, type Past, type Taken } from './adding';
import { amend, amendableRow } from './amending';
import { followCode, followFormulas } from './changed-code';
import { findRow, type Desk, type Hint } from './desk';
import { Model } from './model';
import { labelsOf } from './named';
import {
  byHand,
  hasWork,
  keepScreened,
  kindOf,
  openTrialOf,
  openTrials,
  pendingTrial,
  requestedTrials,
} from './open-trials';
import { namesForAmend, namesForTell } from './order';
import { observationOf } from './past-rows';
import { predict } from './predict';
import { Reading } from './reading';
import { remarksIn } from './remarks';
import { changeOfFormulas, type CodeChange } from './rework';
import { tellSheet, type FilledSheet } from './sheet-round';
import { refuseClosed, tell } from './telling';
import { checkId, checkReason, checkResidualCount, pointOf, refuseTold, resultsIn } from './told';
import { trialsOf, withOutputs } from './trials';
import type { OptimizeOptions, PastTrial, Receipt, Study, StudyOptions } from './types';
import type { StudyResult, TellOptions, ToldResults, Trial } from './types';

const { store, acceptChanges, retryFailed, evaluator, signal, deadline, timeLimit } = asyncShape;
const { timeout, retries, concurrency, onProgress } = asyncShape;
const anything = z.optional(z.unknown());
const studyShape = { problem: anything, formulas: anything, store, acceptChanges, retryFailed };
const { maxEvaluations, maxPoints, target, patience } = optionsShape;
const optimizeSchema = fields({
  ...{ evaluator, signal, deadline, timeLimit, timeout, retries, concurrency, onProgress },
  ...{ maxEvaluations, maxPoints, target, patience },
});
const tellSchema = fields({ at: anything, again: aFlag });
const pastSchema = fields({
  values: anything,
  results: anything,
  error: anything,
  id: anything,
  status: anything,
  measure: anything,
});

/** What a face may add to a study's options. */
export interface Setup {
  /** In place of the options' problem and formulas. The face then watches for changes in its code. */
  model?: Model;
  hint?: Hint;
  signal?: AbortSignal;
  /** What the store holds, if the face has read it already. */
  restored?: Restored | null;
  /** For a study in memory, the lines of its journal that are worth keeping. */
  keeps?: (line: string) => boolean;
}

export class KeptStudy implements Study {
  readonly notes: string[];
  private queue: Promise<unknown> = Promise.resolve();
  private isOptimizing = false;
  private hasSaved = false;

  private constructor(
    readonly desk: Desk,
    private readonly store: RunStore,
  ) {
    this.notes = desk.session.notes.splice(0);
  }

  static async open(options: StudyOptions, setup: Setup = {}): Promise<KeptStudy> {
    const own = machineOptions(options, studyShape);
    const store = options.store ?? memoryStore(setup.keeps);
    const restored = setup.restored === undefined ? await restore(store) : setup.restored;
    const problem = setup.model?.problem ?? options.problem ?? restored?.state.spec;
    if (problem === undefined)
      throw new EvopError(
        'invalid-option',
        options.store ? 'store' : 'problem',
        `${options.store ? 'holds no run' : 'is missing'}. Begin one with a problem.`,
      );
    const needsRemarks = restored && (setup.model?.screensByCode ?? true);
    const { formulas: was, screened } = needsRemarks
      ? await remarksIn(store)
      : { formulas: undefined, screened: new Map<number, Evaluation>() };
    const formulas =
      options.formulas ?? (isFields(problem) && formOf(problem) === null ? was : undefined);
    const model = setup.model ?? Model.of(problem, formulas, own.strategy);
    const change = restored && !setup.model ? changeOfFormulas(model, was) : null;
    if (change && !options.acceptChanges)
      throw new EvopError(
        'problem-changed',
        change.names.join(', '),
        'changed since the run began. Change it back, or set acceptChanges to compute its values again.',
      );
    const sinks = { ...options, store, isInMemory: !options.store, formulas: model.formulas };
    const session = await Session.from(restored, model.problem, own, sinks);
    const { hint = (verb): string => verb, signal = new AbortController().signal } = setup;
    if (session.notes.length > 0) screened.clear();
    const study = new KeptStudy({ session, model, hint, signal, screened }, store);
    if (change) study.notes.push(...(await study.acceptCode(change)).notes);
    return study;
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

  namesForTell(id: number): Promise<string[]> {
    return namesForTell(this.desk, id);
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

  private change<Value>(act: () => Promise<Value>): Promise<Value> {
    return this.inTurn(async () => {
      const value = await act();
      // The open trials are in no line, and must outlast an upgrade. So a checkpoint follows where that is cheap.
      if (this.session.isCheckpointDue(0) || !this.hasSaved) await this.session.save();
      this.hasSaved = true;
      return value;
    });
  }

  private changeAll<Value>(act: () => Promise<Value>): Promise<Value> {
    return this.change(() => this.session.together(act));
  }

  /** Evaluates until the run ends, or only a person's trials are left if `leavesAsked`. */
  private async evaluate(options: OptimizeOptions, leavesAsked: boolean): Promise<RunResult> {
    const { session, model, desk, store } = this;
    const bySolver: Evaluate = (request, context) =>
      model.solver.answer(request, context) as Promise<Evaluation>;
    const hasFunctions = formOf(model.problem) !== null;
    const evaluator = options.evaluator ?? (hasFunctions ? undefined : { evaluate: bySolver });
    const interruption = new Interruption(endTime(options), options.signal);
    const before = new Set(desk.screened.keys());
    session.store = impatient(store, interruption);
    try {
      const divert = leavesAsked ? (evaluate: Evaluate) => byHand(desk, evaluate) : undefined;
      const outcome = await evaluateUntil(
        interruption,
        session,
        model.problem,
        { ...options, evaluator },
        divert,
      );
      if (outcome.unsaved) session.hasFailedWrite = true;
      else await keepScreened(desk, before);
      return outcome;
    } finally {
      session.store = store;
      interruption.close();
    }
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
      if (hasWork(this.desk)) await this.evaluate({}, true);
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
    return this.change(() => {
      parse(tellSchema, options, 'invalid-option', 'options');
      return tell(this.desk, checkId(id), resultsIn(this.model, results, 'results'), options);
    });
  }

  fail(id: number, reason = '', options: TellOptions = {}): Promise<Receipt> {
    return this.change(() => {
      parse(tellSchema, options, 'invalid-option', 'options');
      return tell(this.desk, checkId(id), checkReason(reason, 'reason'), options);
    });
  }

  skip(id: number): Promise<Receipt> {
    return this.change(async () => {
      const { session, desk } = this;
      const { number } =
        pendingTrial(session.state, checkId(id)) ??
        refuseClosed(desk, id, await findRow(session, id));
      await session.skip(number as number);
      return {
        ids: [number as number],
        notes: [`Trial ${number} is skipped. It costs nothing, and may be proposed again later.`],
      };
    });
  }

  private async checkPast(given: unknown, field: string): Promise<Taken> {
    const { model, desk } = this;
    const { values, results, error } = parse(pastSchema, given, 'invalid-evaluation', field);
    const row = {
      x: pointOf(model.spec, values, `${field}.values`),
      values: resultsIn(model, results ?? {}, `${field}.results`),
      error:
        error === undefined || error === null ? undefined : checkReason(error, `${field}.error`),
    };
    checkResidualCount(this.session.state, row.values);
    const observation = await observationOf(model, row, desk.signal);
    if (observation) return { row, observation };
    refuseTold(
      `${field}.results`,
      `needs ${labelsOf(model.spec, goalsOf(model.spec)).join(', ')}, or a broken constraint, or an error.`,
    );
  }

  add(trials: readonly PastTrial[]): Promise<Receipt> {
    return this.changeAll(async () => {
      if (!Array.isArray(trials))
        refuseTold(
          'trials',
          `must be a list of trials, not ${quote(trials)}. Wrap a single one in [ ].`,
        );
      const taken: Taken[] = [];
      for (const [k, given] of trials.entries())
        taken.push(await this.checkPast(given, `trials[${k}]`));
      const { ids, notes } = await record(this.desk, taken);
      return {
        ids,
        notes: [
          ...notes,
          ...caveats(
            this.model.spec,
            taken.map((each) => each.observation),
          ),
        ],
      };
    });
  }

  private means(evaluator?: Means['evaluator']): Means {
    return { signal: this.desk.signal, evaluator, noise: this.session.state.options.noise };
  }

  /** `add` for sheets and other runs. It leaves out the rows that the study has. */
  addPast(pasts: readonly Past[], evaluator?: Means['evaluator']): Promise<Receipt> {
    return this.changeAll(() => addPast(this.desk, pasts, this.means(evaluator)));
  }

  tellSheet(sheet: FilledSheet): Promise<Receipt> {
    return this.changeAll(() => tellSheet(this.desk, sheet, this.means()));
  }

  /** Whether `tellSheet` would change anything. */
  isNews(sheet: FilledSheet): Promise<boolean> {
    return this.inTurn(async () => {
      const { ids } = await this.session.together(
        () => tellSheet(this.desk, sheet, this.means()),
        true,
      );
      return ids.length > 0;
    });
  }

  amend(id: number, results: Parameters<Study['amend']>[1]): Promise<Receipt> {
    return this.change(async () =>
      amend(this.desk, await amendableRow(this.desk, checkId(id)), results),
    );
  }

  private async followChange(
    { names, doubts, programs }: CodeChange,
    evaluator?: Means['evaluator'],
  ): Promise<string[]> {
    const { desk, model, session } = this;
    await session.remark({ code: names, formulas: model.formulas });
    desk.screened.clear();
    const notes = await followFormulas(desk, doubts);
    if (programs.length === 0 || !evaluator) return notes;
    return [
      ...notes,
      ...(await followCode(desk, {
        ...this.means(),
        evaluator: await evaluator(),
        changed: programs,
      })),
    ];
  }

  /** Journals the change, and brings the recorded values in line with it. */
  acceptCode(change: CodeChange, evaluator?: Means['evaluator']): Promise<Receipt> {
    return this.changeAll(async () => ({
      ids: [],
      notes: await this.followChange(change, evaluator),
    }));
  }

  revise(problem: ProblemOrSpec, formulas?: Formulas): Promise<Receipt> {
    return this.changeAll(async () => {
      const { desk, session } = this;
      const was = desk.model;
      desk.model = Model.of(
        problem,
        formulas ?? (isFields(problem) && formOf(problem) === null ? was.formulas : undefined),
        session.state.options.strategy,
      );
      try {
        if (await session.revise(desk.model.problem)) desk.screened.clear();
        const change = changeOfFormulas(desk.model, was.formulas);
        const notes = change ? await this.followChange(change) : [];
        return { ids: [], notes: [...session.notes, ...notes] };
      } catch (error) {
        desk.model = was;
        throw error;
      } finally {
        session.notes.length = 0;
      }
    });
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
      const { session } = this;
      const { maxEvaluations, maxPoints, target, patience } = parse(
        optimizeSchema,
        options,
        'invalid-option',
        'options',
      );
      const extension = extensionFor(session.state, {
        maxEvaluations,
        maxPoints,
        target,
        patience,
      });
      if (extension) await session.extend(extension);
      this.isOptimizing = true;
      try {
        const outcome = await this.evaluate(options, leavesAsked);
        return outcome.unsaved
          ? outcome
          : Object.assign(outcome, await withOutputs(this.store, session.state, outcome));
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
    return withOutputs(this.store, this.session.state);
  }

  async predict(values: PastTrial['values']): ReturnType<Study['predict']> {
    await this.settled();
    return predict(this.session.state, this.model, values);
  }

  async *trials(): AsyncGenerator<Trial> {
    await this.settled();
    yield* trialsOf(this.desk, this.store);
  }

  /** The study as it stands, for the report. */
  async reading(): Promise<Reading> {
    await this.settled();
    return Reading.at(this.store, workingCopy(this.session.state), this.session.lines);
  }

  save(): Promise<void> {
    return this.inTurn(() => this.session.save());
  }
}

/** Begins a study, or goes on with the one in the store. */
export function openStudy(options: StudyOptions): Promise<Study> {
  return KeptStudy.open(options);
}
