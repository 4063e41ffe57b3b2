// BullMQ drops the result of a job whose lock has lapsed, as it does in any long outage of Redis.
// So workers keep beside each job a claim that they can renew after an outage, and its answer.
import { randomUUID } from 'node:crypto';
import { LIFETIME_MILLISECONDS, type Link } from './link';

/** Under BullMQ's own prefix, to which a Redis user may be confined. */
export const answerKey = (queue: string, jobId: string): string => `bull:${queue}:answer:${jobId}`;

/** Gives the answer if there is one; else takes the claim, and says 1 if it was free. */
const CLAIM = `return redis.call('GET', KEYS[1])
  or (redis.call('SET', KEYS[2], ARGV[1], 'PX', ARGV[2], 'NX') and 1 or 0)`;
const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end`;

export class Ledger {
  private readonly id = randomUUID();
  private readonly claimed = new Set<string>();
  /** Answers that the run has yet to collect, in case Redis forgets them first. */
  private readonly uncollected = new Map<string, string>();
  private readonly timer: NodeJS.Timeout;
  private isTending = false;

  constructor(
    private readonly link: Link,
    private readonly queue: string,
    private readonly lease: number,
  ) {
    link.client.on('ready', () => this.restore());
    this.timer = setInterval(() => void this.tend(), Math.min(1000, lease / 4)).unref();
  }

  private claimKey(jobId: string): string {
    return `bull:${this.queue}:claim:${jobId}`;
  }

  private renew(jobId: string): Promise<unknown> {
    return this.link.client.set(this.claimKey(jobId), this.id, 'PX', this.lease);
  }

  private publish(key: string, answer: string): Promise<unknown> {
    return this.link.client.set(key, answer, 'PX', LIFETIME_MILLISECONDS);
  }

  /** Tells a Redis that has come back all that it may have forgotten. */
  private restore(): void {
    void Promise.allSettled([
      ...[...this.uncollected].map(([key, answer]) => this.publish(key, answer)),
      ...[...this.claimed].map((jobId) => this.renew(jobId)),
    ]);
  }

  private async tend(): Promise<void> {
    const { client } = this.link;
    if (this.isTending || client.status !== 'ready') return;
    this.isTending = true;
    const outages = this.link.outages;
    await Promise.allSettled([
      ...[...this.claimed].map((jobId) => this.renew(jobId)),
      ...[...this.uncollected.keys()].map(async (key) => {
        if (!(await client.exists(key)) && this.link.outages === outages)
          this.uncollected.delete(key);
      }),
    ]);
    this.isTending = false;
  }

  /** The job's answer if any worker has found it, or else whether this one may now compute it. */
  async claim(jobId: string): Promise<{ answer: unknown } | boolean> {
    if (this.claimed.has(jobId)) return false;
    const keys = [answerKey(this.queue, jobId), this.claimKey(jobId)];
    for (;;) {
      // The workers that hold claims or answers get time to say so.
      await this.link.settled();
      const outages = this.link.outages;
      const found = await this.link.client.eval(CLAIM, 2, ...keys, this.id, this.lease);
      if (typeof found === 'string') return { answer: JSON.parse(found) };
      if (found === 0) return false;
      if (this.link.outages === outages) break;
      await this.release(jobId);
    }
    this.claimed.add(jobId);
    return true;
  }

  /** Waits out an outage. If Redis refuses the answer, the job's own result may still carry it. */
  async record(jobId: string, answer: unknown): Promise<void> {
    const [key, text] = [answerKey(this.queue, jobId), JSON.stringify(answer)];
    const published = this.publish(key, text).catch(() => undefined);
    this.uncollected.set(key, text);
    await published;
  }

  async release(jobId: string): Promise<void> {
    this.claimed.delete(jobId);
    await this.link.client.eval(RELEASE, 1, this.claimKey(jobId), this.id).catch(() => undefined);
  }

  close(): void {
    clearInterval(this.timer);
  }
}
