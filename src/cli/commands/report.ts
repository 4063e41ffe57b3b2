import { closeSync, openSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { restore } from '../../host/store';
import { result } from '../../machine/result';
import { readLines } from '../../node/text/files';
import { folderReader, JOURNAL, storing } from '../../node/run-folders/run-folder';
import { EvopError } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import { readJournal, type JournalEntry } from '../../record/journal-reader';
import { csvOf } from '../../report/csv';
import { digestOf } from '../../report/digest';
import { pointRows, type PointRow } from '../../report/history';
import { reportPage } from '../../report/page';
import { readRecord, requireRun } from '../run-record';
import { EXIT, print, printRaw } from '../terminal';

function titleOf(folder: string): string {
  try {
    return basename(readRecord(folder).problem);
  } catch {
    // A run that a program began has no record of its problem's name.
    return basename(resolve(folder));
  }
}

/** The history as far as the state goes: a run under way may have added more since. */
function* historyOf(folder: string, spec: CheckedSpec, lines: number): Generator<PointRow> {
  function* upToState(): Generator<string> {
    let count = 0;
    for (const line of readLines(join(folder, JOURNAL))) if (count++ < lines) yield line;
  }
  const entries: Iterable<JournalEntry> = lines > 0 ? readJournal(upToState()).entries : [];
  yield* pointRows(spec, entries);
}

function writeCsv(path: string, pieces: Iterable<string>): void {
  const file = openSync(path, 'w');
  try {
    for (const piece of pieces) writeFileSync(file, piece);
  } finally {
    closeSync(file);
  }
}

export async function report(folder: string, { csv }: { csv?: boolean | string }): Promise<number> {
  requireRun(folder);
  const restored = await restore(folderReader(folder));
  if (restored === null)
    throw new EvopError('folder', folder, 'has no journal yet. Resume the run first.');
  const { state, lines } = restored;
  const history = (): Iterable<PointRow> => historyOf(folder, state.spec, lines);
  if (csv === '-') {
    for (const piece of csvOf(state.spec, history())) printRaw(piece);
    return EXIT.success;
  }
  if (typeof csv === 'string' && !/\.(csv|txt)$/i.test(csv)) {
    throw new EvopError(
      'invalid-option',
      '--csv',
      `${csv} must end in .csv, so that no other file is overwritten by mistake.`,
    );
  }
  const page = await reportPage({
    title: titleOf(folder),
    spec: state.spec,
    result: result(state),
    digest: digestOf(state.spec, history()),
  });
  const pagePath = join(folder, 'report.html');
  storing(pagePath, () => writeFileAtomic.sync(pagePath, page));
  print(`Wrote ${pagePath}`);
  if (csv === undefined) return EXIT.success;
  const csvPath = typeof csv === 'string' ? csv : join(folder, 'history.csv');
  storing(csvPath, () => writeCsv(csvPath, csvOf(state.spec, history())));
  print(`Wrote ${csvPath}`);
  return EXIT.success;
}

export async function pageOf(folder: string): Promise<string> {
  const restored = await restore(folderReader(folder));
  if (restored === null) throw new EvopError('folder', folder, 'has no journal yet.');
  const { state, lines } = restored;
  const digest = digestOf(state.spec, historyOf(folder, state.spec, lines));
  return reportPage({ title: titleOf(folder), spec: state.spec, result: result(state), digest });
}
