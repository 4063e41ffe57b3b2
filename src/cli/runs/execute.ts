// Drives a study as far as it will go, and prints the outcome.
import type { ClosableEvaluator } from '../../host/evaluator';
import type { Progress } from '../../host/drive';
import { keepingFor } from '../../node/programs/keeping';
import { evaluatorOfRun } from '../../node/sources/run-evaluator';
import type { ProblemSource } from '../../node/sources/source';
import { LIMITS } from '../../problem/limits';
import { INTERRUPTIONS, type EvopState } from '../../study';
import { tellingFirstFailure } from '../display/first-failure';
import { progressBar } from '../display/progress-bar';
import { commandFor, warn } from '../terminal';
import { idleNotes } from './advice';
import { exitCodeOf, printOutcome, type Ending } from './outcome';

export interface Execution extends Pick<Ending, 'study' | 'flags' | 'folder' | 'beforePrinting'> {
  source: ProblemSource;
  signal: AbortSignal;
  /** Null if nothing is to be evaluated. */
  evaluator: ClosableEvaluator | null;
}

async function evaluate(execution: Execution, evaluator: ClosableEvaluator): Promise<Ending> {
  const { study, source, flags, folder, signal } = execution;
  const began = performance.now();
  let progress = null as Progress | null;
  const bar = progressBar(study, () => progress, flags);
  const keeping = keepingFor(source, study, folder, flags.redis !== undefined, warn);
  const telling =
    flags.print === '0' ? evaluator : tellingFirstFailure(study.model.spec, evaluator, bar.say);
  const isFirstPass = study.state.H.length === 0;
  let firstComplex: EvopState | undefined;
  const outcome = await study
    .advance({
      signal,
      timeLimit: flags.timeLimit && 1000 * flags.timeLimit,
      concurrency: flags.jobs ?? (flags.redis ? LIMITS.batch : 1),
      evaluator: evaluatorOfRun(telling, source, study, folder, keeping),
      onProgress(latest) {
        progress = latest;
        if (isFirstPass && study.hasComplex) firstComplex ??= { ...study.state };
      },
    })
    .finally(bar.stop);
  if (!folder && (outcome.status === 'aborted' || outcome.status === 'deadline'))
    outcome.message = INTERRUPTIONS[outcome.status];
  const notes = [
    ...(progress ? idleNotes(study.options, progress, performance.now() - began) : []),
    ...(keeping?.end(commandFor('check', folder ?? '', '--out DIR')) ?? []),
  ];
  return { ...execution, outcome, firstComplex, notes };
}

async function standStill(execution: Execution): Promise<Ending> {
  const { study, source, folder } = execution;
  await study.save();
  const notes = keepingFor(source, study, folder, false, warn)?.end(
    commandFor('check', folder ?? '', '--out DIR'),
  );
  return { ...execution, outcome: await study.result(), notes: notes ?? [] };
}

export async function execute(execution: Execution): Promise<number> {
  const { evaluator } = execution;
  const ending = await (evaluator ? evaluate(execution, evaluator) : standStill(execution));
  await printOutcome(ending);
  return exitCodeOf(ending.outcome);
}
