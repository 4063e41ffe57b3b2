import * as z from 'zod/mini';
import type { Evaluator } from '../host/evaluator';
import { EvopError, messageOf } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { having, parse, positiveNumber, wholeNumber } from '../problem/schema';
import { encodeEvaluation } from '../record/evaluation-json';
import { requestSchema } from '../record/state-schema';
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
import { checkQueueOptions, type QueueOptions } from './options';

export interface QueueWorkerOptions extends QueueOptions {
  /** It must not block the event loop for long: use programs or threads for slow functions. */
  evaluator: Evaluator;
  /** Jobs at once. Default 1. */
  concurrency?: number;
  /** Milliseconds of silence after which this worker's job goes to another. Default 15,000. */
  lease?: number;
}

export interface QueueWorker {
  /** Finishes the jobs in hand, then disconnects. */
  close(): Promise<void>;
}

/** A job that has outlived this many workers is taken to be what kills them, and fails. */
const MOST_STALLS = 4;

/** Serves a `queueEvaluator` with the same `problemId`, until it is closed. */
export async function queueWorker(options: QueueWorkerOptions): Promise<QueueWorker> {
  checkQueueOptions(options, {
    evaluator: having('an evaluator', 'evaluate'),
    concurrency: z.optional(wholeNumber(1, LIMITS.batch)),
    lease: z.optional(positiveNumber),
  });
  const { evaluator, concurrency = 1, lease = 15_000 } = options;
  const address = parseAddress(options.url);
  const bullmq = await loadBullMQ();
  const problem = problemKey(options.problemId);
  await checkReachable(bullmq, queueName(problem), address);
  const notice = withoutRepeats(options.onNotice);

  const evaluate = async ({ data }: { data: JobData }): Promise<unknown> => {
    try {
      if (data?.problem !== problem)
        throw new EvopError('queue', 'job', 'is for a different problem, and was refused.');
      const request = parse(requestSchema, data.request, 'queue', 'job.request');
      return encodeEvaluation(
        request.kind,
        await evaluator.evaluate(request, { signal: new AbortController().signal }),
      );
    } catch (error) {
      notice(messageOf(error));
      throw new bullmq.UnrecoverableError(FATAL + messageOf(error));
    }
  };
  const worker = new bullmq.Worker<JobData>(queueName(problem), evaluate, {
    connection: address.options,
    concurrency,
    lockDuration: Math.ceil(lease),
    stalledInterval: Math.ceil(lease / 2),
    maxStalledCount: MOST_STALLS,
    runRetryDelay: 500,
  });
  worker.on('error', (error) => notice(`Redis at ${address.label}: ${address.describe(error)}`));
  await worker.waitUntilReady();
  return { close: () => worker.close() };
}
