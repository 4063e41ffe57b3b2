import { EvopError } from '../../problem/errors';
import type { KeptStudy } from '../../study';
import type { Flags } from '../flags';
import { printReceipt } from '../runs/outcome';
import { reopen } from '../runs/reopen';
import { commandFor, printRaw, shellWord } from '../terminal';

async function writeSheet(
  study: KeptStudy,
  folder: string,
  path: string,
  flags: Flags,
): Promise<boolean> {
  const { openSheet, saveOpenSheet } =
    require('../../node/sources/open-sheet') as typeof import('../../node/sources/open-sheet');
  if (path === '-') printRaw(openSheet(study));
  if (path === '-') return true;
  const tell = commandFor('tell', folder, `--csv ${shellWord(path)}`);
  const said = await saveOpenSheet(study, path, tell);
  printReceipt(flags, [said]);
  return false;
}

export function ask(folder: string, flags: Flags & { csv?: string }): Promise<number> {
  const { csv } = flags;
  return reopen(
    folder,
    flags,
    (study) => {
      // Such a run would not pause, and a question must not spend its budget.
      if (study.model.isByHand) return Promise.resolve({ notes: [] });
      const fix = `has nothing to measure by hand. To go on with it: ${commandFor('resume', folder)}`;
      throw new EvopError('folder', folder, fix);
    },
    csv === undefined
      ? undefined
      : (study): Promise<boolean> => writeSheet(study, folder, csv, flags),
  );
}
