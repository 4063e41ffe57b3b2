import { openRunFolder } from '../../node/run-folders/run-folder';
import { checkSameProblem } from '../../problem/difference';
import { restore } from '../../host/store';
import { evaluatorFor, execute, type Execution } from '../runs/execute';
import type { Flags } from '../flags';
import { hostFlagsFrom, optionsFrom } from '../runs/options';
import { checkSameCode, readRecord, recordedSource, writeRecord } from '../runs/run-record';
import { fingerprintOf, type ProblemSource } from '../source';
import { warn } from '../terminal';

export async function resume(
  folder: string,
  given: Flags,
  tellFor?: (source: ProblemSource) => Execution['told'],
): Promise<number> {
  const record = readRecord(folder);
  const source = await recordedSource(folder, record);
  const store = openRunFolder(folder);
  try {
    // A changed spec is named first: it says more than that its file has changed.
    const restored = await restore(store);
    if (restored) checkSameProblem(restored.state.spec, source.spec);
    if (given.acceptChanges) writeRecord(folder, { ...record, fingerprint: fingerprintOf(source) });
    else checkSameCode(record, source);
    if (record.usesRedis && !given.redis)
      warn('This run used workers. Without --redis URL it goes on on this machine alone.');
    const flags = { ...given, ...(!given.redis && record.host), ...hostFlagsFrom(given) };
    const options = optionsFrom(flags, restored ? {} : record.options);
    const evaluator = await evaluatorFor(source, flags, record.id);
    try {
      return await execute({
        source,
        options,
        flags,
        evaluator,
        kept: { folder, store },
        told: tellFor?.(source),
      });
    } finally {
      await evaluator.close();
    }
  } finally {
    store.close();
  }
}
