import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { Piscina } from 'piscina';
import * as z from 'zod/mini';
import { after, timedOut, type ClosableEvaluator } from '../../host/evaluator';
import { EvopError, messageOf } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { fields, parse, positiveNumber, wholeNumber } from '../../problem/schema';
import type { Began, ThreadReply, ThreadTask } from './thread';
import { killChildrenOf } from './thread-children';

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

/** Computes requests on worker threads, each of which loads the problem module at `path`. */
export function threadEvaluator(path: string, options: ThreadOptions = {}): ClosableEvaluator {
  const { threads = availableParallelism(), timeout = Infinity } = parse(
    optionsSchema,
    options,
    'invalid-option',
    'options',
  );
  const pool = new Piscina<ThreadTask, ThreadReply>({
    filename: join(__dirname, 'thread.js'),
    name: 'evaluate',
    minThreads: threads,
    maxThreads: threads,
    atomics: 'disabled',
  });
  const onBegin = new Map<number, (thread: string | null) => void>();
  pool.on('message', (message: Partial<Began> | null) =>
    onBegin.get(message?.began ?? -1)?.(message?.thread ?? null),
  );
  // A thread that dies between evaluations is replaced, and nothing is lost with it.
  pool.on('error', () => undefined);
  let tickets = 0;

  return {
    async evaluate(request, { signal }) {
      const ticket = tickets++;
      const overdue = new AbortController();
      let cancel = (): void => undefined;
      let thread: string | null = null;
      onBegin.set(ticket, (itsThread) => {
        thread = itsThread;
        cancel = after(timeout, () => overdue.abort());
      });
      const stopped = AbortSignal.any([signal, overdue.signal]);
      const endPrograms = (): void => killChildrenOf(thread);
      stopped.addEventListener('abort', endPrograms);
      let reply: ThreadReply;
      try {
        reply = await pool.run({ path: resolve(path), request, ticket }, { signal: stopped });
      } catch (error) {
        return overdue.signal.aborted
          ? timedOut(request, timeout)
          : { id: request.id, error: `the thread crashed: ${messageOf(error)}` };
      } finally {
        stopped.removeEventListener('abort', endPrograms);
        onBegin.delete(ticket);
        cancel();
      }
      if ('fatal' in reply)
        throw new EvopError(reply.fatal.code, reply.fatal.field, reply.fatal.detail);
      return reply.evaluation;
    },
    close: () => pool.destroy(),
  };
}
