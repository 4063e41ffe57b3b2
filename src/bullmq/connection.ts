import { createHash } from 'node:crypto';
import type * as BullMQ from 'bullmq';
import type { Request } from '../machine/protocol';
import { EvopError, messageOf } from '../problem/errors';

/** All that a job carries: data, and never code or a command. */
export interface JobData {
  problem: string;
  request: Request;
}

/** Failures with this opening stop the run. Any other is a failed evaluation. */
export const FATAL = 'evop cannot go on: ';

/** BullMQ and its Redis client are optional, so they are loaded only here. */
export async function loadBullMQ(): Promise<typeof BullMQ> {
  try {
    await import('ioredis');
    return await import('bullmq');
  } catch (cause) {
    const fix = 'needs two packages that are not installed. Run: npm install bullmq ioredis';
    throw new EvopError('queue', 'evop/bullmq', fix, { cause });
  }
}

export function problemKey(problemId: string): string {
  return createHash('sha256').update(problemId).digest('hex').slice(0, 16);
}

/** Each problem has its own queue, so that a worker never takes a job from those who can do it. */
export const queueName = (problem: string): string => `evop-${problem}`;

export interface Address {
  options: BullMQ.RedisOptions;
  /** The host and port alone: safe to print. */
  label: string;
  /** An error's message with the password taken out. */
  describe(error: unknown): string;
}

export function parseAddress(url: string): Address {
  try {
    const {
      protocol,
      hostname,
      port,
      username,
      password: encoded,
      pathname,
      search,
      hash,
    } = new URL(url);
    const db = Number(pathname.slice(1));
    if (!/^rediss?:$/.test(protocol) || hostname === '' || !Number.isInteger(db) || search || hash)
      throw new Error();
    const password = decodeURIComponent(encoded);
    const options: BullMQ.RedisOptions = {
      host: hostname.replace(/^\[|\]$/g, ''),
      port: Number(port || 6379),
      db,
      username: decodeURIComponent(username) || undefined,
      password: password || undefined,
      tls: protocol === 'rediss:' ? {} : undefined,
      // Wait out a restart of Redis, however long it takes.
      maxRetriesPerRequest: null,
      retryStrategy: (tries) => Math.min(100 * tries, 2000),
    };
    const describe = (error: unknown): string =>
      password ? messageOf(error).replaceAll(password, '***') : messageOf(error);
    return { options, label: `${hostname}:${options.port}`, describe };
  } catch {
    // Neither the URL nor the parser's error is passed on: either may hold the password.
    const fix =
      'must look like redis://host:6379 or redis://:password@host:6379/0, with any special character in the password percent-encoded.';
    throw new EvopError('invalid-option', 'the Redis URL', fix);
  }
}

const FIRST_CONTACT_MILLISECONDS = 5000;

/** Fails at once, with the reason, if Redis cannot be used. Later outages are waited out. */
export async function checkReachable(
  bullmq: typeof BullMQ,
  name: string,
  address: Address,
): Promise<void> {
  const connection = {
    ...address.options,
    retryStrategy: () => null,
    connectTimeout: FIRST_CONTACT_MILLISECONDS,
    commandTimeout: FIRST_CONTACT_MILLISECONDS,
  };
  const probe = new bullmq.Queue(name, { connection, skipMetasUpdate: true });
  let first: unknown;
  probe.on('error', (error) => (first ??= error));
  try {
    await probe.getWaitingCount();
  } catch (error) {
    throw new EvopError(
      'queue',
      `Redis at ${address.label}`,
      `cannot be used (${address.describe(first ?? error)}). Check that it is running, and the URL and password.`,
    );
  } finally {
    await probe.close().catch(() => undefined);
  }
}

const REPEAT_MILLISECONDS = 60_000;

/** Passes each notice on at most once a minute. */
export function withoutRepeats(onNotice?: (message: string) => void): (message: string) => void {
  const saidAt = new Map<string, number>();
  return (message) => {
    if (Date.now() - (saidAt.get(message) ?? 0) < REPEAT_MILLISECONDS) return;
    saidAt.set(message, Date.now());
    onNotice?.(message);
  };
}
