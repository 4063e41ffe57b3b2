// The sheets and run folders that `--from`, `add` and `tell --csv` name.
import { statSync } from 'node:fs';
import { EvopError } from '../../problem/errors';
import { storeWith, TrialTable, type Model, type Past } from '../../study';
import { codeChangeOf } from '../../study/rework';
import type { FilledSheet } from '../../study/sheet-round';
import { folderReader } from '../run-folders/run-folder';
import { readRecord, requireRun } from '../run-folders/run-record';
import { isSavedPath, readSavedAt } from '../run-folders/saved-study';
import { orElse, readBytes } from '../text/files';
import { changedCode, type ProblemSource } from './source';

// The readers of sheets are slow to load, and seldom needed.
const sheets = (): typeof import('../../sheets/past') & typeof import('../../sheets/rows') => ({
  ...require('../../sheets/past'),
  ...require('../../sheets/rows'),
});

export async function readSheetAt(model: Model, path: string, ids = false): Promise<FilledSheet> {
  const { readSheet, pastOfSheet, wantedBy, MOST_SHEET_BYTES } = sheets();
  const sheet = await readSheet(path, readBytes(path, MOST_SHEET_BYTES), wantedBy(model, ids));
  return pastOfSheet(model, path, sheet);
}

async function readRunAt(source: ProblemSource, model: Model, folder: string): Promise<Past> {
  const isFile = isSavedPath(folder);
  if (!isFile) requireRun(folder);
  const run = await TrialTable.of(isFile ? storeWith(readSavedAt(folder)) : folderReader(folder));
  if (run === null) throw new EvopError('folder', folder, 'has no journal yet. Resume it first.');
  const was = orElse(() => readRecord(folder).fingerprint, {});
  const change = codeChangeOf(model, changedCode(was, source, folder), was);
  // A run that a program or a person made has no code to compare with.
  if (Object.keys(was).length === 0) change.programs = [];
  return sheets().pastOfRun(model, folder, run, change);
}

/** Reads them all before any is recorded. */
export async function readPasts(
  source: ProblemSource,
  model: Model,
  paths: readonly string[] = [],
): Promise<Past[]> {
  const pasts: Past[] = [];
  for (const path of paths) {
    const isRun = isSavedPath(path) || orElse(() => statSync(path).isDirectory(), false);
    pasts.push(await (isRun ? readRunAt(source, model, path) : readSheetAt(model, path)));
  }
  return pasts;
}
