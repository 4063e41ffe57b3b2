import type { ClosableEvaluator } from '../../host/evaluator';
import type { CheckedSpec } from '../../problem/spec';
import { failureIn } from '../../study';

/** Says why the first evaluation failed as soon as that is recorded, since all the rest may follow it. */
export function tellingFirstFailure(
  spec: CheckedSpec,
  evaluator: ClosableEvaluator,
  say: (text: string) => void,
): ClosableEvaluator {
  const failures = new Map<number, string>();
  let hasTold = false;
  return {
    ...evaluator,
    async evaluate(request, context) {
      const evaluation = await evaluator.evaluate(request, context);
      const failure = hasTold ? null : failureIn(spec, request.kind, evaluation);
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
