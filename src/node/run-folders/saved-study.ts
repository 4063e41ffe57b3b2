// A study as one file, which the lab page saves and opens: out of a run folder, and into one.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { checkRevision } from '../../problem/changes/revision';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { writtenProblem } from '../../problem-files/written';
import { KeptStudy, readSaved, savedText, storeWith, type Saved } from '../../study';
import { modelOf } from '../sources/model';
import { changedCode, loadSource, type ProblemSource } from '../sources/source';
import { replaceFile, storing } from '../text/durable';
import { orElse, readText } from '../text/files';
import { CHECKPOINT, folderReader, holdRunFolder, JOURNAL } from './run-folder';
import { newRecord, readRecord, recordedSource, refuseOverwrite, writeRecord } from './run-record';

const PROBLEM = 'problem.json';

export const isSavedPath = (path: string): boolean => /\.jsonl$/i.test(path);

export const readSavedAt = (path: string): Saved =>
  readSaved(readText(path, LIMITS.checkpointLength));

/** Makes a run folder of a saved study, with a problem file of its own. `resume` goes on with one that is there. */
export async function unpackStudy(path: string, folder: string, resume: string): Promise<void> {
  const saved = readSavedAt(path);
  const { model, options } = await KeptStudy.open({ store: storeWith(saved) });
  const problem = writtenProblem(model.spec, model.formulas, {
    finiteDifferences: true,
    ...options,
  });
  refuseOverwrite(folder, resume);
  if (orElse(() => readText(join(folder, PROBLEM), Infinity), null) !== null)
    throw new EvopError('folder', folder, `already has a ${PROBLEM}. Choose another folder.`);
  storing(folder, () => mkdirSync(folder, { recursive: true }));
  const write = (name: string, text: string): void =>
    storing(join(folder, name), () => replaceFile(join(folder, name), text));
  const store = holdRunFolder(folder, { mayBlock: false });
  try {
    refuseOverwrite(folder, resume);
    write(PROBLEM, `${JSON.stringify(problem, null, 2)}\n`);
    const source = await loadSource(join(folder, PROBLEM));
    checkRevision(model.spec, source.spec);
    write(JOURNAL, `${saved.lines.join('\n')}\n`);
    if (saved.checkpoint !== null) write(CHECKPOINT, saved.checkpoint);
    writeRecord(folder, newRecord(folder, source, { options: {}, host: {}, usesRedis: false }));
  } finally {
    store.close();
  }
}

export function refuseCode(source: ProblemSource): void {
  if (source.kind === 'file' && source.programs.length === 0) return;
  const fix =
    'has programs or functions, and a page runs no code. Give a problem file whose results are measured, or are formulas.';
  throw new EvopError('invalid-file', source.name, fix);
}

/** The folder is only read. */
export async function packStudy(folder: string): Promise<string> {
  const reader = folderReader(folder);
  const checkpoint = await reader.readCheckpoint();
  const { lines } = readSavedAt(join(folder, JOURNAL));
  const store = storeWith({ lines, checkpoint });
  // A program's run has no record, and its journal has all that there is to know.
  const record = orElse(() => readRecord(folder), null);
  if (record === null) return savedText(await KeptStudy.open({ store }));
  const source = await recordedSource(folder, record);
  refuseCode(source);
  const changed = changedCode(record.fingerprint, source, folder);
  if (changed.length > 0) {
    const fix = 'changed since the run began. Resume it with --accept-changes first.';
    throw new EvopError('problem-changed', changed.join(', '), fix);
  }
  return savedText(await KeptStudy.open({ store }, { model: modelOf(source) }));
}
