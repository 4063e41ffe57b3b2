import type { MinimizeAsyncOptions } from '../host/minimize-async';
import type { ResumeOptions } from '../host/keeping/continuation';
import type { RunStore } from '../host/keeping/store';
import type { Prediction } from '../machine/results/predict';
import type { ResultFor } from '../machine/results/result';
import type { DeclaredProblem } from '../problem/forms';
import type { Formulas } from '../problem/outputs';
import type { Label, Options, Reading } from '../problem/types';

export type { Prediction };

/** One design, with one number. */
export interface Trial {
  id: number;
  /**
   * An `unchecked` trial came from elsewhere with a result, and its constraints are not known yet.
   * A `stale` one has the results of code that has since been changed.
   */
  status:
    'open' | 'feasible' | 'infeasible' | 'failed' | 'skipped' | 'withdrawn' | 'stale' | 'unchecked';
  /** The settings by name. */
  values: Record<string, Label | null>;
  /** The objectives, constraints, residuals and outputs by name. An unnamed objective is `objective`. */
  results: Record<string, number | number[]>;
  /** While it is open, the results that it waits for. */
  measure?: string[];
  /** Why it failed. */
  error?: string;
}

/** Results by name. A constraint may bring limits of its own, and null is a result that is missing. */
export type ToldResults = Readonly<Record<string, Reading | readonly number[] | null>>;

/** A trial that was done elsewhere: it has results, or an error. */
export interface PastTrial {
  values: Readonly<Record<string, Label | null>>;
  results?: ToldResults;
  error?: string;
}

export interface TellOptions {
  /** The settings that were not as asked. */
  at?: Readonly<Record<string, Label | null>>;
  /** A further reading at a trial that has had one. It gets an id of its own, and costs no budget. */
  again?: boolean;
}

/** What a change to a study has done. */
export interface Receipt {
  /** The trials that it recorded or changed. */
  ids: number[];
  /** What a person should hear of it, such as a value that looks mistyped. */
  notes: string[];
}

export interface StudyOptions extends Options, ResumeOptions {
  /** It needs no functions. Left out, it is that of the run in the store. */
  problem?: DeclaredProblem;
  /** For a problem with no functions: formulas for some of its results, by name. */
  formulas?: Formulas;
  /** Keeps the study. If it holds one, that one goes on. Left out, the study is in memory. */
  store?: RunStore;
}

export type OptimizeOptions = Pick<
  MinimizeAsyncOptions,
  | 'evaluator'
  | 'signal'
  | 'deadline'
  | 'timeLimit'
  | 'timeout'
  | 'retries'
  | 'concurrency'
  | 'onProgress'
  | 'maxEvaluations'
  | 'maxPoints'
  | 'target'
  | 'patience'
>;

export interface StudyResult extends ResultFor {
  /** The further values that were recorded at the best point. */
  outputs?: Record<string, number>;
}

/**
 * A run as a table of trials. Each change is checked, then journalled, then made, in the order of
 * the calls. A trial is named by its id, or by that of any of its requests.
 */
export interface Study {
  /** What opening it found or changed, for a person to read. */
  readonly notes: readonly string[];
  /** The open trials. There are none when the run has ended. */
  ask(): Promise<Trial[]>;
  /** Records all that was measured in an open trial. */
  tell(id: number, results: ToldResults, options?: TellOptions): Promise<Receipt>;
  /** The trial was done, and gave no result. */
  fail(id: number, reason?: string, options?: TellOptions): Promise<Receipt>;
  /** The trial was not done. That costs nothing and teaches nothing. */
  skip(id: number): Promise<Receipt>;
  /** Adds trials from elsewhere. One at the settings of an open trial answers that trial. */
  add(trials: readonly PastTrial[]): Promise<Receipt>;
  /** Corrects some of a trial's results. `{ error }` makes it a failure, and null withdraws it. */
  amend(id: number, results: ToldResults | { error: string } | null): Promise<Receipt>;
  /** Goes over to other ranges, values, limits or formulas. */
  revise(problem: DeclaredProblem, formulas?: Formulas): Promise<Receipt>;
  /** Forgets the failed trials, and gives them back to the budgets. */
  retryFailed(): Promise<Receipt>;
  /** Evaluates until the run ends, by the problem's functions or an evaluator. */
  optimize(options?: OptimizeOptions): Promise<StudyResult>;
  result(): Promise<StudyResult>;
  /** What the trials so far say of each objective and constraint at these settings, by name. */
  predict(values: PastTrial['values']): Promise<Record<string, Prediction>>;
  /** Every trial by rising id, as a stream. */
  trials(): AsyncIterable<Trial>;
  /** Writes a checkpoint now. The journal has every change without it. */
  save(): Promise<void>;
}
