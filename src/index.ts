export { answer } from './host/answer';
export type { Progress } from './host/drive';
export type { ClosableEvaluator, Evaluator } from './host/evaluator';
export type { MinimizeOptions } from './host/host-options';
export { minimize } from './host/minimize';
export { minimizeAsync, type MinimizeAsyncOptions } from './host/minimize-async';
export type { ResultOf, RunResult } from './host/outcome';
export { replay, type Mismatch, type Replay, type ReplayOptions } from './host/keeping/replay';
export type { RunStore } from './host/keeping/store';
export { tune } from './host/tuning/tune';
export type { TuneOptions, TuneResult, TuneRun } from './host/tuning/tune-steps';
export {
  amend,
  observe,
  retryFailed,
  revise,
  skip,
  stepAt,
  type Correction,
} from './machine/changes';
export { extend, type Extension } from './machine/changes/extend';
export type { Found } from './machine/adaptive/campaign/record';
export { init } from './machine/init';
export type * from './machine/protocol';
export type { Fit, FitReason } from './machine/results/fit';
export { result, type LimitedValue, type Result, type Status } from './machine/results/result';
export { step } from './machine/step';
export type { FrontPoint } from './machine/results/trade-offs';
export { EvopError, type EvopErrorCode } from './problem/errors';
export type * from './problem/forms';
export type * from './problem/types';
export { journalCache, type AnswerCache } from './record/cache';
export { deserialize, serialize } from './record/checkpoint';
export {
  readJournal,
  type JournalEntry,
  type JournalHeader,
  type JournalSource,
} from './record/journal-reader';
export {
  journalAmendment,
  journalAnswer,
  journalExtension,
  journalObservations,
  journalRetry,
  journalRevision,
  journalSkip,
  journalStart,
} from './record/journal-writer';
export { openRun, type StoredRun } from './study/stored-run';
export { openStudy } from './study/study';
export type * from './study/types';
