import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod/mini';
import type { ClosableEvaluator, ScopedContext } from '../host/evaluator';
import type { Request } from '../machine/protocol';
import { hashNumbers } from '../numerics/hash';
import { EvopError } from '../problem/errors';
import { parseAddress, problemKey, queueName, withoutRepeats, type JobData } from './connection';
import { Dispatch } from './dispatch';
import { openLink } from './link';
import { checkQueueOptions, someText, type QueueOptions } from './options';

export interface QueueEvaluatorOptions extends QueueOptions {
  /** Give a resumed run the same one, and it collects the results that finished meanwhile. */
  runId?: string;
}

const WORKER_CHECK_MILLISECONDS = 2000;
const CLOSE_MILLISECONDS = 2000;

/**
 * Computes requests on `queueWorker`s, through BullMQ. It polls for results instead of listening
 * for events, because an event is lost with the connection, and a job with a Redis restart.
 */
export async function queueEvaluator(options: QueueEvaluatorOptions): Promise<ClosableEvaluator> {
  checkQueueOptions(options, { runId: z.optional(someText) });
  const address = parseAddress(options.url);
  const problem = problemKey(options.problemId);
  const link = await openLink(address);
  const notice = withoutRepeats(options.onNotice);
  const onOutage = (error: unknown): void =>
    notice(`Waiting for Redis at ${address.label}: ${address.describe(error)}`);
  const queue = new link.bullmq.Queue<JobData>(queueName(problem), {
    connection: address.options,
    streams: { events: { maxLen: 100 } },
  });
  queue.on('error', onOutage);
  const dispatch = new Dispatch(queue, link);

  const run = `run${problemKey(options.runId ?? randomUUID())}-`;
  // The point is part of the id, so that a result can never be taken for another point's.
  const jobIdOf = ({ id, kind, x }: Request): string =>
    `${run}${id}-${kind}-${hashNumbers(x).toString(36)}`;
  /** Jobs whose answers are not stored yet, and so must outlive this process. */
  const unstored = new Set<string>();
  /** Jobs whose answers were given out. To be asked for one again is to be asked for a new try. */
  const answered = new Set<string>();
  const scope = randomUUID();
  let lastStored = 0;
  const requestIdIn = (jobId: string): number => parseInt(jobId.slice(run.length));
  const closing = new AbortController();

  const watcher = setInterval(() => {
    if (unstored.size === 0) return;
    const message = `No worker for this problem is connected to ${address.label}. Start one; a worker with another version of the problem does not count.`;
    queue.getWorkersCount().then(
      (count) => count === 0 && notice(message),
      () => undefined,
    );
  }, WORKER_CHECK_MILLISECONDS).unref();

  /** Removes what nobody will collect, such as results that an earlier process stored before it died. */
  const sweep = async (): Promise<void> => {
    // Requests are sent in order of id, so every one before this has been stored.
    const firstOpen = Math.min(lastStored + 1, ...[...unstored].map(requestIdIn));
    const finished = await queue.getRanges(['completed', 'failed'], 0, 10_000);
    const stored = finished.filter((id) => id.startsWith(run) && requestIdIn(id) < firstOpen);
    // A run without an id cannot be resumed.
    const unwanted = options.runId === undefined ? [...unstored] : [];
    await Promise.all([...stored, ...unwanted].map((jobId) => dispatch.remove(jobId)));
    await dispatch.removalsDone();
  };

  return {
    async evaluate(request, { signal, scope: within = '' }: ScopedContext) {
      const jobId = jobIdOf(request);
      const stop = AbortSignal.any([signal, closing.signal]);
      unstored.add(jobId);
      const isRetry = answered.delete(jobId);
      if (isRetry) await dispatch.remove(jobId);
      const poll = dispatch.poller(jobId, {
        problem,
        request,
        scope: isRetry ? randomUUID() : scope + within,
      });
      for (const began = Date.now(); ;) {
        const evaluation = await poll().catch((error: unknown) => {
          if (error instanceof EvopError) throw error;
          if (!stop.aborted) onOutage(error);
          return null;
        });
        if (evaluation !== null && !signal.aborted) answered.add(jobId);
        if (evaluation !== null) return evaluation;
        // Waiting a twentieth of the time so far costs at most that share of it.
        await sleep(Math.min(1000, 2 + (Date.now() - began) / 20), undefined, { signal: stop });
      }
    },
    release(request) {
      lastStored = Math.max(lastStored, request.id);
      unstored.delete(jobIdOf(request));
      answered.delete(jobIdOf(request));
      void dispatch.remove(jobIdOf(request));
    },
    async close() {
      clearInterval(watcher);
      closing.abort();
      // With Redis down, a polite close would wait for ever.
      const patience = sleep(CLOSE_MILLISECONDS, 'late', { ref: false });
      const tidy = sweep().then(
        () => queue.close(),
        () => 'failed',
      );
      if ((await Promise.race([tidy, patience])) !== undefined)
        void queue.disconnect().catch(() => undefined);
      link.close();
    },
  };
}
