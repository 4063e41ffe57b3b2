// evop's own connection to Redis, beside those of BullMQ.
import { setTimeout as sleep } from 'node:timers/promises';
import type * as BullMQ from 'bullmq';
import type { Redis, RedisOptions } from 'ioredis';
import { EvopError } from '../problem/errors';
import { RECONNECT_MILLISECONDS, type Address } from './connection';

/** How long Redis keeps the jobs and answers of a run that nobody resumes. */
export const LIFETIME_MILLISECONDS = 30 * 24 * 3_600_000;
/** An expired job's id stays in BullMQ's lists until this setting clears it. */
export const KEEP_FINISHED = { age: LIFETIME_MILLISECONDS / 1000 };
const FIRST_CONTACT_MILLISECONDS = 5000;
/** After this, everyone who waited for Redis has found it again. */
const SETTLE_MILLISECONDS = 3 * RECONNECT_MILLISECONDS;

export interface Link {
  bullmq: typeof BullMQ;
  client: Redis;
  /** How often the connection has been lost. */
  readonly outages: number;
  /** Waits until Redis has been back for long enough that the others know it too. */
  settled(): Promise<void>;
  close(): void;
}

/** BullMQ and its Redis client are optional, so they are loaded only here. */
async function loadPackages(): Promise<{ bullmq: typeof BullMQ; Client: typeof Redis }> {
  try {
    return { Client: (await import('ioredis')).Redis, bullmq: await import('bullmq') };
  } catch (cause) {
    const fix = 'needs two packages that are not installed. Run: npm install bullmq ioredis';
    throw new EvopError('queue', 'evop/bullmq', fix, { cause });
  }
}

async function checkUsable(Client: typeof Redis, address: Address): Promise<void> {
  const probe = new Client({
    ...(address.options as RedisOptions),
    retryStrategy: () => null,
    connectTimeout: FIRST_CONTACT_MILLISECONDS,
    commandTimeout: FIRST_CONTACT_MILLISECONDS,
  });
  const errors: unknown[] = [];
  // A database that the server lacks shows only here: the client goes on with number 0.
  probe.on('error', (error) => errors.push(error));
  await probe.eval('return 1', 0).catch((error: unknown) => errors.push(error));
  probe.disconnect();
  if (errors.length === 0) return;
  const reason = address.describe(errors[0]);
  const fix = /DB index|SELECT/.test(reason)
    ? `It has no database ${address.options.db}: give another at the end of the URL.`
    : 'Check that it is running, and the URL and password.';
  throw new EvopError('queue', `Redis at ${address.label}`, `cannot be used (${reason}). ${fix}`);
}

/** Fails at once, with the reason, if Redis cannot be used. Later outages are waited out. */
export async function openLink(address: Address): Promise<Link> {
  const { bullmq, Client } = await loadPackages();
  await checkUsable(Client, address);
  const client = new Client(address.options as RedisOptions);
  let outages = 0;
  let settledAt = 0;
  let isClosed = false;
  // BullMQ's connections report the same outages.
  client.on('error', () => undefined);
  client.on('close', () => {
    outages++;
    settledAt = Infinity;
  });
  client.on('ready', () => {
    if (outages > 0) settledAt = performance.now() + SETTLE_MILLISECONDS;
  });
  return {
    bullmq,
    client,
    get outages() {
      return outages;
    },
    async settled() {
      while (performance.now() < settledAt && !isClosed) await sleep(50);
    },
    close() {
      isClosed = true;
      client.disconnect();
    },
  };
}
