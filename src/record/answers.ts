// An answer to a request, and the same values in the form of an observation.
import type { FullAnswer } from '../machine/answers/absorb';
import { isError } from '../machine/answers/check-evaluation';
import { readingOf } from '../machine/answers/measure';
import { failedId, faultIn, type Reported } from '../machine/changes/judge';
import type { AnyEvaluation, Evaluation, Request } from '../machine/protocol';
import { signed } from '../machine/state';
import type { Outcome } from '../machine/trial';
import type { CheckedSpec } from '../problem/spec';

type Parts = Reported & { value?: number; values?: Reported['constraints'] };

/** Bounds report nothing but a failure. */
export function reportOf(kind: Request['kind'], answer: FullAnswer, spec: CheckedSpec): Reported {
  const { outputs, alsoMeasured: also } = answer;
  if (isError(answer)) return { error: answer.error, outputs };
  if ('min' in answer)
    return [...answer.min, ...answer.max].some(Number.isNaN) ? { error: 'a bound is NaN' } : {};
  const { value, values: constraints, objective, residuals, objectives } = answer as Parts;
  if (kind === 'objective') return { objective: value, residuals, objectives, outputs, ...also };
  return {
    constraints,
    ...(spec.combined && { objective, residuals, objectives }),
    outputs,
    ...also,
  };
}

export function evaluationOf({ id, kind }: Request, reported: Reported): Evaluation {
  const { constraints, objective, ...rest } = reported;
  const value = objective !== undefined && {
    [kind === 'objective' ? 'value' : 'objective']: objective,
  };
  const given = Object.entries(rest).filter(([, part]) => part !== undefined);
  const readings = kind === 'constraints' && constraints && { values: constraints };
  return { id, ...Object.fromEntries(given), ...value, ...readings } as Evaluation;
}

/** Why the machine counts the answer as failed, or null if it does not. */
export function failureIn(
  spec: CheckedSpec,
  kind: Request['kind'],
  evaluation: AnyEvaluation,
): string | null {
  return faultIn({ spec }, reportOf(kind, evaluation, spec));
}

/** What an outcome holds, by the id of the answer that gave each part. */
export function reportsOf(spec: CheckedSpec, outcome: Outcome): [number, Reported][] {
  const { ids, measures, f, parts } = outcome;
  const [checkId = 0, goalId = 0] = ids;
  const check = measures.length > 0 && {
    constraints: measures.map((each, j) => readingOf(spec.constraints[j], each)),
  };
  const goal =
    parts && spec.objectives
      ? { objectives: parts.map((part, k) => signed({ spec }, part, k)) }
      : parts
        ? { residuals: parts }
        : f !== null && { objective: signed({ spec }, f) };
  return [...new Set([checkId, goalId])]
    .filter(Boolean)
    .map((id) => [
      id,
      id === failedId({ spec }, outcome)
        ? { error: 'failed before the journal began' }
        : { ...(id === checkId && check), ...(id === goalId && goal) },
    ]);
}
