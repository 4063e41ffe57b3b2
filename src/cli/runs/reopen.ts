// What the commands on a run folder share: open its study, record something, and go on.
import { onDemand } from '../../node/sources/run-evaluator';
import { reopenStudy } from '../../node/run-folders/folder-study';
import type { ProblemSource } from '../../node/sources/source';
import type { Evaluator } from '../../host/evaluator';
import type { KeptStudy, Receipt } from '../../study';
import type { Flags } from '../flags';
import { hintsFor, interruptSignal, warn } from '../terminal';
import { laterNotes } from './advice';
import { execute, type Execution } from './execute';
import { hostFlagsFrom, laterOptionsFrom } from './options';
import { printReceipt } from './outcome';

/** Records something before the run goes on. */
export type Entry = (
  study: KeptStudy,
  source: ProblemSource,
  evaluator: () => Promise<Evaluator>,
) => Promise<Pick<Receipt, 'notes'>>;

/**
 * With an `entry`, it computes nothing beyond what it takes to reach the next trial by hand, since a
 * question or a correction must not spend the budget.
 */
export async function reopen(
  folder: string,
  given: Flags,
  entry?: Entry,
  beforePrinting?: Execution['beforePrinting'],
): Promise<number> {
  const signal = interruptSignal();
  const run = await reopenStudy(folder, {
    ...given,
    signal,
    hint: hintsFor(folder),
    optionsAfter: (began, host) => laterOptionsFrom(given, began, given.jobs ?? host.jobs),
  });
  const { study, source, record } = run;
  const flags = { ...given, ...(!given.redis && record.host), ...hostFlagsFrom(given) };
  const evaluator = onDemand(source, flags, record.id, warn);
  try {
    const isIdle = entry !== undefined && !study.model.isByHand;
    if (record.usesRedis && !given.redis && !isIdle)
      warn('This run used workers. Without --redis URL it goes on on this machine alone.');
    [...study.notes, ...laterNotes(source, flags, study.options)].forEach(warn);
    (await run.acceptCode(evaluator.get)).forEach(warn);
    printReceipt(flags, (await entry?.(study, source, evaluator.get))?.notes ?? []);
    const execution = { study, source, flags, folder, signal, beforePrinting };
    return await execute({ ...execution, evaluator: isIdle ? null : await evaluator.get() });
  } finally {
    await evaluator.close();
    run.close();
  }
}
