// Drives a problem as far as it will go, and prints the outcome.
import { resolve } from 'node:path';
import type { ClosableEvaluator, Evaluate } from '../../host/evaluator';
import type { Progress } from '../../host/drive';
import { runAsync } from '../../host/minimize-async';
import { INTERRUPTIONS, type RunResult } from '../../host/outcome';
import type { Session } from '../../host/keeping/session';
import type { RunStore } from '../../host/keeping/store';
import type { EvopState } from '../../machine/protocol';
import { machineOf } from '../../machine/state';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { LIMITS } from '../../problem/limits';
import type { Options } from '../../problem/types';
import { fuse } from '../by-hand/fuse';
import { allMeasuredByHand } from '../by-hand/measuring';
import { Screen } from '../by-hand/screen';
import { tellingFirstFailure } from '../display/first-failure';
import type { Flags } from '../flags';
import { progressBar } from '../display/progress-bar';
import type { ProblemSource } from '../source';
import { idleNotes, openingNotes } from './advice';
import { remembering } from './evaluating';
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
  const fused = kept && allMeasuredByHand(source).length > 0 ? fuse(kept.folder) : null;
  let firstComplex: EvopState | null = null;
  let keeping = null as Keeping | null;
  const noted = new Map<string, Outputs>();
  let evaluate: Evaluate = (request, context) =>
    (evaluator as ClosableEvaluator).evaluate(request, context);
  // An objective may change the working folder.
  const journal = kept && resolve(kept.folder, JOURNAL);

  const onOpen = async (session: Session): Promise<(latest: Progress) => void> => {
    const { state } = session;
    openingNotes(source, flags, session).forEach(warn);
    printReceipt(flags, await entry({ session, screen, signal }));
    keeping = keepingFor(source, flags, state, kept?.folder);
    if (keeping) evaluate = keeping.around(evaluate);
    if (!kept) evaluate = notingOutputs(evaluate, noted);
    if (evaluator) evaluate = await remembering(evaluate, source, session, kept?.store);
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
          evaluate: (request, context) =>
            fused ? evaluate(request, context).then(fused) : evaluate(request, context),
          release(request) {
            evaluator?.release?.(request);
            keeping?.answered(request);
          },
        },
      },
      {
        onOpen,
        divert: (request, stop) =>
          evaluator ? screen.divert(request, stop)?.then(fused) : Promise.resolve(null),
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
  const outputs = journal ? outputsInJournal(journal, outcome.x) : noted.get(String(outcome.x));
  printOutcome(Object.assign(outcome, outputs && { outputs }), {
    source,
    flags,
    folder: kept?.folder,
    firstComplex,
    notes,
  });
  return exitCodeOf(outcome);
}
