import { once } from 'node:events';
import { queueWorker } from '../../bullmq/queue-worker';
import { parseAddress } from '../../bullmq/connection';
import type { Evaluate } from '../../host/evaluator';
import { EvopError } from '../../problem/errors';
import { localEvaluator } from '../evaluators';
import type { Flags } from '../flags';
import { loadSource, problemIdOf } from '../source';
import { EXIT, interruptSignal, warn } from '../terminal';

export async function worker(name: string, flags: Flags): Promise<number> {
  const { redis: url, jobs, lease } = flags;
  if (url === undefined)
    throw new EvopError(
      'invalid-option',
      '--redis',
      'is required. Give the URL that the run uses.',
    );
  const { label } = parseAddress(url);
  const source = await loadSource(name);
  // Off the main thread, a long computation cannot keep the worker from renewing its lease.
  const local = localEvaluator(source, flags, true);
  const quit = new AbortController();
  const evaluate: Evaluate = async (request) => {
    if (request.x.length !== source.spec.variables.length)
      throw new EvopError('queue', 'job', 'is for a different problem, and was refused.');
    const evaluation = await local.evaluate(request, { signal: quit.signal });
    // An evaluation that was cut short is no answer: its job must go to another worker.
    return quit.signal.aborted ? new Promise(() => undefined) : evaluation;
  };
  try {
    const serving = await queueWorker({
      url,
      problemId: problemIdOf(source),
      evaluator: { evaluate },
      concurrency: jobs,
      lease: lease && 1000 * lease,
      onNotice: warn,
    });
    const stop = once(interruptSignal(), 'abort');
    warn(
      `Serving ${name} through ${label}. It takes jobs only from runs of this very problem. Ctrl-C stops it.`,
    );
    await stop;
    warn('Finishing the jobs in hand. Ctrl-C again leaves them to other workers.');
    await Promise.race([serving.close(), once(interruptSignal(), 'abort')]);
    return EXIT.success;
  } finally {
    quit.abort();
    await local.close();
  }
}
