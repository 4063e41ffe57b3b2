import { createHash } from 'node:crypto';
import { isIP } from 'node:net';
import type * as BullMQ from 'bullmq';
import type { Request } from '../machine/protocol';
import { EvopError, messageOf } from '../problem/errors';

/** All that a job carries: data, and never code or a command. */
export interface JobData {
  problem: string;
  request: Request;
  /** Which opening of which run sent it. Release 1.0 gave none. */
  scope?: string;
  /** How often a worker has begun it alone, and has not been heard from since. */
  deaths?: number;
}

/** Failures with this opening stop the run. After any other, the job is sent again. */
export const FATAL = 'evop cannot go on: ';

/** The longest wait between two tries to reach Redis. */
export const RECONNECT_MILLISECONDS = 500;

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
    if (
      !/^rediss?:$/.test(protocol) ||
      hostname === '' ||
      !/^(\/\d{0,9})?$/.test(pathname) ||
      search ||
      hash
    )
      throw new Error();
    const password = decodeURIComponent(encoded);
    const host = hostname.replace(/^\[|\]$/g, '');
    const options: BullMQ.RedisOptions = {
      host,
      port: Number(port || 6379),
      db,
      username: decodeURIComponent(username) || undefined,
      password: password || undefined,
      // Node sends no server name unless told to, and hosted servers choose their certificate by it.
      tls: protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
      // Wait out a restart of Redis, however long it takes.
      maxRetriesPerRequest: null,
      retryStrategy: (tries) => Math.min(100 * tries, RECONNECT_MILLISECONDS),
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
