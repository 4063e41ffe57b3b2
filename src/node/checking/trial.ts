// One point, computed as a run would compute it, with all that happened on the way.
import { randomUUID } from 'node:crypto';
import { isError } from '../../machine/answers/check-evaluation';
import { isNotMeasured, measure, readValue, type Returned } from '../../machine/answers/measure';
import type { AnyEvaluation, BoundsEvaluation, Request } from '../../machine/protocol';
import { requestsAt } from '../../machine/requests-at';
import { excessOf, type Measure } from '../../machine/trial';
import type { Output } from '../../problem/outputs';
import { goalsOf } from '../../formulas/plan';
import type { ProgramRun } from '../programs/program-runner';
import type { Asking } from '../programs/solver';
import { shorten } from '../../problem/errors';
import { sumOfSquares } from '../../problem/goal';
import { valuesOf } from '../../problem/variables/inputs';
import type { CheckedSpec } from '../../problem/spec';
import type { Label } from '../../problem/types';

export interface CheckedRun {
  command: readonly string[];
  /** The commands that ran before it. */
  before: (readonly string[])[];
  /** The text of each file that was written from a template. */
  decks: Record<string, string>;
  outputs: Record<string, Output>;
  /** The line that each output came from, and how many places could have given it. */
  sources: Record<string, { line: string; matches: number }>;
  seconds: number;
}

export interface Checked {
  x: number[];
  values: Record<string, Label | null>;
  programs: CheckedRun[];
  /** Each that was computed, by name. For residuals, their sum of squares. */
  objectives: Record<string, number>;
  constraints: (Measure & { name: string; holds: boolean })[];
  /** What is recorded beside them. */
  outputs: Record<string, number>;
  /** What only a person can give. */
  byHand: string[];
  error: string | null;
  /** What came of trying the values with all their digits, if that was done. */
  digits?: { names: string[]; fault: string | null };
  seconds: number;
}

function takeGoal(spec: CheckedSpec, checked: Checked, returned: Returned): void {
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
function takeBounds(spec: CheckedSpec, checked: Checked, box: BoundsEvaluation): void {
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

function take(spec: CheckedSpec, checked: Checked, evaluation: AnyEvaluation): void {
  Object.assign(checked.outputs, evaluation.outputs);
  if (isError(evaluation)) return void (checked.error = evaluation.error);
  if ('min' in evaluation) return takeBounds(spec, checked, evaluation);
  if (!('values' in evaluation)) return takeGoal(spec, checked, evaluation as Returned);
  spec.constraints.forEach((limits, j) => {
    if (isNotMeasured(evaluation.values[j])) return;
    const { name } = limits;
    const measured = measure(limits, evaluation.values[j]);
    if (measured === null)
      return void (checked.error ??= `the constraint "${name}" is NaN or infinite.`);
    const { value, min, max } = measured;
    checked.constraints.push({ name, value, min, max, holds: excessOf(measured) === 0 });
  });
  if (spec.combined) takeGoal(spec, checked, evaluation);
}

function checkedRunOf({ commands, decks, outputs, sightings, seconds }: ProgramRun): CheckedRun {
  const sources = [...sightings].map(([name, { line, matches }]) => [
    name,
    { line: shorten(line.trim(), 200), matches },
  ]);
  return {
    command: commands[commands.length - 1],
    before: commands.slice(0, -1),
    decks: Object.fromEntries(decks),
    outputs: Object.fromEntries(outputs),
    sources: Object.fromEntries(sources),
    seconds,
  };
}

export type Answer = (request: Request, asking: Asking) => Promise<AnyEvaluation>;

/** As in a run, the point leaves at the first request that it fails. `byHand` names what only a person can give. */
export async function tryPoint(
  spec: CheckedSpec,
  x: number[],
  byHand: string[],
  answer: Answer,
  { signal, onRun }: Asking,
): Promise<Checked> {
  const checked: Checked = {
    x,
    values: valuesOf(spec.variables, x),
    programs: [],
    objectives: {},
    constraints: [],
    outputs: {},
    byHand,
    error: null,
    seconds: 0,
  };
  const asking: Asking = {
    signal,
    known: new Map(byHand.map((name) => [name, NaN])),
    // No outputs are recalled from another try.
    scope: randomUUID(),
    onRun(run) {
      checked.programs.push(checkedRunOf(run));
      onRun?.(run);
    },
  };
  const began = performance.now();
  for (const request of requestsAt(spec, x, 1)) {
    if (checked.error !== null || checked.constraints.some(({ holds }) => !holds)) break;
    take(spec, checked, await answer(request, asking));
  }
  return { ...checked, seconds: (performance.now() - began) / 1000 };
}
