import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { answersAgree, replay as replayJournal, type Mismatch } from '../../host/keeping/replay';
import { isNotMeasured } from '../../machine/answers/measure';
import type { Evaluation, Request } from '../../machine/protocol';
import { machineOf } from '../../machine/state';
import type { Program } from '../../problem-files/program-spec';
import { readLines } from '../../node/text/lines';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { checkRevision } from '../../problem/changes/revision';
import { checkableAnswers } from '../../record/cache';
import { encodeEvaluation } from '../../record/evaluation-json';
import { openJournal } from '../../record/journal-reader';
import { counted } from '../../report/format';
import { answerWith, measuredByHand, type Measurements } from '../by-hand/measuring';
import { localEvaluator } from '../evaluators';
import type { Flags } from '../flags';
import { outdatedIn } from '../runs/changed-formulas';
import { outputsInJournal } from '../runs/recorded-outputs';
import { readRecord, recordedSource, requireRun } from '../runs/run-record';
import { formatSummary } from '../display/summary';
import { EXIT, interruptSignal, print, printJson, warn } from '../terminal';

/** Whether a formula ruled the point out before any program ran. */
const isSpared = (answer: Evaluation): boolean =>
  'values' in answer && answer.values.some(isNotMeasured);

const noOutputs = (programs: readonly Program[]): Measurements =>
  new Map(programs.flatMap(({ outputs }) => outputs.map((name) => [name, NaN])));

/** Compares what both have: under other limits other points are spared, and an amendment has no outputs. */
function agreeSoFar(request: Request, was: Evaluation, now: Evaluation): boolean {
  if (!('values' in was && 'values' in now && [was, now].some(isSpared)))
    return answersAgree(request, was, was.outputs ? now : { ...now, outputs: undefined });
  return was.values.every((each, j) => {
    const pair = [each, now.values[j]];
    return pair.some(isNotMeasured) || isDeepStrictEqual(each, now.values[j]);
  });
}

/** Computes each recorded request again, and describes the first whose answer differs. */
async function firstMismatch(
  folder: string,
  until: number,
  isWhole: boolean,
): Promise<string | null> {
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
      const recomputed =
        isSpared(recorded) && source.kind === 'file'
          ? ((await answerWith(source, request, noOutputs(source.programs), signal)) as Evaluation)
          : await evaluator.evaluate(request, { signal });
      if (!agreeSoFar(request, recorded, recomputed))
        return describe({ entry, request, recorded, recomputed });
      await new Promise(setImmediate);
    }
    const outdated = isWhole ? outdatedIn(folder, record, source) : [];
    if (outdated.length === 0) return null;
    return `The formulas have changed, and do not give the recorded values at ${counted(outdated.length, 'point')}.`;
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
  const mismatch = flags.check
    ? await firstMismatch(path, entries, flags.until === undefined)
    : null;
  if (reason !== null)
    warn(`This is the run's best point and counters, but not an exact replay. ${reason}`);
  if (mismatch !== null) warn(mismatch);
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
