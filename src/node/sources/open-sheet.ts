import { existsSync, statSync } from 'node:fs';
import { EvopError } from '../../problem/errors';
import { haveSameColumns, openSheet } from '../../sheets/open-sheet';
import type { KeptStudy } from '../../study';
import { counted } from '../../text/format';
import { replaceFile, storing } from '../text/durable';
import { readText } from '../text/files';
import { readSheetAt } from './past';

export { openSheet };

const MOST_BYTES = 10_000_000;

/** A file is replaced only if the study has all that is in it. */
async function checkReplaceable(
  study: KeptStudy,
  path: string,
  text: string,
  tell: string,
): Promise<void> {
  if (!existsSync(path) || statSync(path).size === 0) return;
  const isOurs = haveSameColumns(text, readText(path, MOST_BYTES));
  if (isOurs && !(await study.isNews(await readSheetAt(study.model, path, true)))) return;
  const fix = isOurs
    ? `has results that the run lacks. Record them first, with: ${tell}`
    : 'is already there, with columns that would be lost. Name a new file.';
  throw new EvopError('invalid-file', path, fix);
}

/** Writes the open trials, and says so. `tell` is the command that reads them back. */
export async function saveOpenSheet(study: KeptStudy, path: string, tell: string): Promise<string> {
  if (!/\.(csv|txt)$/i.test(path))
    throw new EvopError('invalid-option', '--csv', `${path} must end in .csv.`);
  const [text, { length }] = [openSheet(study), study.openTrials()];
  await checkReplaceable(study, path, text, tell);
  storing(path, () => replaceFile(path, text));
  if (length === 0) return `Wrote ${path}, with no trial: none is open.`;
  const isFirstFit = study.model.spec.residuals && study.residualCount === undefined;
  return `Wrote ${counted(length, 'open trial')} to ${path}. ${isFirstFit ? 'Add a column for each further residual. ' : ''}Fill in the results, and record them with: ${tell}`;
}
