// The outputs that were recorded at a run's result. The state does not hold them.
import type { Evaluate } from '../../host/evaluator';
import { orElse } from '../../node/text/files';
import { readLines } from '../../node/text/lines';
import { decodeEvaluation } from '../../record/evaluation-json';

export type Outputs = Record<string, number>;

/** A journal may have a million lines, so only those that name the point are parsed. */
export function outputsInJournal(path: string, x: readonly number[] | null): Outputs | undefined {
  if (x === null) return undefined;
  const place = `"x":${JSON.stringify(x)}`;
  let found: Outputs | undefined;
  for (const line of readLines(path)) {
    // After a revision, the same x may stand for other labels.
    if (line.startsWith('{"revise"') && line.includes('"categorical"')) found = undefined;
    if (!line.startsWith('{"request"') || !line.includes('"outputs"') || !line.includes(place))
      continue;
    const outputs = orElse(() => decodeEvaluation(0, JSON.parse(line).answer).outputs, undefined);
    if (outputs) found = { ...found, ...(outputs as Outputs) };
  }
  return found;
}

/** For a run with no journal: notes each point's outputs in `byPoint`, under `x.join()`. */
export function notingOutputs(evaluate: Evaluate, byPoint: Map<string, Outputs>): Evaluate {
  return async (request, context) => {
    const evaluation = await evaluate(request, context);
    const { outputs } = evaluation;
    if (outputs) byPoint.set(request.x.join(), { ...byPoint.get(request.x.join()), ...outputs });
    return evaluation;
  };
}
