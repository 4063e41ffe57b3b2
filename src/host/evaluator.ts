import { isError, isFields, refuseValue } from '../machine/answers/check-evaluation';
import type { Evaluation, Request } from '../machine/protocol';
import { EvopError, quote } from '../problem/errors';
import type { CallContext } from '../problem/types';
import { questionOf, type AnswerCache } from '../record/cache';

/**
 * Computes requests somewhere else: in a program, a thread or a queue. It resolves with
 * `{ id, error }` for a point that failed, and rejects only when the whole run must stop.
 */
export interface Evaluator {
  evaluate(request: Request, context: CallContext): Promise<Evaluation>;
  /** Called once the answer is safely stored, so that any other copy of it can go. */
  release?(request: Request): void;
}

export interface ClosableEvaluator extends Evaluator {
  close(): Promise<void>;
}

export type Evaluate = Evaluator['evaluate'];

const holdsNaN = (data: unknown): boolean =>
  typeof data === 'object' && data !== null
    ? Object.values(data).some(holdsNaN)
    : Number.isNaN(data);

/** Whether the answer is one that an evaluation gives when it is cut short. */
export function hasFailed(evaluation: Evaluation): boolean {
  return isError(evaluation) || holdsNaN(evaluation);
}

/** The request with its own x, for user code that may change it. */
export function copyOf(request: Request): Request {
  return { ...request, x: request.x.slice() };
}

/** Refuses what a user's evaluator or cache returned, unless it is an answer to this request. */
export function answerTo({ id }: Request, returned: unknown, field: string): Evaluation {
  if (!isFields(returned)) refuseValue(field, "an object with the request's id", returned);
  if (returned.id !== id) {
    const fix = `must be ${id}, not ${quote(returned.id)}. Copy it from the request.`;
    throw new EvopError('invalid-evaluation', `${field}.id`, fix);
  }
  return returned as unknown as Evaluation;
}

/** A user's evaluator, which may return at once, change its request or forget to answer. */
export function guarded(evaluator: Evaluator): Evaluate {
  return async (request, context) =>
    answerTo(request, await evaluator.evaluate(copyOf(request), context), 'evaluate(request)');
}

/** `setTimeout` for any length: past about 25 days it would fire at once. Returns its cancel. */
export function after(milliseconds: number, act: () => void): () => void {
  const longest = 2 ** 31 - 1;
  let timer: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    timer = setTimeout(
      () => (left > longest ? wait(left - longest) : act()),
      Math.min(left, longest),
    );
  };
  wait(Math.max(0, milliseconds));
  return () => clearTimeout(timer);
}

export function timedOut({ id }: Request, milliseconds: number): Evaluation {
  return { id, error: `timed out after ${milliseconds / 1000} s` };
}

/** Fails an evaluation that takes too long, and aborts its signal. */
export function withTimeout(evaluate: Evaluate, milliseconds: number): Evaluate {
  return (request, { signal }) =>
    new Promise((resolve, reject) => {
      const call = new AbortController();
      const cleanUp = (): void => {
        cancel();
        signal.removeEventListener('abort', abort);
      };
      const abort = (): void => {
        cleanUp();
        call.abort();
      };
      const cancel = after(milliseconds, () => {
        resolve(timedOut(request, milliseconds));
        abort();
      });
      signal.addEventListener('abort', abort);
      void evaluate(request, { signal: call.signal }).then(resolve, reject).finally(cleanUp);
    });
}

/** Asks again after an error or a time-out. NaN is an answer, and is not asked again. */
export function withRetries(evaluate: Evaluate, retries: number): Evaluate {
  return async (request, context) => {
    for (let left = retries; ; left--) {
      const evaluation = await evaluate(request, context);
      if (!isError(evaluation) || left === 0 || context.signal.aborted) return evaluation;
    }
  };
}

export function withCache(evaluate: Evaluate, cache: AnswerCache): Evaluate {
  return async (request, context) => {
    // A cache in a database gives a promise.
    const known = await Promise.resolve(cache(copyOf(request)));
    if (known) return answerTo(request, known, 'cache(request)');
    context.signal.throwIfAborted();
    return evaluate(request, context);
  };
}

/** A call for one of the many runs that a worker serves. */
export interface ScopedContext extends CallContext {
  /** No answer is remembered from one scope to another, since data files may have changed. */
  scope?: string;
}

/** With noise, a point that is asked for again must be measured again. So no two requests share a scope. */
export function afresh(evaluate: Evaluate): Evaluate {
  return (request, context) => {
    const scoped: ScopedContext = { ...context, scope: `request ${request.id}` };
    return evaluate(request, scoped);
  };
}

const MOST_SCOPES = 16;

/** Computes each point once, however often the classic moves come back to it. */
export function oncePerPoint(evaluate: Evaluate): Evaluate {
  const scopes = new Map<string | undefined, Map<string, Promise<Evaluation>>>();
  return async (request, context: ScopedContext) => {
    const answers = scopes.get(context.scope) ?? new Map<string, Promise<Evaluation>>();
    // The scope that was used longest ago comes first, and is the one to go.
    scopes.delete(context.scope);
    scopes.set(context.scope, answers);
    if (scopes.size > MOST_SCOPES) scopes.delete(scopes.keys().next().value);
    const question = questionOf(request);
    const pending = answers.get(question) ?? evaluate(request, context);
    answers.set(question, pending);
    // An evaluation that was cut short says nothing about its point.
    const forget = (): boolean => answers.delete(question);
    context.signal.addEventListener('abort', forget);
    try {
      return { ...(await pending), id: request.id };
    } catch (error) {
      forget();
      throw error;
    } finally {
      context.signal.removeEventListener('abort', forget);
    }
  };
}
