// The study in a run folder, with the problem that its run.json names.
import type { Evaluator } from '../../host/evaluator';
import { changesOfUnits, checkSameProblem } from '../../problem/changes/difference';
import { EvopError } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import type { Options } from '../../problem/types';
import { KeptStudy, restore, startingPoints, type Setup } from '../../study';
import { codeChangeOf } from '../../study/rework';
import { modelOf } from '../sources/model';
import { readPasts } from '../sources/past';
import { onDemand } from '../sources/run-evaluator';
import { changedCode, fingerprintOf, type ProblemSource } from '../sources/source';
import { holdRunFolder } from './run-folder';
import { readRecord, recordedSource, writeRecord, type RunRecord } from './run-record';

export interface Reopening extends Pick<Setup, 'hint'> {
  signal: AbortSignal;
  acceptChanges?: boolean;
  retryFailed?: boolean;
  jobs?: number;
  /** What is to change in the options that the run has. */
  optionsAfter(began: Options, host: RunRecord['host']): Options;
}

export interface FolderStudy {
  study: KeptStudy;
  source: ProblemSource;
  record: RunRecord;
  /** Takes in any change of the code, and returns what to say of it. Call it before anything is recorded. */
  acceptCode(evaluator: () => Promise<Evaluator>): Promise<string[]>;
  close(): void;
}

function checkSameUnits(recorded: CheckedSpec, now: CheckedSpec): void {
  const [change] = changesOfUnits(recorded, now);
  if (change === undefined) return;
  const fix = `was ${change.was}, and is now ${change.now}, but recorded values are never converted. Change it back, or start a new run. If only the label was wrong, add --accept-changes.`;
  throw new EvopError('problem-changed', change.field, fix);
}

function refuseChanged(changed: readonly string[]): never {
  const fix =
    'changed since the run began, so old and new values may not be comparable. Change it back, start a new run, or add --accept-changes.';
  throw new EvopError('problem-changed', changed.join(', '), fix);
}

/** The options of a run that died before its journal had a header. */
async function firstOptions(
  source: ProblemSource,
  { options, from, host }: RunRecord,
  signal: AbortSignal,
): Promise<Options> {
  const [model, evaluator] = [modelOf(source), onDemand(source, host)];
  const means = { signal, evaluator: evaluator.get, noise: options.noise };
  const pasts = await readPasts(source, model, from);
  const { known } = await startingPoints(model, source.options.known, pasts, means).finally(
    evaluator.close,
  );
  return { ...options, known };
}

export async function reopenStudy(folder: string, how: Reopening): Promise<FolderStudy> {
  const { acceptChanges, retryFailed, signal, hint } = how;
  const record = readRecord(folder);
  const source = await recordedSource(folder, record);
  const model = modelOf(source);
  const store = holdRunFolder(folder, { mayBlock: source.kind !== 'file' });
  try {
    const restored = await restore(store);
    const changed = changedCode(record.fingerprint, source, folder);
    // A changed spec is named first: it says more than that its file has changed.
    if (restored && !acceptChanges) checkSameProblem(restored.state.spec, source.spec);
    if (restored && !acceptChanges) checkSameUnits(restored.state.spec, source.spec);
    if (changed.length > 0 && !acceptChanges) refuseChanged(changed);
    const options = {
      ...(!restored && (await firstOptions(source, record, signal))),
      ...model.dialOptions(source.options),
      // It changes no request, so it follows the problem.
      absoluteSigma: source.options.absoluteSigma ?? false,
      ...how.optionsAfter(restored?.state.options ?? record.options, record.host),
    };
    const study = await KeptStudy.open(
      { ...options, store, acceptChanges, retryFailed },
      { model, restored, signal, hint },
    );
    async function acceptCode(evaluator: () => Promise<Evaluator>): Promise<string[]> {
      const change = codeChangeOf(model, changed, record.fingerprint);
      const notes = changed.length > 0 ? (await study.acceptCode(change, evaluator)).notes : [];
      // A rolling run's batch follows its jobs, so the next resume needs those too.
      const jobs = study.options.schedule === 'rolling' ? how.jobs : undefined;
      // The old fingerprint stays until here, so that a crash leaves no change unfollowed.
      const now = {
        ...record,
        host: { ...record.host, ...(jobs && { jobs }) },
        fingerprint: fingerprintOf(source),
      };
      if (JSON.stringify(now) !== JSON.stringify(record)) writeRecord(folder, now);
      return notes;
    }
    return { study, source, record, acceptCode, close: () => store.close() };
  } catch (error) {
    store.close();
    throw error;
  }
}
