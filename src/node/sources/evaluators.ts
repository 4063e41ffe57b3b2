import { dirname, resolve } from 'node:path';
import { answerAsync } from '../../host/answer';
import {
  hasFailed,
  withRetries,
  withTimeout,
  type ClosableEvaluator,
  type Evaluate,
} from '../../host/evaluator';
import { CodeWatch } from '../programs/code-watch';
import { RunNotes, storedNotes, withNotes } from '../programs/run-notes';
import { sharingNotes } from '../programs/shared-files';
import { checkProgramsExist } from '../programs/program-files';
import { solving } from '../programs/program-evaluator';
import { awaitStopSignal, hearSignals } from '../processes/stop-signal';
import { threadPool } from '../threads/thread-evaluator';
import { changedCode, fingerprintOf, type ProblemSource } from './source';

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

/** A module is loaded once, but what it depends on is read anew for each point. */
function watching(source: ProblemSource, evaluate: Evaluate): Evaluate {
  if (source.kind !== 'module' || source.dependsOn.length === 0) return evaluate;
  const code = { sure: source.dependsOn, likely: [] };
  const watch = new CodeWatch([code], dirname(resolve(source.name)));
  return (request, context) => watch.around(code, () => evaluate(request, context));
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
        behindSignals(watching(source, (request, context) => threads.evaluate(request, context))),
        retries,
      ),
    };
  }
  const call = behindSignals(
    watching(source, (request, context) => answerAsync(source.problem, request, context)),
  );
  return {
    evaluate: withRetries(milliseconds ? withTimeout(call, milliseconds) : call, retries),
    close: nothingToClose,
  };
}

/** Holds each point's logs against those of the run's earlier points, also of earlier processes. */
export function rememberingLogs(
  source: ProblemSource,
  evaluate: Evaluate,
  runFolder?: string,
): Evaluate {
  if (source.kind !== 'file' || source.programs.length === 0) return evaluate;
  if (runFolder === undefined) return withNotes(evaluate, new RunNotes());
  const stored = storedNotes(runFolder);
  // Changed code may print otherwise.
  const isCurrent = stored && changedCode(stored.fingerprint, source, runFolder).length === 0;
  const home = { runFolder: resolve(runFolder), fingerprint: fingerprintOf(source) };
  return withNotes(evaluate, new RunNotes(home, isCurrent ? stored : null));
}

/** What a user would want to know of how the programs will run. */
export function evaluatorNotes(
  source: ProblemSource,
  { jobs = 1 }: HostFlags,
  batch = jobs,
): string[] {
  return source.kind === 'file' ? sharingNotes(source.programs, jobs, batch) : [];
}
