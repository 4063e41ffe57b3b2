// One point, computed as a run would compute it, with all that happened on the way.
import { isError } from '../../machine/answers/check-evaluation';
import { isNotMeasured, measure, readValue, type Returned } from '../../machine/answers/measure';
import type { AnyEvaluation, BoundsEvaluation, Request } from '../../machine/protocol';
import { excessOf, type Measure } from '../../machine/trial';
import type { Output } from '../../problem/outputs';
import { goalsOf } from '../../formulas/plan';
import type { ProgramRun } from '../programs/program-runner';
import type { Asking } from '../programs/solver';
import { sumOfSquares } from '../../problem/goal';
import { valuesOf } from '../../problem/variables/labels';
import type { CheckedSpec } from '../../problem/spec';
import type { Label } from '../../problem/types';
import { localEvaluator, type HostFlags } from './evaluators';
import type { ProblemSource } from './source';
import { modelOf } from './model';

export interface CheckedRun {
  command: readonly string[];
  /** The text of each file that was written from a template. */
  decks: Record<string, string>;
  outputs: Record<string, Output>;
  seconds: number;
}

export interface Checked {
  x: number[];
  values: Record<string, Label>;
  programs: CheckedRun[];
  /** Each that was computed, by name. For residuals, their sum of squares. */
  objectives: Record<string, number>;
  constraints: (Measure & { name: string; holds: boolean })[];
  /** What is recorded beside them. */
  outputs: Record<string, number>;
  /** What only a person can give. */
  byHand: string[];
  error: string | null;
  seconds: number;
}

function takeGoal({ spec }: ProblemSource, checked: Checked, returned: Returned): void {
  const { objectives, residuals, objective, value = objective } = returned;
  const numbers = objectives ?? [residuals ? sumOfSquares(Array.from(residuals)) : (value ?? NaN)];
  goalsOf(spec).forEach((name, k) => {
    if (Number.isFinite(numbers[k])) checked.objectives[name] = numbers[k];
  });
  const read = readValue({ spec }, returned);
  const isDue = checked.byHand.length === 0 && checked.constraints.every(({ holds }) => holds);
  if (typeof read === 'string' && isDue) checked.error ??= `${read}.`;
}

/** A moving bound is shown only where it is broken. */
function takeBounds({ spec }: ProblemSource, checked: Checked, box: BoundsEvaluation): void {
  const closed = (side: number): number | null => (Number.isFinite(side) ? side : null);
  checked.x.forEach((value, i) => {
    if (value >= box.min[i] && value <= box.max[i]) return;
    const name = `the bounds of ${spec.variables[i].name}`;
    checked.constraints.push({
      name,
      value,
      min: closed(box.min[i]),
      max: closed(box.max[i]),
      holds: false,
    });
  });
}

function take(source: ProblemSource, checked: Checked, evaluation: AnyEvaluation): void {
  Object.assign(checked.outputs, evaluation.outputs);
  if (isError(evaluation)) return void (checked.error = evaluation.error);
  if ('min' in evaluation) return takeBounds(source, checked, evaluation);
  if (!('values' in evaluation)) return takeGoal(source, checked, evaluation as Returned);
  source.spec.constraints.forEach((limits, j) => {
    if (isNotMeasured(evaluation.values[j])) return;
    const { name } = limits;
    const measured = measure(limits, evaluation.values[j]);
    if (measured === null)
      return void (checked.error ??= `the constraint "${name}" is NaN or infinite.`);
    const { value, min, max } = measured;
    checked.constraints.push({ name, value, min, max, holds: excessOf(measured) === 0 });
  });
  if (source.spec.combined) takeGoal(source, checked, evaluation);
}

function* requestsAt(spec: CheckedSpec, x: number[]): Generator<Request> {
  if (spec.movingBounds) yield { id: 1, kind: 'bounds', x, centroid: false, objectiveCalls: 0 };
  if (spec.constraints.length > 0) yield { id: 2, kind: 'constraints', x };
  if (!spec.combined) yield { id: 3, kind: 'objective', x };
}

/** As in a run, the point leaves at the first request that it fails. */
export async function tryPoint(
  source: ProblemSource,
  x: number[],
  flags: HostFlags,
  { signal, onRun }: Asking,
): Promise<Checked> {
  const { spec } = source;
  const { measured: byHand, solver } = modelOf(source);
  const values = valuesOf(spec.variables, x);
  const checked: Checked = {
    x,
    values,
    programs: [],
    objectives: {},
    constraints: [],
    outputs: {},
    byHand,
    error: null,
    seconds: 0,
  };
  const known = new Map(byHand.map((name) => [name, NaN]));
  const note = (run: ProgramRun): void => {
    const [decks, outputs] = [Object.fromEntries(run.decks), Object.fromEntries(run.outputs)];
    checked.programs.push({ command: run.command, decks, outputs, seconds: run.seconds });
    onRun?.(run);
  };
  const asking: Asking = { signal, known, onRun: note };
  const evaluator = localEvaluator(source, flags);
  const answer = (request: Request): Promise<AnyEvaluation> =>
    source.kind !== 'file' && byHand.length > 0 && request.kind !== 'bounds'
      ? solver.answer(request, { known, signal })
      : evaluator.evaluate(request, asking);
  try {
    await evaluator.ready;
    const began = performance.now();
    for (const request of requestsAt(spec, x)) {
      if (checked.error !== null || checked.constraints.some(({ holds }) => !holds)) break;
      take(source, checked, await answer(request));
    }
    return { ...checked, seconds: (performance.now() - began) / 1000 };
  } finally {
    await evaluator.close();
  }
}
