// What resume, ask, tell, amend and add share: open a kept run with the problem that it names.
import { restore } from '../../host/keeping/store';
import { holdRunFolder } from '../../node/run-folders/run-folder';
import { changesOfUnits, checkSameProblem } from '../../problem/changes/difference';
import { EvopError } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import type { Options } from '../../problem/types';
import { allMeasuredByHand } from '../by-hand/measuring';
import type { Flags } from '../flags';
import { startingPoints } from '../past/gather';
import { fingerprintOf, type ProblemSource } from '../source';
import { warn } from '../terminal';
import { amendOutdated } from './changed-formulas';
import { evaluatorFor } from './evaluating';
import { execute, type Entry } from './execute';
import { dialOptions, hostFlagsFrom, laterOptionsFrom } from './options';
import {
  checkSameCode,
  readRecord,
  recordedSource,
  writeRecord,
  type RunRecord,
} from './run-record';

/** The options of a run that died before its journal had a header. */
async function firstOptions(source: ProblemSource, { options, from }: RunRecord): Promise<Options> {
  return { ...options, known: (await startingPoints(source, from)).known };
}

function checkSameUnits(recorded: CheckedSpec, now: CheckedSpec): void {
  const [change] = changesOfUnits(recorded, now);
  if (change === undefined) return;
  const fix = `was ${change.was}, and is now ${change.now}, but recorded values are never converted. Change it back, or start a new run. If only the label was wrong, add --accept-changes.`;
  throw new EvopError('problem-changed', change.field, fix);
}

/**
 * `entryFor` gives what the command has to record. Such a command computes nothing beyond what it
 * takes to reach the next trial by hand, since a question or a correction must not spend the budget.
 */
export async function reopen(
  folder: string,
  given: Flags,
  entryFor?: (source: ProblemSource) => Entry | undefined,
): Promise<number> {
  const record = readRecord(folder);
  const source = await recordedSource(folder, record);
  const store = holdRunFolder(folder, { mayBlock: source.kind !== 'file' });
  try {
    const state = (await restore(store))?.state;
    // A changed spec is named first: it says more than that its file has changed.
    if (state && !given.acceptChanges) checkSameProblem(state.spec, source.spec);
    if (state && !given.acceptChanges) checkSameUnits(state.spec, source.spec);
    if (!given.acceptChanges) checkSameCode(record, source);
    const entry = entryFor?.(source);
    const isIdle = entry !== undefined && allMeasuredByHand(source).length === 0;
    if (record.usesRedis && !given.redis && !isIdle)
      warn('This run used workers. Without --redis URL it goes on on this machine alone.');
    const flags = { ...given, ...(!given.redis && record.host), ...hostFlagsFrom(given) };
    const began = state?.options ?? record.options;
    const options = {
      ...(!state && (await firstOptions(source, record))),
      ...dialOptions(source),
      ...laterOptionsFrom(given, began, flags.jobs),
    };
    const onOpen: Entry = async (desk) => {
      // The old fingerprint stays until all are amended, so that a crash leaves none behind.
      if (given.acceptChanges)
        (await amendOutdated(desk.session, folder, record, source)).forEach(warn);
      // A rolling run's batch follows its jobs, so the next resume needs those too.
      const jobs = desk.session.state.options.schedule === 'rolling' ? given.jobs : undefined;
      const host = { ...record.host, ...(jobs && { jobs }) };
      if (given.acceptChanges || host.jobs !== record.host.jobs)
        writeRecord(folder, { ...record, host, fingerprint: fingerprintOf(source) });
      return (await entry?.(desk)) ?? [];
    };
    const evaluator = isIdle ? null : await evaluatorFor(source, flags, record.id);
    try {
      const kept = { folder, store };
      return await execute({ source, options, flags, evaluator, kept, entry: onOpen });
    } finally {
      await evaluator?.close();
    }
  } finally {
    store.close();
  }
}
