// An answer to a request, and the same values in the form of an observation.
import { faultIn, type Reported } from '../machine/changes/judge';
import { isError } from '../machine/answers/check-evaluation';
import type { AnyEvaluation, Evaluation, Request } from '../machine/protocol';
import type { CheckedSpec } from '../problem/spec';

type Parts = Reported & { value?: number; values?: Reported['constraints'] };

export function reportOf(
  kind: Request['kind'],
  evaluation: AnyEvaluation,
  spec: CheckedSpec,
): Reported {
  if (isError(evaluation)) return { error: evaluation.error };
  const { value, values: constraints, objective, residuals, objectives } = evaluation as Parts;
  if (kind === 'objective') return { objective: value, residuals, objectives };
  return spec.combined ? { constraints, objective, residuals, objectives } : { constraints };
}

export function evaluationOf({ id, kind }: Request, reported: Reported): Evaluation {
  const { constraints, objective, ...rest } = reported;
  const value = objective !== undefined && {
    [kind === 'objective' ? 'value' : 'objective']: objective,
  };
  return { id, ...rest, ...value, ...(constraints && { values: constraints }) } as Evaluation;
}

/** Whether the machine counts the answer as failed. */
export function isFailure(
  spec: CheckedSpec,
  kind: Request['kind'],
  evaluation: AnyEvaluation,
): boolean {
  if ('min' in evaluation) return [...evaluation.min, ...evaluation.max].some(Number.isNaN);
  return faultIn({ spec }, reportOf(kind, evaluation, spec)) !== null;
}
