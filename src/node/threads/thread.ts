// The script of each worker thread. It loads the problem itself, since functions cannot be sent.
import { parentPort } from 'node:worker_threads';
import { answerAsync } from '../../host/answer';
import type { Evaluation, Request } from '../../machine/protocol';
import { EvopError } from '../../problem/errors';
import { loadProblemModule, type ProblemModule } from '../problem-files/problem-module';
import { thisThread } from './thread-children';

export interface ThreadTask {
  path: string;
  request: Request;
  /** Posted back when the evaluation itself begins, so that loading is not timed. */
  ticket: number;
}

/** An error that must stop the run is sent as data, since its class would not survive the trip. */
export type ThreadReply =
  { evaluation: Evaluation } | { fatal: Pick<EvopError, 'code' | 'field' | 'detail'> };

export interface Began {
  began: number;
  thread: string | null;
}

let loading: Promise<ProblemModule> | undefined;

export async function evaluate({ path, request, ticket }: ThreadTask): Promise<ThreadReply> {
  try {
    const { problem } = await (loading ??= loadProblemModule(path));
    if (problem.variables.length !== request.x.length) {
      const fix = `has another number of variables than the run: ${problem.variables.length}, not ${request.x.length}. Give the module of the run's problem.`;
      throw new EvopError('problem-changed', path, fix);
    }
    parentPort?.postMessage({ began: ticket, thread: thisThread() } satisfies Began);
    return {
      evaluation: await answerAsync(problem, request, { signal: new AbortController().signal }),
    };
  } catch (error) {
    if (!(error instanceof EvopError)) throw error;
    return { fatal: { code: error.code, field: error.field, detail: error.detail } };
  }
}
