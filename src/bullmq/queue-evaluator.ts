import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import * as z from 'zod/mini';
import type { ClosableEvaluator } from '../host/evaluator';
import type { Evaluation, Request } from '../machine/protocol';
import { hashNumbers } from '../numerics/hash';
import { EvopError } from '../problem/errors';
import { decodeEvaluation } from '../record/evaluation-json';
import {
  checkReachable,
  FATAL,
  loadBullMQ,
  parseAddress,
  problemKey,
  queueName,
  withoutRepeats,
  type JobData,
} from './connection';
import { checkQueueOptions, someText, type QueueOptions } from './options';

export interface QueueEvaluatorOptions extends QueueOptions {
  /** Give a resumed run the same one, and it collects the results that finished meanwhile. */
  runId?: string;
}

const WORKER_CHECK_MILLISECONDS = 2000;
const CLOSE_MILLISECONDS = 2000;

/** The job's answer, or null while it has none. Adds the job if Redis does not know it. */
async function poll(
  queue: Queue<JobData>,
  jobId: string,
  data: JobData,
): Promise<Evaluation | null> {
  const { id } = data.request;
  const job = await queue.getJob(jobId);
  // Adding is safe to repeat: BullMQ ignores a job whose id it already holds.
  if (!job) await queue.add('evaluate', data, { jobId, attempts: 1 });
  if (!job?.finishedOn) return null;
  if (!job.failedReason) return decodeEvaluation(id, job.returnvalue) as unknown as Evaluation;
  if (!job.failedReason.startsWith(FATAL))
    return { id, error: `its worker died each time: ${job.failedReason}` };
  // Removed, so that a resume with a mended worker asks again.
  await job.remove();
  throw new EvopError('queue', 'a worker', job.failedReason.slice(FATAL.length));
}

/**
 * Computes requests on `queueWorker`s, through BullMQ. It polls for results instead of listening
 * for events, because an event is lost with the connection, and a job with a Redis restart.
 */
export async function queueEvaluator(options: QueueEvaluatorOptions): Promise<ClosableEvaluator> {
  checkQueueOptions(options, { runId: z.optional(someText) });
  const address = parseAddress(options.url);
  const bullmq = await loadBullMQ();
  const problem = problemKey(options.problemId);
  await checkReachable(bullmq, queueName(problem), address);
  const notice = withoutRepeats(options.onNotice);
  const onOutage = (error: unknown): void =>
    notice(`Waiting for Redis at ${address.label}: ${address.describe(error)}`);
  const queue = new bullmq.Queue<JobData>(queueName(problem), {
    connection: address.options,
    streams: { events: { maxLen: 100 } },
  });
  queue.on('error', onOutage);

  const run = `run${problemKey(options.runId ?? randomUUID())}-`;
  // The point is part of the id, so that a result can never be taken for another point's.
  const jobIdOf = ({ id, kind, x }: Request): string =>
    `${run}${id}-${kind}-${hashNumbers(x).toString(36)}`;
  /** Jobs whose answers are not stored yet, and so must outlive this process. */
  const unstored = new Set<string>();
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

  /** Removes results that were stored by a process that died before it could remove them. */
  const sweep = async (): Promise<void> => {
    // Requests are sent in order of id, so every one before this has been stored.
    const firstOpen = Math.min(lastStored + 1, ...[...unstored].map(requestIdIn));
    for (const jobId of await queue.getRanges(['completed', 'failed'], 0, 10_000)) {
      if (jobId.startsWith(run) && requestIdIn(jobId) < firstOpen) await queue.remove(jobId);
    }
  };

  return {
    async evaluate(request, { signal }) {
      const jobId = jobIdOf(request);
      const stop = AbortSignal.any([signal, closing.signal]);
      unstored.add(jobId);
      for (const began = Date.now(); ;) {
        const evaluation = await poll(queue, jobId, { problem, request }).catch(
          (error: unknown) => {
            if (error instanceof EvopError) throw error;
            if (!stop.aborted) onOutage(error);
            return null;
          },
        );
        if (evaluation !== null) return evaluation;
        // Waiting a twentieth of the time so far costs at most that share of it.
        await sleep(Math.min(1000, 2 + (Date.now() - began) / 20), undefined, { signal: stop });
      }
    },
    release(request) {
      lastStored = Math.max(lastStored, request.id);
      unstored.delete(jobIdOf(request));
      queue.remove(jobIdOf(request)).catch(() => undefined);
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
    },
  };
}
