import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { HandBack, queueWorker } from '../../bullmq/queue-worker';
import { parseAddress } from '../../bullmq/connection';
import type { Evaluate, ScopedContext } from '../../host/evaluator';
import { RunNotes } from '../../node/programs/run-notes';
import { EvopError } from '../../problem/errors';
import { evaluatorNotes, localEvaluator } from '../../node/sources/evaluators';
import type { Flags } from '../flags';
import { loadSource, problemIdOf } from '../../node/sources/source';
import { EXIT, interruptSignal, warn } from '../terminal';

const aborted = async (signal: AbortSignal): Promise<unknown> =>
  signal.aborted || once(signal, 'abort');

/** How long a worker that leaves at once takes to hand its jobs back. Else they wait for its lease. */
const HAND_BACK_MILLISECONDS = 1000;

const MOST_RUNS = 16;
/** A job's scope begins with a UUID of the process that sent it. */
const UUID_LENGTH = 36;

/** Data files may change from one run to the next, and the logs' shape with them. */
function notesByRun(): (context: ScopedContext) => RunNotes {
  const runs = new Map<string, RunNotes>();
  return ({ scope = '' }) => {
    const run = scope.slice(0, UUID_LENGTH);
    const notes = runs.get(run) ?? new RunNotes();
    runs.delete(run);
    runs.set(run, notes);
    if (runs.size > MOST_RUNS) runs.delete(runs.keys().next().value as string);
    return notes;
  };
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
  evaluatorNotes(source, flags).forEach(warn);
  const notesFor = notesByRun();
  const stopping = interruptSignal();
  const quit = new AbortController();
  /** Why this worker can no longer serve the problem that it names. */
  const changed = new AbortController();
  const evaluate: Evaluate = async (request, context) => {
    if (request.x.length !== source.spec.variables.length)
      throw new EvopError('queue', 'job', 'is for a different problem, and was refused.');
    try {
      const asking = { ...context, signal: quit.signal, notes: notesFor(context) };
      const evaluation = await local.evaluate(request, asking);
      if (!quit.signal.aborted) return evaluation;
    } catch (error) {
      if (!(error instanceof EvopError) || error.code !== 'problem-changed') throw error;
      const fix = 'changed since this worker began. Start the worker again.';
      changed.abort(new EvopError('problem-changed', error.field, fix));
    }
    throw new HandBack();
  };
  try {
    await Promise.race([local.ready, aborted(stopping)]);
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
    const closed = serving.close();
    if (stopping.aborted) {
      warn('Finishing the jobs in hand. Ctrl-C again leaves them to other workers.');
      await Promise.race([closed, aborted(interruptSignal()), aborted(changed.signal)]);
    }
    quit.abort();
    await Promise.race([closed, sleep(HAND_BACK_MILLISECONDS)]);
    if (!stopping.aborted) throw changed.signal.reason;
    return EXIT.success;
  } finally {
    quit.abort();
    await local.close();
  }
}
