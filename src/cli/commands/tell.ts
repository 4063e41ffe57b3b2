import { readSheetAt } from '../../node/sources/past';
import type { KeptStudy, Receipt } from '../../study';
import type { Flags } from '../flags';
import { reopen } from '../runs/reopen';
import { readFailure, readId, readResults, readSettings, refuseTyped } from '../typed';

interface TellFlags extends Flags {
  failed?: boolean | string;
  at?: string[];
  again?: boolean;
  csv?: string;
}

async function record(
  study: KeptStudy,
  word: string | undefined,
  words: string[],
  flags: TellFlags,
): Promise<Receipt> {
  const { model } = study;
  const { csv, failed, again } = flags;
  if (!model.isByHand) refuseTyped('tell', 'is for a run with values that are measured by hand.');
  if (csv !== undefined) {
    if ((word ?? failed ?? flags.at ?? again) !== undefined)
      refuseTyped('--csv', 'takes everything from the sheet. Give it no id, value or other flag.');
    return study.tellSheet(await readSheetAt(model, csv, true));
  }
  const [id, error] = [readId(word), readFailure(failed, words)];
  const options = { again, at: flags.at && readSettings(model.spec, flags.at) };
  if (error !== null) return study.fail(id, error, options);
  const inOrder = async (numbers: number[]): Promise<string[]> =>
    again ? model.askedAgain : study.namesForTell(id, numbers);
  return study.tell(id, await readResults(model.spec, words, inOrder, model.labels), options);
}

export function tell(
  folder: string,
  id: string | undefined,
  words: string[],
  flags: TellFlags,
): Promise<number> {
  return reopen(folder, flags, (study) => record(study, id, words, flags));
}
