import { addAbortSignal } from 'node:stream';
import { serveStudy } from '../../serve/serve';
import { progressLine } from '../display/progress-bar';
import { EXIT, interruptSignal, printRaw, warn } from '../terminal';
import { packageVersion } from '../version';

export async function serve(): Promise<number> {
  const signal = interruptSignal();
  try {
    await serveStudy(
      { input: addAbortSignal(signal, process.stdin), write: printRaw, warn },
      {
        version: packageVersion(),
        progressLine: (study, seconds) => progressLine(study, undefined, seconds),
      },
    );
    return EXIT.success;
  } catch (error) {
    if ((error as Error).name !== 'AbortError') throw error;
    return EXIT.interrupted;
  }
}
