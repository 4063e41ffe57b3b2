// The script of each worker thread. It loads the problem itself, since functions cannot be sent.
import { AsyncLocalStorage } from 'node:async_hooks';
import { parentPort, workerData } from 'node:worker_threads';
import { answerAsync } from '../../host/answer';
import type { Evaluation, Request } from '../../machine/protocol';
import { EvopError, messageOf } from '../../problem/errors';
import type { Digests } from '../problem-files/module-files';
import { chdirRefusal, loadProblemModule } from '../problem-files/problem-module';
import { thisThread } from '../processes/descendants';

export interface ThreadSetup {
  path: string;
  code: Digests | undefined;
}

export interface ThreadTask {
  request: Request;
  /** Posted back when the evaluation itself begins, so that loading is not timed. */
  ticket: number;
}

/** An error that must stop the run is sent as data, since its class would not survive the trip. */
export type ThreadReply =
  { evaluation: Evaluation } | { fatal: Pick<EvopError, 'code' | 'field' | 'detail'> };

export type ThreadNews =
  | { evop: 'loaded' }
  | { evop: 'began'; ticket: number; thread: string | null }
  | { evop: 'late'; warning: string };

const post = (news: ThreadNews): void => parentPort?.postMessage(news);

/** The evaluation that started the code now running, through any promise or timer. */
const origin = new AsyncLocalStorage<{ id: number; isAnswered: boolean }>();
let hasWarned = false;

/** An error that nothing catches ends the thread, unless its own evaluation is already over. */
function onStrayError(error: unknown): void {
  const evaluation = origin.getStore();
  if (evaluation?.isAnswered) {
    const warning = `Request ${evaluation.id} raised an error after its answer, which stands: ${messageOf(error)}. Await all that the problem's functions start.`;
    if (!hasWarned) post({ evop: 'late', warning });
    hasWarned = true;
  } else if (process.listenerCount('uncaughtException') === 1) {
    process.off('uncaughtException', onStrayError);
    // Raised anew, so that Node passes it to the pool as it would have.
    process.nextTick(() => {
      throw error;
    });
  }
}
process.on('uncaughtException', onStrayError);

const { path, code } = workerData as ThreadSetup;
let hasMoved = false;
// Node refuses this on a thread, at every point alike. So it is no fault of the point.
process.chdir = (): void => {
  hasMoved = true;
  throw chdirRefusal(path);
};

const loading = loadProblemModule(path, code);
// The first evaluation reports a failure to load.
void loading.catch(() => undefined).then(() => post({ evop: 'loaded' }));

export async function evaluate({ request, ticket }: ThreadTask): Promise<ThreadReply> {
  const own = { id: request.id, isAnswered: false };
  try {
    const { problem } = await loading;
    if (problem.variables.length !== request.x.length) {
      const fix = `has another number of variables than the run: ${problem.variables.length}, not ${request.x.length}. Give the module of the run's problem.`;
      throw new EvopError('problem-changed', path, fix);
    }
    post({ evop: 'began', ticket, thread: thisThread() });
    const context = { signal: new AbortController().signal };
    const evaluation = await origin.run(own, () => answerAsync(problem, request, context));
    if (hasMoved) throw chdirRefusal(path);
    return { evaluation };
  } catch (error) {
    if (!(error instanceof EvopError)) throw error;
    return { fatal: { code: error.code, field: error.field, detail: error.detail } };
  } finally {
    own.isAnswered = true;
  }
}
