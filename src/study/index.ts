// All that a face may know of a run.
export { restore, type ReadableStore, type Restored, type RunStore } from '../host/keeping/store';
export { INTERRUPTIONS } from '../host/outcome';
export { init } from '../machine/init';
export type { Evaluation, EvopState, Request } from '../machine/protocol';
export { describeFound } from '../machine/results/explain';
export type { LimitedValue, Result } from '../machine/results/result';
export { excessOf, type Measure } from '../machine/trial';
export { failureIn } from '../record/answers';
export { ASIDE, isAside, type Aside, type Row } from '../record/table/row';
export { startingPoints, type Past } from './adding';
export type { Hint } from './desk';
export { Model } from './model';
export { describeSettings, labelsOf, quantityOf } from './named';
export { Reading, TrialTable } from './reading';
export { KeptStudy, type Setup } from './study';
export { replayStudy } from './trials';
export type * from './types';
