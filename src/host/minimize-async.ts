import * as z from 'zod/mini';
import { LIMITS } from '../problem/limits';
import { aFunction, having, positiveNumber, wholeNumber } from '../problem/schema';
import { checkSpec, requireFunctions } from '../problem/spec';
import type { ProblemOrSpec } from '../problem/forms';
import type { AsyncProblem } from '../problem/types';
import { journalCache } from '../record/cache';
import { answerAsync } from './answer';
import { drive, type Driving, type Progress } from './drive';
import {
  guarded,
  withCache,
  withRetries,
  withTimeout,
  type Evaluate,
  type Evaluator,
} from './evaluator';
import { endTime, hostShape, machineOptions, type MinimizeOptions } from './host-options';
import { withState, type RunResult } from './outcome';
import { Session } from './session';
import { allLines, type RunStore } from './store';

export interface MinimizeAsyncOptions extends MinimizeOptions {
  /** Stops the run at once, with the best point so far and a state to resume from. */
  signal?: AbortSignal;
  /** Milliseconds after which one evaluation counts as failed. */
  timeout?: number;
  /** How often to ask again after an error or a time-out. Default 0. */
  retries?: number;
  /** Evaluations in flight at once. Default 1. It never changes the result: `batch` does. */
  concurrency?: number;
  /** Called after each answer. */
  onProgress?: (progress: Progress) => void;
  /** Keeps the run. If it already holds one, that run goes on. */
  store?: RunStore;
  /** Computes the requests in place of the problem's functions. */
  evaluator?: Evaluator;
}

const asyncShape = {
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

/** Where the command line steps into a run. */
export interface RunHooks extends Pick<Driving, 'divert'> {
  /** Called before any evaluation. What it returns is called after each answer. */
  onOpen?: (session: Session) => Promise<() => void>;
}

export async function runAsync(
  problem: ProblemOrSpec,
  options: MinimizeAsyncOptions,
  hooks: RunHooks,
): Promise<RunResult> {
  const own = machineOptions(options, asyncShape);
  const { evaluator, timeout, retries, cache, store, concurrency = 1, signal } = options;
  const end = endTime(options);
  checkSpec(problem);
  if (!evaluator) requireFunctions(problem as AsyncProblem);
  const session = await Session.open(problem, own, options);
  const onProgress = (await hooks.onOpen?.(session)) ?? options.onProgress;

  let evaluate: Evaluate = evaluator
    ? guarded(evaluator)
    : (request, context) => answerAsync(problem as AsyncProblem, request, context);
  if (timeout) evaluate = withTimeout(evaluate, timeout);
  if (retries) evaluate = withRetries(evaluate, retries);
  if (cache) evaluate = withCache(evaluate, cache);
  if (store && session.restored?.isTakenOver)
    evaluate = withCache(evaluate, journalCache(await allLines(store)));
  const layered: Evaluator = { evaluate, release: (request) => evaluator?.release?.(request) };
  try {
    return await drive(session, layered, {
      concurrency,
      end,
      signal,
      onProgress,
      divert: hooks.divert,
    });
  } catch (error) {
    throw withState(error, session.state);
  }
}

/** `minimize` for functions that return promises, or for a spec and an evaluator. */
export function minimizeAsync(
  problem: ProblemOrSpec,
  options: MinimizeAsyncOptions = {},
): Promise<RunResult> {
  return runAsync(problem, options, {});
}
