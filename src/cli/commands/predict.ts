import { openReading } from '../../node/run-folders/growing-run';
import { formatPredictions } from '../display/predictions';
import type { Flags } from '../flags';
import { EXIT, print, printJson } from '../terminal';
import { readSettings } from '../typed';

export async function predict(folder: string, settings: string[], flags: Flags): Promise<number> {
  const run = await openReading(folder);
  const predictions = await run.predict(readSettings(run.spec, settings, 'SETTING'));
  if (flags.json) printJson(predictions);
  else print(formatPredictions(run.spec, predictions));
  return EXIT.success;
}
