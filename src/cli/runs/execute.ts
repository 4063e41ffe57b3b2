// Drives a problem as far as it will go, and prints the outcome.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { queueEvaluator } from '../../bullmq/queue-evaluator';
import {
  afresh,
  oncePerPoint,
  withCache,
  type ClosableEvaluator,
  type Evaluate,
} from '../../host/evaluator';
import type { Progress } from '../../host/drive';
import { runAsync } from '../../host/minimize-async';
import { INTERRUPTIONS, type RunResult } from '../../host/outcome';
import type { Session } from '../../host/keeping/session';
import { allLines, type RunStore } from '../../host/keeping/store';
import type { EvopState } from '../../machine/protocol';
import { machineOf } from '../../machine/state';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import type { Options } from '../../problem/types';
import { journalCache } from '../../record/cache';
import { measuredByHand } from '../by-hand/measuring';
import { Screen } from '../by-hand/screen';
import { localEvaluator } from '../evaluators';
import { tellingFirstFailure } from '../display/first-failure';
import type { Flags } from '../flags';
import { progressBar } from '../display/progress-bar';
import { codeFilesOf, problemIdOf, type ProblemSource } from '../source';
import { idleNotes, openingNotes } from './advice';
import { keepingFor, type Keeping } from './keeping';
import { exitCodeOf, printOutcome, printReceipt } from './outcome';
import { notingOutputs, outputsInJournal, type Outputs } from './recorded-outputs';
import { interruptSignal, warn } from '../terminal';

/** What a command needs to record something in a run that is open. */
export interface Desk {
  session: Session;
  screen: Screen;
  signal: AbortSignal;
}

/** Records something before the run goes on, and returns what to say of that. */
export type Entry = (desk: Desk) => Promise<string[]>;

export interface Execution {
  source: ProblemSource;
  options: Options;
  flags: Flags;
  /** Null if nothing is to be evaluated. */
  evaluator: ClosableEvaluator | null;
  kept?: { folder: string; store: RunStore };
  entry: Entry;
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

export async function execute(execution: Execution): Promise<number> {
  const { source, options, flags, kept, entry } = execution;
  const signal = interruptSignal();
  const began = performance.now();
  let progress = null as Progress | null;
  const bar = progressBar(() => progress, flags.timeLimit);
  const evaluator =
    flags.print === '0'
      ? execution.evaluator
      : execution.evaluator && tellingFirstFailure(execution.evaluator, bar.say);
  const screen = new Screen(source, kept?.folder);
  let firstComplex: EvopState | null = null;
  let keeping = null as Keeping | null;
  const noted = new Map<string, Outputs>();
  let evaluate: Evaluate = (request, context) =>
    (evaluator as ClosableEvaluator).evaluate(request, context);
  const byHand = {
    bounds: false,
    constraints: measuredByHand(source, 'constraints').length > 0,
    objective: measuredByHand(source, 'objective').length > 0,
  };

  const onOpen = async (session: Session): Promise<(latest: Progress) => void> => {
    const { state, restored } = session;
    openingNotes(source, flags, session).forEach(warn);
    printReceipt(flags, await entry({ session, screen, signal }));
    keeping = keepingFor(source, flags, state, kept?.folder);
    if (keeping) evaluate = keeping.around(evaluate);
    if (!kept) evaluate = notingOutputs(evaluate, noted);
    if (state.options.noise) evaluate = afresh(evaluate);
    // Without noise, programs run once a point, in this process or an earlier one.
    if (source.kind === 'file' && !state.options.noise) {
      evaluate = oncePerPoint(evaluate);
      if (kept && restored && evaluator && source.programs.length > 0)
        evaluate = withCache(evaluate, journalCache(await allLines(kept.store)));
    }
    if (flags.print !== '0') bar.update(state);
    const isFirstPass = state.H.length === 0;
    return (latest) => {
      progress = latest;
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
        acceptChanges: flags.acceptChanges,
        retryFailed: flags.retryFailed,
        store: kept?.store,
        timeLimit: flags.timeLimit && 1000 * flags.timeLimit,
        concurrency: flags.jobs ?? (flags.redis ? LIMITS.batch : 1),
        evaluator: {
          evaluate: (request, context) => evaluate(request, context),
          release(request) {
            evaluator?.release?.(request);
            keeping?.answered(request);
          },
        },
      },
      {
        onOpen,
        divert: (request, stop) =>
          !evaluator
            ? Promise.resolve(null)
            : byHand[request.kind]
              ? screen.judge(request, stop)
              : undefined,
      },
    );
  } finally {
    bar.stop();
  }
  if (!kept && (outcome.status === 'aborted' || outcome.status === 'deadline'))
    outcome.message = INTERRUPTIONS[outcome.status];
  screen.save(outcome.state.requests);
  const notes = progress
    ? idleNotes(machineOf(outcome.state), progress, performance.now() - began)
    : [];
  notes.push(...(keeping?.end() ?? []));
  const outputs = kept
    ? outputsInJournal(join(kept.folder, JOURNAL), outcome.x)
    : noted.get(String(outcome.x));
  printOutcome(Object.assign(outcome, outputs && { outputs }), {
    source,
    flags,
    folder: kept?.folder,
    firstComplex,
    notes,
  });
  return exitCodeOf(outcome);
}
