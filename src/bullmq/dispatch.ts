// The run's side of a job: send it, keep it in Redis until it has an answer, and remove it.
import type { Job, Queue } from 'bullmq';
import type { Evaluation } from '../machine/protocol';
import { EvopError } from '../problem/errors';
import { decodeEvaluation } from '../record/evaluation-json';
import { FATAL, type JobData } from './connection';
import { answerKey } from './ledger';
import { KEEP_FINISHED, LIFETIME_MILLISECONDS, type Link } from './link';

/** How often a job that waits is checked for its place in the queue, and given a new lifetime. */
const UPKEEP_MILLISECONDS = 2000;

export class Dispatch {
  private readonly removals = new Set<Promise<unknown>>();

  constructor(
    private readonly queue: Queue<JobData>,
    private readonly link: Link,
  ) {}

  private async prolong(jobId: string): Promise<void> {
    await this.link.client.pexpire(this.queue.toKey(jobId), LIFETIME_MILLISECONDS);
  }

  private async send(jobId: string, data: JobData): Promise<void> {
    // A worker that still has the job gets time to tell a Redis that forgot it.
    await this.link.settled();
    const keep = { removeOnComplete: KEEP_FINISHED, removeOnFail: KEEP_FINISHED };
    // Adding is safe to repeat: BullMQ ignores a job whose id it already holds.
    await this.queue.add('evaluate', data, { jobId, attempts: 1, ...keep });
    await this.prolong(jobId);
  }

  /** The answer of a job that has finished. If it has none, it is removed, to be sent again. */
  private async collect(
    job: Job<JobData>,
    { request, scope }: JobData,
  ): Promise<Evaluation | null> {
    const { id } = request;
    const { failedReason, returnvalue } = job;
    if (!failedReason) return decodeEvaluation(id, returnvalue) as unknown as Evaluation;
    // Only a worker of release 1.0 leaves the counting of its deaths to BullMQ.
    if (failedReason.startsWith('job stalled'))
      return { id, error: `its worker died each time: ${failedReason}` };
    await job.remove();
    if (!failedReason.startsWith(FATAL)) throw new Error(failedReason);
    // The worker that refused a job of an earlier opening may have been mended since.
    if (job.data?.scope !== scope) return null;
    throw new EvopError('queue', 'a worker', failedReason.slice(FATAL.length));
  }

  /** A function that gives the job's answer, or null while it has none, and sends it when need be. */
  poller(jobId: string, data: JobData): () => Promise<Evaluation | null> {
    let tendedAt = Date.now();
    return async () => {
      const job = await this.queue.getJob(jobId);
      if (job?.finishedOn) return this.collect(job, data);
      if (!job) {
        await this.send(jobId, data);
      } else if (Date.now() - tendedAt > UPKEEP_MILLISECONDS) {
        tendedAt = Date.now();
        // A Redis that is short of memory may evict a list, and keep the jobs that were in it.
        if ((await job.getState()) === 'unknown') await this.queue.remove(jobId);
        else await this.prolong(jobId);
      }
      return null;
    };
  }

  /** Removes the job and its answer, unless a worker has it. What stays behind expires. */
  async remove(jobId: string): Promise<void> {
    const removal = this.queue
      .remove(jobId)
      .then((count) => count && this.link.client.del(answerKey(this.queue.name, jobId)))
      .catch(() => undefined);
    this.removals.add(removal);
    await removal;
    this.removals.delete(removal);
  }

  async removalsDone(): Promise<void> {
    await Promise.all(this.removals);
  }
}
