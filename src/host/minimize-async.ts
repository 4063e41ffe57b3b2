import * as z from 'zod/mini';
import { init } from '../machine/init';
import { requireFunctions } from '../problem/goal';
import { LIMITS } from '../problem/limits';
import { aFunction, having, positiveNumber, wholeNumber } from '../problem/schema';
import { checkSpec } from '../problem/spec';
import type { AnyAsyncProblem, AnySpec, DeclaredProblem } from '../problem/forms';
import type { DeclaredVariable, AsyncProblem, Spec, Variable } from '../problem/types';
import { journalCache } from '../record/cache';
import { answerAsync } from './answer';
import { drive, type Driving, type Progress } from './drive';
import {
  afresh,
  guarded,
  withCache,
  withRetries,
  withTimeout,
  type Evaluate,
  type Evaluator,
} from './evaluator';
import { endTime, hostShape, machineOptions, type MinimizeOptions } from './host-options';
import { impatient, Interruption, StoreHung } from './interruption';
import { outcomeOf, withState, withUnsaved, type ResultOf, type RunResult } from './outcome';
import { Session } from './keeping/session';
import { allLines, type RunStore } from './keeping/store';

export interface MinimizeAsyncOptions extends MinimizeOptions {
  /** Stops the run at once, with the best point so far and a state to resume from. */
  signal?: AbortSignal;
  /** Milliseconds after which one evaluation counts as failed. */
  timeout?: number;
  /** How often to ask again after an error or a time-out. Default 0. */
  retries?: number;
  /** Evaluations in flight at once. Default 1, or `batch` when rolling. In rounds it never changes the result. */
  concurrency?: number;
  /** Called after each answer. */
  onProgress?: (progress: Progress) => void;
  /** Keeps the run. If it already holds one, that run goes on. */
  store?: RunStore;
  /** Computes the requests in place of the problem's functions. */
  evaluator?: Evaluator;
}

export const asyncShape = {
  ...hostShape,
  signal: z.optional(having('an AbortSignal', 'addEventListener')),
  timeout: z.optional(positiveNumber),
  retries: z.optional(wholeNumber(0, LIMITS.retries)),
  concurrency: z.optional(wholeNumber(1, LIMITS.batch)),
  onProgress: z.optional(aFunction),
  store: z.optional(
    having('a store', 'appendJournal', 'readJournal', 'writeCheckpoint', 'readCheckpoint'),
  ),
  evaluator: z.optional(having('an evaluator', 'evaluate')),
};

/** Evaluates an open run's requests, until it ends or is interrupted. */
export async function evaluateUntil(
  interruption: Interruption,
  session: Session,
  problem: DeclaredProblem,
  options: MinimizeAsyncOptions,
  /** Makes the diversion from the way that requests are evaluated. */
  diverting?: (evaluate: Evaluate) => Driving['divert'],
): Promise<RunResult> {
  const { evaluator, timeout, retries, cache, onProgress } = options;
  const { store } = session;
  const { schedule, batch } = session.state.options;
  const { concurrency = schedule === 'rolling' ? batch : 1 } = options;

  const compute: Evaluate = evaluator
    ? guarded(evaluator)
    : (request, context) => answerAsync(problem as AsyncProblem, request, context);
  // A look-up in the cache, or an earlier try, may have outlasted the run.
  let evaluate: Evaluate = (request, context) =>
    interruption.kind ? Promise.reject(new Error(interruption.kind)) : compute(request, context);
  const isNoisy = Boolean(session.state.options.noise);
  if (isNoisy && evaluator) evaluate = afresh(evaluate);
  if (timeout) evaluate = withTimeout(evaluate, timeout);
  if (retries) evaluate = withRetries(evaluate, retries);
  if (cache) evaluate = withCache(evaluate, cache);
  if (store && session.restored?.isTakenOver && !isNoisy)
    evaluate = withCache(evaluate, journalCache(await allLines(store)));
  const layered: Evaluator = { evaluate, release: (request) => evaluator?.release?.(request) };
  try {
    return await drive(session, layered, {
      concurrency,
      interruption,
      onProgress,
      divert: diverting?.(evaluate),
    });
  } catch (error) {
    throw withState(error, session.state);
  }
}

async function runAsync(
  problem: DeclaredProblem,
  options: MinimizeAsyncOptions,
): Promise<RunResult> {
  const own = machineOptions(options, asyncShape);
  checkSpec(problem);
  if (!options.evaluator) requireFunctions(problem as AsyncProblem);
  const interruption = new Interruption(endTime(options), options.signal);
  try {
    const store = options.store && impatient(options.store, interruption);
    const session = await Session.open(problem, own, { ...options, store });
    return await evaluateUntil(interruption, session, problem, options);
  } catch (error) {
    if (!(error instanceof StoreHung)) throw error;
    const unopened = outcomeOf(options.state ?? init(problem, own), interruption.kind);
    const lack = 'nothing was evaluated or saved, and this result leaves out any run that it holds';
    return withUnsaved(unopened, [], lack);
  } finally {
    interruption.close();
  }
}

/** `minimize` for functions that return promises, or for a spec and an evaluator. */
export function minimizeAsync<const Kind extends DeclaredVariable = Variable>(
  problem: AnyAsyncProblem<Kind> | AnySpec<Kind>,
  options?: MinimizeAsyncOptions,
): Promise<ResultOf<Kind>>;
export function minimizeAsync(
  problem: AsyncProblem | Spec,
  options?: MinimizeAsyncOptions,
): Promise<RunResult>;
export function minimizeAsync(
  problem: object,
  options: MinimizeAsyncOptions = {},
): Promise<RunResult> {
  return runAsync(problem as DeclaredProblem, options);
}
