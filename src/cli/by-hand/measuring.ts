// Values that no program or function gives are measured by a person: see `evop ask` and `evop tell`.
import { answerAsync } from '../../host/answer';
import { isError } from '../../machine/answers/check-evaluation';
import { NOT_MEASURED } from '../../machine/answers/measure';
import type { AnyEvaluation, Request } from '../../machine/protocol';
import type { Output } from '../../problem/outputs';
import { computedBy, goalsOf, outputsFor } from '../../formulas/plan';
import { Solver } from '../../node/programs/solver';
import { EvopError } from '../../problem/errors';
import { formOf } from '../../problem/goal';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation, Reading } from '../../problem/types';
import type { ProblemSource } from '../source';

/** Values by name. NaN stands for one that has yet to be measured. */
export type Measurements = ReadonlyMap<string, Output>;

function computedNames(source: ProblemSource): Set<string> {
  if (source.kind === 'file') return computedBy(source.programs, source.formulas);
  const { problem, spec } = source;
  const names = spec.constraints.map(({ name }) => name);
  if (formOf(problem) !== null) return new Set([...goalsOf(spec), ...names]);
  return new Set(names.filter((_, j) => problem.constraints?.[j].value !== undefined));
}

/** The names of the values that a person must give for a request of this kind, in order. */
export function measuredByHand(source: ProblemSource, kind: Request['kind']): string[] {
  if (kind === 'bounds') return [];
  const computed = computedNames(source);
  return outputsFor(source.spec, kind).filter((name) => !computed.has(name));
}

export function namesByKind(source: ProblemSource): Record<Request['kind'], string[]> {
  return {
    bounds: [],
    constraints: measuredByHand(source, 'constraints'),
    objective: measuredByHand(source, 'objective'),
  };
}

export function allMeasuredByHand(source: ProblemSource): string[] {
  return [
    ...new Set([...measuredByHand(source, 'objective'), ...measuredByHand(source, 'constraints')]),
  ];
}

/** The objective in the form that the problem calls for. */
export function goalOf(spec: CheckedSpec, values: Measurements): Omit<Observation, 'x'> {
  const numbers = goalsOf(spec).flatMap((name) => values.get(name) ?? NaN) as number[];
  if (spec.objectives) return { objectives: numbers };
  return spec.residuals ? { residuals: numbers } : { objective: numbers[0] };
}

/** The answer that these values make, with nothing computed. */
export function answerOf(
  spec: CheckedSpec,
  { id, kind }: Request,
  given: Measurements,
): AnyEvaluation {
  const { objective, ...lists } = goalOf(spec, given);
  if (kind === 'objective')
    return (objective === undefined ? { id, ...lists } : { id, value: objective }) as AnyEvaluation;
  const values = spec.constraints.map(({ name }) => {
    const reading = given.get(name) as Reading;
    return Number.isNaN(reading) ? NOT_MEASURED : reading;
  });
  return { id, values, ...(spec.combined && goalOf(spec, given)) } as AnyEvaluation;
}

/** The answer made of these values and whatever else of the request can be computed. */
export async function answerWith(
  source: ProblemSource,
  request: Request,
  given: Measurements,
  signal: AbortSignal,
): Promise<AnyEvaluation> {
  if (source.kind === 'file') return new Solver(source).answer(request, { signal, known: given });
  const { spec, problem } = source;
  const lacking = spec.constraints.flatMap(({ name }, j) =>
    request.kind === 'constraints' && !given.has(name) ? [j] : [],
  );
  const answer = answerOf(spec, request, given);
  if (lacking.length === 0 || !('values' in answer)) return answer;
  const constraints = (problem.constraints ?? []).map((limits, j) =>
    lacking.includes(j) ? limits : { value: (): Reading => answer.values[j] },
  );
  const functions = { variables: problem.variables, constraints, objective: (): number => NaN };
  const computed = await answerAsync(functions, request, { signal });
  return isError(computed) ? computed : { ...answer, ...computed };
}

/** The answer that a person's values complete. They must not be lost to a failure of the rest. */
export async function answerTold(
  source: ProblemSource,
  request: Request,
  given: Measurements,
  signal: AbortSignal,
): Promise<AnyEvaluation> {
  const evaluation = await answerWith(source, request, given, signal);
  if (!isError(evaluation)) return evaluation;
  const detail = `failed: ${evaluation.error} Nothing was recorded. Mend it, then tell the values again.`;
  throw new EvopError('program', 'a computed value', detail);
}
