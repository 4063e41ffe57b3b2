import type { Flags } from '../flags';
import { reopen } from '../runs/reopen';
import { readId } from '../typed';

export function skip(folder: string, id: string, flags: Flags): Promise<number> {
  return reopen(folder, flags, (study) => study.skip(readId(id)));
}
