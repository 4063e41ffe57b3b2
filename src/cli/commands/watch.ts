import { once } from 'node:events';
import { livePage } from '../../report/live/live-page';
import { servePage } from '../../report/live/server';
import { requireRun } from '../../node/run-folders/run-record';
import { EXIT, interruptSignal, print } from '../terminal';
import { titleOf } from './report';

export async function watch(folder: string, { port = 0 }: { port?: number }): Promise<number> {
  requireRun(folder);
  const interrupted = once(interruptSignal(), 'abort');
  const currentPage = livePage(folder, () => titleOf(folder));
  const server = await servePage(port, currentPage);
  print(`Watching ${folder} at ${server.url}\nPress Ctrl-C to stop. The run is not affected.`);
  await interrupted;
  server.close();
  return EXIT.success;
}
