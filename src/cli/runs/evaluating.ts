// Where a run's requests are computed, and which of them need not be.
import { existsSync } from 'node:fs';
import { isNotMeasured } from '../../machine/answers/measure';
import { queueEvaluator } from '../../bullmq/queue-evaluator';
import {
  afresh,
  oncePerPoint,
  withCache,
  type ClosableEvaluator,
  type Evaluate,
} from '../../host/evaluator';
import type { Session } from '../../host/keeping/session';
import { allLines, type RunStore } from '../../host/keeping/store';
import { EvopError } from '../../problem/errors';
import { journalCache } from '../../record/cache';
import { localEvaluator } from '../evaluators';
import type { Flags } from '../flags';
import { codeFilesOf, problemIdOf, type ProblemSource } from '../source';
import { warn } from '../terminal';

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

/** Without noise, programs run once a point, in this process or an earlier one. */
export async function remembering(
  evaluate: Evaluate,
  source: ProblemSource,
  { state, restored }: Session,
  store?: RunStore,
): Promise<Evaluate> {
  if (state.options.noise) return afresh(evaluate);
  if (source.kind !== 'file') return evaluate;
  const once = oncePerPoint(evaluate);
  if (!store || !restored || source.programs.length === 0) return once;
  const recorded = journalCache(await allLines(store));
  return withCache(once, (request) => {
    const answer = recorded(request);
    // The formula that ruled the point out may have a wider limit now, and costs nothing to ask.
    return answer && 'values' in answer && answer.values.some(isNotMeasured) ? undefined : answer;
  });
}
