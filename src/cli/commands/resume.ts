import type { Flags } from '../flags';
import { reopen } from '../runs/reopen';

export function resume(folder: string, flags: Flags): Promise<number> {
  return reopen(folder, flags);
}
