// Where a run's requests are computed, and which of them need not be.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isNotMeasured } from '../../machine/answers/measure';
import { queueEvaluator } from '../../bullmq/queue-evaluator';
import {
  afresh,
  oncePerPoint,
  withCache,
  type ClosableEvaluator,
  type Evaluate,
  type Evaluator,
} from '../../host/evaluator';
import { EvopError } from '../../problem/errors';
import { journalCache } from '../../record/cache';
import { localEvaluator, rememberingLogs, type HostFlags } from './evaluators';
import { codeFilesOf, problemIdOf, type ProblemSource } from './source';
import type { KeptStudy } from '../../study';
import type { Keeping } from '../programs/keeping';
import { JOURNAL } from '../run-folders/run-folder';
import { readLines } from '../text/lines';

export interface Hosting extends HostFlags {
  redis?: string;
}

export async function evaluatorFor(
  source: ProblemSource,
  flags: Hosting,
  runId?: string,
  onNotice: (message: string) => void = () => undefined,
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
    onNotice(`${file} is missing here, so workers that have it will not match. Copy it here too.`);
  return queueEvaluator({
    url: flags.redis,
    problemId: problemIdOf(source),
    runId,
    onNotice,
  });
}

/** An evaluator that is started when it is first needed. */
export function onDemand(...how: Parameters<typeof evaluatorFor>): {
  get(): Promise<ClosableEvaluator>;
  close(): Promise<void>;
} {
  let started: Promise<ClosableEvaluator> | undefined;
  return {
    get: () => (started ??= evaluatorFor(...how)),
    close: async () => (await started?.catch(() => undefined))?.close(),
  };
}

/** Without noise, programs run once a point, in this process or an earlier one. */
function remembering(
  evaluate: Evaluate,
  source: ProblemSource,
  study: KeptStudy,
  folder?: string,
): Evaluate {
  if (study.options.noise) return afresh(evaluate);
  if (source.kind !== 'file') return evaluate;
  const once = oncePerPoint(evaluate);
  if (!folder || !study.session.restored || source.programs.length === 0) return once;
  const recorded = journalCache(readLines(join(folder, JOURNAL)));
  return withCache(once, (request) => {
    const answer = recorded(request);
    // The formula that ruled the point out may have a wider limit now, and costs nothing to ask.
    return answer && 'values' in answer && answer.values.some(isNotMeasured) ? undefined : answer;
  });
}

/** The evaluator with what a run adds to it: a memory of its answers, and its kept folders. */
export function evaluatorOfRun(
  evaluator: Evaluator,
  source: ProblemSource,
  study: KeptStudy,
  folder: string | undefined,
  keeping: Keeping | null,
): Evaluator {
  const evaluate = rememberingLogs(
    source,
    (request, context) => evaluator.evaluate(request, context),
    folder,
  );
  return {
    evaluate: remembering(keeping?.around(evaluate) ?? evaluate, source, study, folder),
    release(request) {
      evaluator.release?.(request);
      keeping?.answered(request);
    },
  };
}
