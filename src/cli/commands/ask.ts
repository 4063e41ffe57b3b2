import { EvopError } from '../../problem/errors';
import { allMeasuredByHand } from '../by-hand/measuring';
import type { Flags } from '../flags';
import { reopen } from '../runs/reopen';
import { commandFor } from '../terminal';

export function ask(folder: string, flags: Flags): Promise<number> {
  return reopen(folder, flags, (source) => {
    // Such a run would not pause, and a question must not spend its budget.
    if (allMeasuredByHand(source).length > 0) return undefined;
    const fix = `has nothing to measure by hand. To go on with it: ${commandFor('resume', folder)}`;
    throw new EvopError('folder', folder, fix);
  });
}
