import type { ClosableEvaluator } from '../../host/evaluator';
import { isError } from '../../machine/answers/check-evaluation';
import type { Evaluation } from '../../machine/protocol';

function failureIn(evaluation: Evaluation): string | null {
  if (isError(evaluation)) return evaluation.error;
  // Beside broken constraints, a missing objective is no failure.
  const values = Object.values({ ...evaluation, objective: null }).flat();
  return values.some(Number.isNaN) ? 'it gave NaN.' : null;
}

/** Says why the first evaluation failed as soon as that is recorded, since all the rest may follow it. */
export function tellingFirstFailure(
  evaluator: ClosableEvaluator,
  say: (text: string) => void,
): ClosableEvaluator {
  const failures = new Map<number, string>();
  let hasTold = false;
  return {
    ...evaluator,
    async evaluate(request, context) {
      const evaluation = await evaluator.evaluate(request, context);
      const failure = hasTold ? null : failureIn(evaluation);
      if (failure !== null) failures.set(request.id, failure);
      return evaluation;
    },
    release(request) {
      evaluator.release?.(request);
      if (hasTold || !failures.has(request.id)) return;
      hasTold = true;
      say(`An evaluation failed, and the run goes on: ${failures.get(request.id)}`);
    },
  };
}
