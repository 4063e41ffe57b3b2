import { resolve } from 'node:path';
import { init } from '../../machine/init';
import { holdRunFolder } from '../../node/run-folders/run-folder';
import { EvopError } from '../../problem/errors';
import { allMeasuredByHand } from '../by-hand/measuring';
import { startingPoints } from '../past/gather';
import { evaluatorFor } from '../runs/evaluating';
import { execute } from '../runs/execute';
import type { Flags } from '../flags';
import { dialOptions, hostFlagsFrom, optionsFrom } from '../runs/options';
import { newRecord, refuseOverwrite, writeRecord } from '../runs/run-record';
import { loadSource } from '../source';

export async function run(name: string, flags: Flags): Promise<number> {
  const source = await loadSource(name);
  const { known, notes = [] } = await startingPoints(source, flags.from);
  const options = { ...optionsFrom(flags, source.options), ...dialOptions(source), known };
  // Bad input must be found before the run folder is made.
  init(source.spec, options);
  const folder = flags.out;
  const byHand = allMeasuredByHand(source);
  if (byHand.length > 0 && folder === undefined) {
    const fix = `nothing computes ${byHand.join(', ')}. Give a program or function for it, or add --out DIR to measure it by hand with "evop ask" and "evop tell".`;
    throw new EvopError('invalid-spec', name, fix);
  }
  if (folder === '') throw new EvopError('invalid-option', '--out', 'is empty. Name a folder.');
  if (folder !== undefined) refuseOverwrite(folder);
  const record = newRecord(folder ?? '.', source, {
    options: { ...options, known: undefined },
    from: flags.from?.map((path) => resolve(path)),
    host: hostFlagsFrom(flags),
    usesRedis: flags.redis !== undefined,
  });
  const evaluator = await evaluatorFor(source, flags, folder && record.id);
  const execution = { source, options, flags, evaluator, entry: () => Promise.resolve(notes) };
  try {
    if (folder === undefined) return await execute(execution);
    const store = holdRunFolder(folder, { mayBlock: source.kind !== 'file' });
    try {
      // Another process may have begun a run here before the lock was taken.
      refuseOverwrite(folder);
      writeRecord(folder, record);
      return await execute({ ...execution, kept: { folder, store } });
    } finally {
      store.close();
    }
  } finally {
    await evaluator.close();
  }
}
