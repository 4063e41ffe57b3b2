import { readPasts } from '../../node/sources/past';
import type { Flags } from '../flags';
import { reopen } from '../runs/reopen';

export function add(folder: string, paths: string[], flags: Flags): Promise<number> {
  return reopen(folder, flags, async (study, source, evaluator) =>
    study.addPast(await readPasts(source, study.model, paths), evaluator),
  );
}
