// What run, resume, ask and tell share: drive a problem as far as it will go, and print the outcome.
import { existsSync } from 'node:fs';
import { queueEvaluator } from '../../bullmq/queue-evaluator';
import {
  oncePerPoint,
  withCache,
  type ClosableEvaluator,
  type Evaluate,
} from '../../host/evaluator';
import { runAsync } from '../../host/minimize-async';
import { INTERRUPTIONS, type RunResult } from '../../host/outcome';
import type { Session } from '../../host/session';
import { allLines, type RunStore } from '../../host/store';
import type { Evaluation, EvopState } from '../../machine/protocol';
import { machineOf, type Machine } from '../../machine/state';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import type { Options } from '../../problem/types';
import { journalCache } from '../../record/cache';
import { formatQuestion, measuredByHand, questionsOf, screen } from '../by-hand/measuring';
import { localEvaluator } from '../evaluators';
import { tellingFirstFailure } from '../display/first-failure';
import type { Flags } from '../flags';
import { progressBar } from '../display/progress-bar';
import { codeFilesOf, problemIdOf, type ProblemSource } from '../source';
import { formatComplex, formatSummary, nextSteps } from '../display/summary';
import { Workload } from '../display/workload';
import { idleNotes, openingNotes } from './advice';
import { EXIT, interruptSignal, print, printJson, warn } from '../terminal';

export interface Execution {
  source: ProblemSource;
  options: Options;
  flags: Flags;
  evaluator: ClosableEvaluator;
  kept?: { folder: string; store: RunStore };
  /** An answer from a person, to take before anything else. */
  told?: (state: Machine, signal: AbortSignal) => Promise<Evaluation>;
}

export async function evaluatorFor(
  source: ProblemSource,
  flags: Flags,
  runId?: string,
  onNotice: (message: string) => void = warn,
): Promise<ClosableEvaluator> {
  if (flags.redis === undefined) return localEvaluator(source, flags);
  const local = (['timeout', 'retries'] as const).find((name) => flags[name] !== undefined);
  if (local)
    throw new EvopError(
      'invalid-option',
      `--${local}`,
      'applies where the evaluations run. Give it to each "evop worker".',
    );
  for (const file of codeFilesOf(source).filter((each) => !existsSync(each)))
    warn(`${file} is missing here, so workers that have it will not match. Copy it here too.`);
  return queueEvaluator({
    url: flags.redis,
    problemId: problemIdOf(source),
    runId,
    onNotice,
  });
}

function printOutcome(
  { source, flags, kept }: Execution,
  outcome: RunResult,
  firstComplex: EvopState | null,
  notes: readonly string[],
): void {
  const state = machineOf(outcome.state);
  const questions = outcome.status === 'running' ? questionsOf(source, state.requests) : [];
  const next = nextSteps(state, outcome, kept?.folder, flags.redis ? '--redis URL' : '');
  const isQuiet = flags.json || flags.print === '0';
  if (flags.json) printJson(questions.length > 0 ? { ...outcome, pending: questions } : outcome);
  if (isQuiet && (outcome.status === 'aborted' || outcome.status === 'deadline')) warn(next[0]);
  if (flags.json && flags.print !== '0') notes.forEach(warn);
  if (isQuiet) return;
  if (questions.length > 0 && kept) {
    const best = outcome.f === null ? [] : [`Best so far: ${outcome.f}`];
    return print(
      [...best, ...questions.map((question) => formatQuestion(source, kept.folder, question))].join(
        '\n\n',
      ),
    );
  }
  if (flags.print === '2' && firstComplex) print(formatComplex('First complex', firstComplex));
  if (flags.print === '2' && state.H.length > 0) print(formatComplex('Last complex', state));
  print(formatSummary(state.spec, outcome, [...notes, ...next]));
}

function exitCodeOf({ status, x }: RunResult): number {
  if (status === 'aborted') return EXIT.interrupted;
  return x === null && status !== 'running' ? EXIT.noFeasiblePoint : EXIT.success;
}

export async function execute(execution: Execution): Promise<number> {
  const { source, options, flags, kept, told } = execution;
  const signal = interruptSignal();
  const workload = new Workload();
  const bar = progressBar(workload, flags.timeLimit);
  const evaluator =
    flags.print === '0' ? execution.evaluator : tellingFirstFailure(execution.evaluator, bar.say);
  let firstComplex: EvopState | null = null;
  let evaluate: Evaluate = (request, context) =>
    workload.during(() => evaluator.evaluate(request, context));
  const byHand = {
    bounds: false,
    constraints: measuredByHand(source, 'constraints').length > 0,
    objective: measuredByHand(source, 'objective').length > 0,
  };

  const onOpen = async (session: Session): Promise<() => void> => {
    const { state, restored } = session;
    openingNotes(source, flags, session).forEach(warn);
    // How many workers a queue has is not known here, and the batch is meant to match them.
    workload.workers = flags.jobs ?? (flags.redis ? state.options.batch : 1);
    // Without noise, programs run once a point, in this process or an earlier one.
    if (source.kind === 'file' && !state.options.noise) {
      evaluate = oncePerPoint(evaluate);
      if (kept && restored)
        evaluate = withCache(evaluate, journalCache(await allLines(kept.store)));
    }
    if (told) await session.accept(await told(state, signal));
    if (flags.print !== '0') bar.update(state);
    const isFirstPass = state.H.length === 0;
    return () => {
      if (isFirstPass && state.H.length > 1 && state.phase !== 'generate')
        firstComplex ??= { ...state };
    };
  };

  let outcome: RunResult;
  try {
    outcome = await runAsync(
      source.spec,
      {
        ...options,
        signal,
        store: kept?.store,
        timeLimit: flags.timeLimit && 1000 * flags.timeLimit,
        concurrency: flags.jobs ?? (flags.redis ? LIMITS.batch : 1),
        evaluator: { ...evaluator, evaluate: (request, context) => evaluate(request, context) },
      },
      {
        onOpen,
        divert: (request, stop) =>
          byHand[request.kind] ? screen(source, request, stop) : undefined,
      },
    );
  } finally {
    bar.stop();
  }
  if (!kept && (outcome.status === 'aborted' || outcome.status === 'deadline'))
    outcome.message = INTERRUPTIONS[outcome.status];
  printOutcome(execution, outcome, firstComplex, idleNotes(machineOf(outcome.state), workload));
  return exitCodeOf(outcome);
}
