// Values that no program or function gives are measured by a person: see `evop ask` and `evop tell`.
import { answerAsync } from '../../host/answer';
import { measure } from '../../machine/measure';
import type { Evaluation, Request } from '../../machine/protocol';
import { excessOf } from '../../machine/trial';
import { parseNumber } from '../../node/text/number-text';
import { computedBy } from '../../node/programs/plan';
import { OBJECTIVE } from '../../node/programs/program-spec';
import { answerByPrograms, outputsFor } from '../../node/programs/program-evaluator';
import { EvopError, quote } from '../../problem/errors';
import { asKnown, suggestion } from '../../problem/spelling';
import type { AsyncProblem } from '../../problem/types';
import type { ProblemSource } from '../source';
import { commandFor, table } from '../terminal';

function isComputed(source: ProblemSource, name: string): boolean {
  if (source.kind === 'file') return computedBy(source.programs, source.formulas).has(name);
  const { problem, spec } = source;
  if (name === OBJECTIVE) return problem.objective !== undefined;
  return (
    problem.constraints?.[spec.constraints.findIndex((each) => each.name === name)]?.value !==
    undefined
  );
}

/** The names of the values that a person must give for a request of this kind, in order. */
export function measuredByHand(source: ProblemSource, kind: Request['kind']): string[] {
  return kind === 'bounds'
    ? []
    : outputsFor(source.spec, kind).filter((name) => !isComputed(source, name));
}

export function allMeasuredByHand(source: ProblemSource): string[] {
  return [
    ...new Set([...measuredByHand(source, 'objective'), ...measuredByHand(source, 'constraints')]),
  ];
}

/** Reads what a person typed: numbers in the order of `names`, or name=number in any order. */
export function readMeasurements(
  names: readonly string[],
  typed: readonly string[],
): Map<string, number> {
  const refuse = (detail: string): never => {
    throw new EvopError('invalid-evaluation', 'VALUE', `${detail} Nothing was recorded.`);
  };
  if (typed.length !== names.length)
    refuse(`give ${names.length} (${names.join(', ')}), or --failed; you gave ${typed.length}.`);
  const values = new Map<string, number>();
  typed.forEach((word, index) => {
    const split = word.lastIndexOf('=');
    const name = split < 0 ? names[index] : asKnown(word.slice(0, split), names);
    if (!names.includes(name))
      refuse(`${quote(name)} is not asked for. ${suggestion(name, names)}`);
    if (values.has(name)) refuse(`${quote(name)} is given twice.`);
    const value = parseNumber(word.slice(split + 1)) ?? NaN;
    const fix = word.includes(',')
      ? 'Write a decimal point, and no comma.'
      : 'If the trial gave none, use --failed.';
    if (!Number.isFinite(value)) refuse(`${quote(word)} is not a finite number. ${fix}`);
    values.set(name, value);
  });
  return values;
}

/** The answer made of these values and whatever else of the request can be computed. */
function answerWith(
  source: ProblemSource,
  request: Request,
  values: ReadonlyMap<string, number>,
  signal: AbortSignal,
): Promise<Evaluation> {
  if (source.kind === 'file') return answerByPrograms(source, request, signal, values);
  const measured = (name: string) => (): number => values.get(name) as number;
  const problem: AsyncProblem = {
    variables: source.problem.variables,
    objective: measured(OBJECTIVE),
    constraints: source.spec.constraints.map(({ name }, j) =>
      values.has(name) ? { value: measured(name) } : (source.problem.constraints ?? [])[j],
    ),
  };
  return answerAsync(problem, request, { signal });
}

/** The answer that a person's values complete. They must not be lost to a failure of the rest. */
export async function answerTold(
  source: ProblemSource,
  request: Request,
  values: ReadonlyMap<string, number>,
  signal: AbortSignal,
): Promise<Evaluation> {
  const evaluation = await answerWith(source, request, values, signal);
  if (!('error' in evaluation)) return evaluation;
  const detail = `failed: ${evaluation.error} Nothing was recorded. Mend it, then tell the values again.`;
  throw new EvopError('program', 'a computed constraint', detail);
}

/** Rules a point out by its computed constraints, before a person tries it. Null if it passes. */
export async function screen(
  source: ProblemSource,
  request: Request,
  signal: AbortSignal,
): Promise<Evaluation | null> {
  if (request.kind !== 'constraints') return null;
  const unknown = new Map(measuredByHand(source, request.kind).map((name) => [name, NaN]));
  const evaluation = await answerWith(source, request, unknown, signal);
  if (!('values' in evaluation)) return evaluation;
  const broken = source.spec.constraints.find((limits, j) => {
    if (unknown.has(limits.name)) return false;
    const measured = measure(limits, evaluation.values[j]);
    return measured === null || excessOf(measured) > 0;
  });
  if (!broken) return null;
  // The answer marks what was not measured, so a point that a formula rules out is merely infeasible.
  if (source.kind === 'file' && Object.hasOwn(source.formulas ?? {}, broken.name))
    return evaluation;
  return { id: request.id, error: `not tried, since it breaks ${quote(broken.name)}` };
}

export interface Question {
  id: number;
  x: number[];
  values: Record<string, number>;
  /** What to measure, in the order that `evop tell` takes it. */
  measure: string[];
}

export function questionsOf(source: ProblemSource, requests: readonly Request[]): Question[] {
  return requests.map(({ id, kind, x }) => ({
    id,
    x,
    values: Object.fromEntries(source.spec.variables.map(({ name }, i) => [name, x[i]])),
    measure: measuredByHand(source, kind),
  }));
}

export function formatQuestion(
  source: ProblemSource,
  folder: string,
  { id, x, measure: names }: Question,
): string {
  const point = table(source.spec.variables.map(({ name }, i) => [name, String(x[i])]));
  const tell = commandFor('tell', folder, `${id} ${names.map(() => 'VALUE').join(' ')}`);
  return `Point ${id}: measure ${names.join(', ')} at\n${point}\nThen record it with: ${tell}`;
}
