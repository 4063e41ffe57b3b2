import { closeSync, openSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { replaceFile, storing } from '../../node/text/durable';
import { EvopError } from '../../problem/errors';
import { csvOf } from '../../report/csv';
import { reportPage } from '../../report/page/page';
import { readRecord } from '../../node/run-folders/run-record';
import { EXIT, print, printRaw } from '../terminal';
import { openReading } from '../../node/run-folders/growing-run';
import { summaryOf } from '../../report/summarizer';

export function titleOf(folder: string): string {
  try {
    return basename(readRecord(folder).problem);
  } catch {
    // A run that a program began has no record of its problem's name.
    return basename(resolve(folder));
  }
}

async function writeCsv(path: string, pieces: AsyncIterable<string>): Promise<void> {
  const file = storing(path, () => openSync(path, 'w'));
  try {
    for await (const piece of pieces) storing(path, () => writeFileSync(file, piece));
  } finally {
    closeSync(file);
  }
}

export async function report(folder: string, { csv }: { csv?: boolean | string }): Promise<number> {
  const run = await openReading(folder);
  const summary = await summaryOf(run);
  const history = csvOf(summary.spec, summary.digest, run.rows());
  if (csv === '-') {
    for await (const piece of history) printRaw(piece);
    return EXIT.success;
  }
  if (typeof csv === 'string' && !/\.(csv|txt)$/i.test(csv)) {
    throw new EvopError(
      'invalid-option',
      '--csv',
      `${csv} must end in .csv, so that no other file is overwritten by mistake.`,
    );
  }
  const page = await reportPage(titleOf(folder), summary);
  const pagePath = join(folder, 'report.html');
  storing(pagePath, () => replaceFile(pagePath, page));
  print(`Wrote ${pagePath}`);
  if (csv === undefined) return EXIT.success;
  const csvPath = typeof csv === 'string' ? csv : join(folder, 'history.csv');
  await writeCsv(csvPath, history);
  print(`Wrote ${csvPath}`);
  return EXIT.success;
}
