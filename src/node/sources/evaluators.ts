import { answerAsync } from '../../host/answer';
import {
  hasFailed,
  withRetries,
  withTimeout,
  type ClosableEvaluator,
  type Evaluate,
} from '../../host/evaluator';
import { checkProgramsExist } from '../programs/program-files';
import { solving } from '../programs/program-evaluator';
import { awaitStopSignal, hearSignals } from '../processes/stop-signal';
import { threadPool } from '../threads/thread-evaluator';
import type { ProblemSource } from './source';

/** How evaluations are carried out. None of it changes the result. */
export interface HostFlags {
  jobs?: number;
  /** Seconds. */
  timeout?: number;
  retries?: number;
}

const nothingToClose = (): Promise<void> => Promise.resolve();

/**
 * Ctrl-C also ends a program that a module has started, and what the module makes of that is no
 * answer. So the run hears of the interrupt first, and leaves the point for its resumption.
 */
function behindSignals(evaluate: Evaluate): Evaluate {
  return async (request, context) => {
    const began = performance.now();
    const evaluation = await evaluate(request, context);
    // Node's message for a module's own program does not say how that ended.
    const isProgram = 'error' in evaluation && evaluation.error.startsWith('Command failed');
    if (hasFailed(evaluation))
      await awaitStopSignal(began, isProgram ? 'hidden program' : 'other', context.signal);
    await hearSignals();
    return evaluation;
  };
}

/** Computes a problem's requests on this machine. `offMain` keeps a module off the main thread. */
export function localEvaluator(
  source: ProblemSource,
  { jobs = 1, timeout, retries = 0 }: HostFlags,
  offMain = false,
): ClosableEvaluator & { ready?: Promise<void> } {
  const milliseconds = timeout && 1000 * timeout;
  if (source.kind === 'file') {
    checkProgramsExist(source.programs, source.folder);
    const programs = source.programs.map((program) => ({
      ...program,
      timeout: timeout ?? program.timeout,
    }));
    return { evaluate: solving({ ...source, programs }, retries), close: nothingToClose };
  }
  // Only a thread can be stopped in the middle of a computation.
  if (source.kind === 'module' && (jobs > 1 || milliseconds || offMain)) {
    const threads = threadPool(source.name, source.code, { threads: jobs, timeout: milliseconds });
    return {
      ...threads,
      evaluate: withRetries(
        behindSignals((request, context) => threads.evaluate(request, context)),
        retries,
      ),
    };
  }
  const call = behindSignals((request, context) => answerAsync(source.problem, request, context));
  return {
    evaluate: withRetries(milliseconds ? withTimeout(call, milliseconds) : call, retries),
    close: nothingToClose,
  };
}
