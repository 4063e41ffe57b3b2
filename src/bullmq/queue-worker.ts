import type { Job } from 'bullmq';
import * as z from 'zod/mini';
import { hasFailed, type Evaluator, type ScopedContext } from '../host/evaluator';
import { EvopError, messageOf } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { having, parse, positiveNumber, wholeNumber } from '../problem/schema';
import { encodeEvaluation } from '../record/evaluation-json';
import { requestSchema } from '../machine/schemas';
import {
  FATAL,
  parseAddress,
  problemKey,
  queueName,
  withoutRepeats,
  type JobData,
} from './connection';
import { Ledger } from './ledger';
import { KEEP_FINISHED, openLink } from './link';
import { checkQueueOptions, type QueueOptions } from './options';
import { Turns } from './turns';

export interface QueueWorkerOptions extends QueueOptions {
  /** It must not block the event loop for long: use programs or threads for slow functions. */
  evaluator: Evaluator;
  /** Jobs at once. Default 1. */
  concurrency?: number;
  /** Milliseconds of silence after which this worker's job goes to another. Default 15,000. */
  lease?: number;
}

export interface QueueWorker {
  /** Finishes the jobs in hand, then disconnects. Any that fails meanwhile goes to another worker. */
  close(): Promise<void>;
}

/** Thrown by an evaluator that leaves its job to another worker. */
export class HandBack extends Error {}

/** After its first worker, a job runs alone. If it outlives this many more, it is what kills them. */
const MOST_DEATHS = 4;
/** How long a job that was handed back, or is in another worker's hands, waits to be offered again. */
const OFFER_AGAIN_MILLISECONDS = 250;
/** What BullMQ says of a job whose lock has lapsed. The ledger keeps its answer all the same. */
const LOST_LOCK =
  /Missing (lock|key) for job|Lock mismatch|could not renew lock|is not in the active/;

/** Serves a `queueEvaluator` with the same `problemId`, until it is closed. */
export async function queueWorker(options: QueueWorkerOptions): Promise<QueueWorker> {
  checkQueueOptions(options, {
    evaluator: having('an evaluator', 'evaluate'),
    concurrency: z.optional(wholeNumber(1, LIMITS.batch)),
    lease: z.optional(positiveNumber),
  });
  const { evaluator, concurrency = 1 } = options;
  const lease = Math.ceil(options.lease ?? 15_000);
  const address = parseAddress(options.url);
  const problem = problemKey(options.problemId);
  const link = await openLink(address);
  const { bullmq } = link;
  const notice = withoutRepeats(options.onNotice);
  const ledger = new Ledger(link, queueName(problem), lease);
  const turns = new Turns();
  let isClosing = false;

  const compute = async ({ id = '', data }: Job<JobData>): Promise<unknown> => {
    try {
      if (data.problem !== problem)
        throw new EvopError('queue', 'job', 'is for a different problem, and was refused.');
      const request = parse(requestSchema, data.request, 'queue', 'job.request');
      const scope = data.scope ?? id.split('-')[0];
      const context: ScopedContext = { signal: new AbortController().signal, scope };
      const evaluation = await evaluator.evaluate(request, context);
      // The signal that stops this worker has most likely ended its program too.
      if (isClosing && hasFailed(evaluation)) throw new HandBack();
      return encodeEvaluation(request.kind, evaluation);
    } catch (error) {
      if (isClosing || error instanceof HandBack) throw new HandBack();
      notice(messageOf(error));
      throw new bullmq.UnrecoverableError(FATAL + messageOf(error));
    }
  };

  /** BullMQ's own count of stalls takes in a neighbour's crashes and Redis's outages. */
  const computeAlone = async (job: Job<JobData>): Promise<unknown> => {
    const { deaths = 0 } = job.data;
    if (deaths >= MOST_DEATHS)
      return { error: `its worker died each time, ${MOST_DEATHS + 1} times in turn` };
    if (isClosing) throw new HandBack();
    await job.updateData({ ...job.data, deaths: deaths + 1 });
    try {
      return await compute(job);
    } finally {
      job.updateData({ ...job.data, deaths }).catch(() => undefined);
    }
  };

  const answer = async (job: Job<JobData>): Promise<unknown> => {
    const jobId = job.id as string;
    if (job.data?.request === undefined)
      throw new Error('it dropped a job, which is sent again. Set maxmemory-policy to noeviction.');
    const claim = await ledger.claim(jobId);
    if (claim === false) throw new HandBack();
    if (claim !== true) return claim.answer;
    try {
      const isSuspect = job.stalledCounter > 0;
      return await turns.run(isSuspect, async () => {
        const found = await (isSuspect ? computeAlone(job) : compute(job));
        // Within the turn, since the next job may be one that kills this worker.
        await ledger.record(jobId, found);
        return found;
      });
    } finally {
      await ledger.release(jobId);
    }
  };

  const serve = (job: Job<JobData>, token?: string): Promise<unknown> =>
    answer(job).catch(async (error: unknown) => {
      if (!(error instanceof HandBack)) throw error;
      await job.moveToDelayed(Date.now() + OFFER_AGAIN_MILLISECONDS, token);
      throw new bullmq.DelayedError();
    });

  const worker = new bullmq.Worker<JobData>(queueName(problem), serve, {
    connection: address.options,
    concurrency,
    lockDuration: lease,
    stalledInterval: Math.ceil(lease / 2),
    maxStalledCount: 2 ** 30,
    runRetryDelay: 500,
    removeOnComplete: KEEP_FINISHED,
    removeOnFail: KEEP_FINISHED,
  });
  worker.on('error', (error) => {
    if (!LOST_LOCK.test(error.message))
      notice(`Redis at ${address.label}: ${address.describe(error)}`);
  });
  await worker.waitUntilReady();
  return {
    async close() {
      isClosing = true;
      await worker.close();
      ledger.close();
      link.close();
    },
  };
}
