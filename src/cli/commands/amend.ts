import type { Flags } from '../flags';
import { reopen } from '../runs/reopen';
import { readFailure, readId, readResults, refuseTyped } from '../typed';

interface AmendFlags extends Flags {
  failed?: boolean | string;
  withdraw?: boolean;
}

export function amend(
  folder: string,
  word: string,
  words: string[],
  flags: AmendFlags,
): Promise<number> {
  return reopen(folder, flags, async (study) => {
    const [id, error] = [readId(word), readFailure(flags.failed, words)];
    if (flags.withdraw && (error !== null || words.length > 0))
      refuseTyped('--withdraw', 'cannot stand beside a value or --failed. Give one or the other.');
    if (flags.withdraw || error !== null) return study.amend(id, error === null ? null : { error });
    // The study says how to correct a setting.
    const typed = words.filter((each) => each !== '--at').map((each) => each.replace(/^--at=/, ''));
    const inOrder = (): Promise<string[]> => study.namesForAmend(id, typed.length);
    return study.amend(id, await readResults(study.model.spec, typed, inOrder));
  });
}
