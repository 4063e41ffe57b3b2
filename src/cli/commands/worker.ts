import { once } from 'node:events';
import { queueWorker } from '../../bullmq/queue-worker';
import { parseAddress } from '../../bullmq/connection';
import type { Evaluate } from '../../host/evaluator';
import type { Evaluation } from '../../machine/protocol';
import { EvopError } from '../../problem/errors';
import { localEvaluator } from '../evaluators';
import type { Flags } from '../flags';
import { loadSource, problemIdOf } from '../source';
import { EXIT, interruptSignal, warn } from '../terminal';

const aborted = async (signal: AbortSignal): Promise<unknown> =>
  signal.aborted || once(signal, 'abort');

function hasFailed(evaluation: Evaluation): boolean {
  if ('value' in evaluation) return Number.isNaN(evaluation.value);
  return 'values' in evaluation ? evaluation.values.some(Number.isNaN) : 'error' in evaluation;
}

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
  const problemId = problemIdOf(source);
  const [stopping, quit, changed] = [
    interruptSignal(),
    new AbortController(),
    new AbortController(),
  ];
  // A job that gets no answer here goes to another worker once this one has left.
  const noAnswer = new Promise<never>(() => undefined);
  const evaluate: Evaluate = async (request) => {
    if (request.x.length !== source.spec.variables.length)
      throw new EvopError('queue', 'job', 'is for a different problem, and was refused.');
    // A module stays as it was loaded, but a program is read anew for each job.
    if (source.kind === 'file' && problemIdOf(source) !== problemId) changed.abort();
    if (changed.signal.aborted) return noAnswer;
    const wasStopping = stopping.aborted;
    let evaluation = await local.evaluate(request, { signal: quit.signal });
    // Ctrl-C also reaches the programs that a module has started.
    const wasHit = source.kind === 'module' && stopping.aborted && !wasStopping;
    if (wasHit && hasFailed(evaluation) && !quit.signal.aborted)
      evaluation = await local.evaluate(request, { signal: quit.signal });
    return quit.signal.aborted ? noAnswer : evaluation;
  };
  try {
    const serving = await queueWorker({
      url,
      problemId,
      evaluator: { evaluate },
      concurrency: jobs,
      lease: lease && 1000 * lease,
      onNotice: warn,
    });
    warn(
      `Serving ${name} through ${label}. It takes jobs only from runs of this very problem. Ctrl-C stops it.`,
    );
    await Promise.race([aborted(stopping), aborted(changed.signal)]);
    if (stopping.aborted) {
      warn('Finishing the jobs in hand. Ctrl-C again leaves them to other workers.');
      await Promise.race([serving.close(), aborted(interruptSignal()), aborted(changed.signal)]);
      return EXIT.success;
    }
    const fix = 'has a program that changed since this worker began. Start the worker again.';
    throw new EvopError('problem-changed', name, fix);
  } finally {
    quit.abort();
    await local.close();
  }
}
