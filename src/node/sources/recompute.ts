// `replay --check`: whether a run's problem still gives the answers that its journal has.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { answersAgree } from '../../host/keeping/replay';
import { isNotMeasured } from '../../machine/answers/measure';
import type { Evaluation, Request } from '../../machine/protocol';
import { checkRevision } from '../../problem/changes/revision';
import { standingAnswers } from '../../record/cache';
import { encodeEvaluation } from '../../record/evaluation-json';
import { TrialTable } from '../../study';
import { outdatedAmong } from '../../study/changed-code';
import { codeChangeOf, rework } from '../../study/rework';
import { counted } from '../../text/format';
import { folderReader, JOURNAL } from '../run-folders/run-folder';
import { readRecord, recordedSource } from '../run-folders/run-record';
import { readLines } from '../text/lines';
import { localEvaluator } from './evaluators';
import { modelOf } from './model';
import { changedCode } from './source';

/** Whether a formula ruled the point out before any program ran. */
const isSpared = (answer: Evaluation): boolean =>
  'values' in answer && answer.values.some(isNotMeasured);

/** Compares what both have: under other limits other points are spared, and an amendment may have no outputs. */
function agreeSoFar(request: Request, was: Evaluation, now: Evaluation): boolean {
  if (!('values' in was && 'values' in now && [was, now].some(isSpared)))
    return answersAgree(request, was, was.outputs ? now : { ...now, outputs: undefined });
  return was.values.every((each, j) => {
    const pair = [each, now.values[j]];
    return pair.some(isNotMeasured) || isDeepStrictEqual(each, now.values[j]);
  });
}

/** Computes each recorded request again, up to the answer `until`, and describes the first that differs. */
async function firstMismatch(
  folder: string,
  table: TrialTable,
  until: number | undefined,
  signal: AbortSignal,
): Promise<string | null> {
  const record = readRecord(folder);
  const source = await recordedSource(folder, record);
  const model = modelOf(source);
  checkRevision(table.spec, source.spec);
  const outputs = source.kind === 'file' ? source.programs.flatMap((each) => each.outputs) : null;
  const evaluator = localEvaluator(source, { ...record.host, jobs: 1 });
  try {
    const answers = standingAnswers(readLines(join(folder, JOURNAL)), source.spec);
    for (const { entry, request, evaluation } of answers) {
      if (entry > (until ?? Infinity)) break;
      if (model.measuredFor(request.kind).length > 0 || 'alsoMeasured' in evaluation) continue;
      // With every output given, no program runs.
      const known = isSpared(evaluation) && outputs && new Map(outputs.map((name) => [name, NaN]));
      const recomputed = known
        ? ((await model.solver.answer(request, { signal, known })) as Evaluation)
        : await evaluator.evaluate(request, { signal });
      if (!agreeSoFar(request, evaluation, recomputed)) {
        const [was, now] = [evaluation, recomputed].map((each) =>
          JSON.stringify(encodeEvaluation(request.kind, each)),
        );
        return `Entry ${entry} differs: the ${request.kind} at [${request.x.join(', ')}] gave ${was}, and now gives ${now}.`;
      }
      await new Promise(setImmediate);
    }
  } finally {
    await evaluator.close();
  }
  const { doubts } = codeChangeOf(
    model,
    changedCode(record.fingerprint, source, folder),
    record.fingerprint,
  );
  if (until !== undefined || doubts.doubtful.length === 0) return null;
  const { length } = await outdatedAmong(model, table.rows(), (row) => rework(model, doubts, row));
  return length === 0
    ? null
    : `The formulas have changed, and do not give the recorded values at ${counted(length, 'point')}.`;
}

/** The first answer that differs, or else how many trials were passed over, since other code gave their values. */
export async function recompute(
  folder: string,
  until: number | undefined,
  signal: AbortSignal,
): Promise<{ mismatch: string } | { stale: number }> {
  const table = (await TrialTable.of(folderReader(folder))) as TrialTable;
  const mismatch = await firstMismatch(folder, table, until, signal);
  if (mismatch !== null) return { mismatch };
  let stale = 0;
  for await (const { status } of table.rows()) if (status === 'stale') stale++;
  return { stale };
}
