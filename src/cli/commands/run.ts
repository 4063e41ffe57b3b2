import { resolve } from 'node:path';
import { holdRunFolder, type RunFolder } from '../../node/run-folders/run-folder';
import { newRecord, refuseOverwrite, writeRecord } from '../../node/run-folders/run-record';
import { isSavedPath, unpackStudy } from '../../node/run-folders/saved-study';
import { modelOf } from '../../node/sources/model';
import { readPasts } from '../../node/sources/past';
import { onDemand } from '../../node/sources/run-evaluator';
import { loadSource } from '../../node/sources/source';
import { EvopError } from '../../problem/errors';
import { init, KeptStudy, startingPoints } from '../../study';
import type { Flags } from '../flags';
import { openingNotes } from '../runs/advice';
import { execute } from '../runs/execute';
import { hostFlagsFrom, optionsFrom } from '../runs/options';
import { printReceipt } from '../runs/outcome';
import { reopen } from '../runs/reopen';
import { commandFor, hintsFor, interruptSignal, warn } from '../terminal';

/** A run that is not kept may be long, and needs its journal only for the best point's outputs. */
const hasOutputs = (line: string): boolean => line.includes('"outputs"');

async function goOnWith(saved: string, flags: Flags): Promise<number> {
  const { out: folder } = flags;
  if (!folder || flags.from)
    throw new EvopError(
      'invalid-option',
      saved,
      'is a saved study. Give it --out DIR to go on in, and no --from.',
    );
  await unpackStudy(saved, folder, commandFor('resume', folder));
  return reopen(folder, flags);
}

export async function run(name: string, flags: Flags): Promise<number> {
  if (isSavedPath(name)) return goOnWith(name, flags);
  const source = await loadSource(name);
  const [model, folder] = [modelOf(source), flags.out];
  const pasts = await readPasts(source, model, flags.from);
  const options = { ...optionsFrom(flags, source.options), ...model.dialOptions(source.options) };
  // Bad input must be found before the run folder is made.
  init(source.spec, options);
  if (model.isByHand && folder === undefined) {
    const fix = `nothing computes ${model.measured.join(', ')}. Give a program or function for it, or add --out DIR to measure it by hand with "evop ask" and "evop tell".`;
    throw new EvopError('invalid-spec', name, fix);
  }
  if (folder === '') throw new EvopError('invalid-option', '--out', 'is empty. Name a folder.');
  if (folder !== undefined) refuseOverwrite(folder, commandFor('resume', folder));
  const record = newRecord(folder ?? '.', source, {
    options: { ...options, known: undefined },
    from: flags.from?.map((path) => resolve(path)),
    host: hostFlagsFrom(flags),
    usesRedis: flags.redis !== undefined,
  });
  const evaluator = onDemand(source, flags, folder && record.id, warn);
  let store: RunFolder | undefined;
  try {
    await evaluator.get();
    const signal = interruptSignal();
    const means = { signal, evaluator: evaluator.get, noise: options.noise };
    const { known, notes } = await startingPoints(model, options.known, pasts, means);
    if (pasts.length > 0) init(source.spec, { ...options, known });
    if (folder !== undefined) {
      store = holdRunFolder(folder, { mayBlock: source.kind !== 'file' });
      // Another process may have begun a run here before the lock was taken.
      refuseOverwrite(folder, commandFor('resume', folder));
      writeRecord(folder, record);
    }
    const setup = { model, signal, hint: hintsFor(folder ?? ''), keeps: hasOutputs };
    const study = await KeptStudy.open({ ...options, known, store }, setup);
    openingNotes(source, flags, study).forEach(warn);
    printReceipt(flags, notes);
    return await execute({
      study,
      source,
      flags,
      folder,
      signal,
      evaluator: await evaluator.get(),
    });
  } finally {
    store?.close();
    await evaluator.close();
  }
}
