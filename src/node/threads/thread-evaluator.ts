import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import * as z from 'zod/mini';
import { after, timedOut, type ClosableEvaluator } from '../../host/evaluator';
import type { Evaluation, Request } from '../../machine/protocol';
import { EvopError, messageOf } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { fields, parse, positiveNumber, wholeNumber } from '../../problem/schema';
import { digestsOfModule, type Digests } from '../problem-files/module-files';
import { killChildrenOf } from '../processes/descendants';
import { orElse } from '../text/files';
import { liveThreads } from './live-threads';
import type { ThreadNews, ThreadReply, ThreadSetup, ThreadTask } from './thread';

export interface ThreadOptions {
  /** Default: the number of cores. */
  threads?: number;
  /** Milliseconds after which an evaluation's thread is ended, not counting the module's loading. */
  timeout?: number;
}

const optionsSchema = fields({
  threads: z.optional(wholeNumber(1, LIMITS.batch)),
  timeout: z.optional(positiveNumber),
});

/** A thread that is blocked in a system call cannot be ended, and is not waited for any longer. */
const CLOSE_MILLISECONDS = 1000;
/** How many threads in turn may die before they have begun a point, until the module is blamed. */
const MOST_FALSE_STARTS = 3;

/** `threadEvaluator` for the given code alone. It is `ready` once its threads have tried to load that. */
export function threadPool(
  path: string,
  code: Digests | undefined,
  options: ThreadOptions,
): ClosableEvaluator & { ready: Promise<void> } {
  const { threads = availableParallelism(), timeout = Infinity } = parse(
    optionsSchema,
    options,
    'invalid-option',
    'options',
  );
  const { Piscina } = require('piscina') as typeof import('piscina');
  const pool = new Piscina<ThreadTask, ThreadReply>({
    filename: join(__dirname, 'thread.js'),
    name: 'evaluate',
    minThreads: threads,
    maxThreads: threads,
    atomics: 'disabled',
    workerData: { path: resolve(path), code } satisfies ThreadSetup,
  });
  const own = new Set<Worker>();
  const trackThreads = (): void => {
    for (const worker of pool.threads.filter((each) => !own.has(each) && each.threadId >= 0)) {
      own.add(worker);
      liveThreads.add(worker);
      worker.once('exit', () => [own, liveThreads].forEach((set) => set.delete(worker)));
    }
  };
  const onBegin = new Map<number, (thread: string | null) => void>();
  let loaded = 0;
  const ready = new Promise<void>((done) => {
    pool.on('workerDestroy', () => done());
    // A module may post messages of its own.
    pool.on('message', (news: ThreadNews | null) => {
      trackThreads();
      if (news?.evop === 'loaded' && ++loaded >= threads) done();
      if (news?.evop === 'began') onBegin.get(news.ticket)?.(news.thread);
      if (news?.evop === 'late') process.emitWarning(news.warning);
    });
  });
  // A thread that dies between evaluations is replaced, and nothing is lost with it.
  pool.on('error', () => undefined);
  let tickets = 0;
  let isClosed = false;

  async function evaluate(request: Request, signal: AbortSignal, tries = 1): Promise<Evaluation> {
    const ticket = tickets++;
    const overdue = new AbortController();
    let cancel = (): void => undefined;
    let thread: string | null | undefined;
    onBegin.set(ticket, (itsThread) => {
      thread = itsThread;
      cancel = after(timeout, () => overdue.abort());
    });
    const stopped = AbortSignal.any([signal, overdue.signal]);
    const endPrograms = (): void => killChildrenOf(thread ?? null);
    stopped.addEventListener('abort', endPrograms);
    let reply: ThreadReply;
    try {
      reply = await pool.run({ request, ticket }, { signal: stopped });
    } catch (error) {
      if (overdue.signal.aborted) return timedOut(request, timeout);
      const crash = `the thread crashed: ${messageOf(error)}`;
      if (isClosed) throw new EvopError('invalid-option', 'evaluator', 'is closed. Make another.');
      if (thread !== undefined || signal.aborted) return { id: request.id, error: crash };
      // The point was never begun, so it is not what failed.
      if (tries < MOST_FALSE_STARTS) return evaluate(request, signal, tries + 1);
      throw new EvopError('invalid-file', path, `cannot be loaded on a thread, as ${crash}`);
    } finally {
      stopped.removeEventListener('abort', endPrograms);
      onBegin.delete(ticket);
      cancel();
    }
    if ('fatal' in reply)
      throw new EvopError(reply.fatal.code, reply.fatal.field, reply.fatal.detail);
    return reply.evaluation;
  }

  return {
    ready,
    evaluate: (request, { signal }) => evaluate(request, signal),
    async close() {
      isClosed = true;
      trackThreads();
      const ended = [...own].map((worker) => new Promise((done) => worker.once('exit', done)));
      const patience = new AbortController();
      await Promise.race([
        Promise.all([pool.destroy(), ...ended]),
        sleep(CLOSE_MILLISECONDS, undefined, { signal: patience.signal }),
      ]);
      patience.abort();
    },
  };
}

/**
 * Computes requests on worker threads, each of which loads the problem module at `path`.
 * They serve its code as it is at this call, and stop the run rather than serve any other.
 */
export function threadEvaluator(path: string, options: ThreadOptions = {}): ClosableEvaluator {
  // If the module cannot be read, its threads say why.
  const code = orElse(() => digestsOfModule(path), undefined);
  const { evaluate, close } = threadPool(path, code, options);
  return { evaluate, close };
}
