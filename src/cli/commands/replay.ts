import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { answersAgree, replay as replayJournal, type Mismatch } from '../../host/keeping/replay';
import { machineOf } from '../../machine/state';
import { readLines } from '../../node/text/files';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { checkRevision } from '../../problem/changes/revision';
import { checkableAnswers } from '../../record/cache';
import { encodeEvaluation } from '../../record/evaluation-json';
import { openJournal } from '../../record/journal-reader';
import { counted } from '../../report/format';
import { measuredByHand } from '../by-hand/measuring';
import { localEvaluator } from '../evaluators';
import type { Flags } from '../flags';
import { outputsInJournal } from '../runs/recorded-outputs';
import { readRecord, recordedSource, requireRun } from '../runs/run-record';
import { formatSummary } from '../display/summary';
import { EXIT, interruptSignal, print, printJson, warn } from '../terminal';

/** Computes each recorded request again, and returns the first whose answer differs. */
async function firstMismatch(folder: string, until: number): Promise<Mismatch | null> {
  const record = readRecord(folder);
  const source = await recordedSource(folder, record);
  const journal = (): Iterable<string> => readLines(join(folder, JOURNAL));
  checkRevision(openJournal(journal()).header.spec, source.spec);
  const evaluator = localEvaluator(source, { ...record.host, jobs: 1 });
  const signal = interruptSignal();
  signal.addEventListener('abort', () => setImmediate(() => process.exit(EXIT.interrupted)));
  try {
    for (const { entry, request, evaluation: recorded } of checkableAnswers(
      journal(),
      source.spec,
    )) {
      if (entry > until) break;
      if (measuredByHand(source, request.kind).length > 0) continue;
      const recomputed = await evaluator.evaluate(request, { signal });
      if (!answersAgree(request, recorded, recomputed))
        return { entry, request, recorded, recomputed };
      await new Promise(setImmediate);
    }
    return null;
  } finally {
    await evaluator.close();
  }
}

function describe({ entry, request, recorded, recomputed }: Mismatch): string {
  const [was, now] = [recorded, recomputed].map((evaluation) =>
    JSON.stringify(encodeEvaluation(request.kind, evaluation)),
  );
  return `Entry ${entry} differs: the ${request.kind} at [${request.x.join(', ')}] gave ${was}, and now gives ${now}.`;
}

export async function replay(
  path: string,
  flags: Flags & { until?: number; check?: boolean },
): Promise<number> {
  const isJournal = existsSync(path) && statSync(path).isFile() && !flags.check;
  if (!isJournal) requireRun(path);
  const journal = isJournal ? path : join(path, JOURNAL);
  const replayed = replayJournal(readLines(journal), { until: flags.until });
  const { state, entries, reason } = replayed;
  const result = { ...replayed.result, outputs: outputsInJournal(journal, replayed.result.x) };
  const mismatch = flags.check ? await firstMismatch(path, entries) : null;
  if (reason !== null)
    warn(`This is the run's best point and counters, but not an exact replay. ${reason}`);
  if (mismatch !== null) warn(describe(mismatch));
  const verdict =
    flags.check && mismatch === null ? ' The problem gives the same answers today.' : '';
  if (flags.json) printJson(result);
  else
    print(
      formatSummary(machineOf(state).spec, result, [
        `Replayed ${counted(entries, 'answer')}.${verdict}`,
      ]),
    );
  return mismatch === null ? EXIT.success : EXIT.trouble;
}
