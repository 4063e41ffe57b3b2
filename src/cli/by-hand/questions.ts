// The trials that wait for a person, as `ask` prints them.
import type { RunResult } from '../../host/outcome';
import { noiseHint } from '../../machine/noise-hint';
import type { Request } from '../../machine/protocol';
import type { Result } from '../../machine/results/result';
import { machineOf } from '../../machine/state';
import { RESIDUALS } from '../../problem/outputs';
import { valuesOf } from '../../problem/variables/labels';
import type { CheckedSpec } from '../../problem/spec';
import type { Label } from '../../problem/types';
import { counted, formatEstimate, formatNumber } from '../../report/format';
import { quantityOf, withUnit } from '../display/units';
import type { ProblemSource } from '../source';
import { commandFor, table } from '../terminal';
import { namesByKind } from './measuring';

export interface Question {
  id: number;
  x: number[];
  values: Record<string, Label>;
  /** What to measure, in the order that `evop tell` takes it. */
  measure: string[];
}

export function questionsOf(source: ProblemSource, requests: readonly Request[]): Question[] {
  const names = namesByKind(source);
  return requests
    .filter(({ kind }) => names[kind].length > 0)
    .map(({ id, kind, x }) => ({
      id,
      x,
      values: valuesOf(source.spec.variables, x),
      measure: names[kind],
    }));
}

function formatQuestion(spec: CheckedSpec, folder: string, question: Question): string {
  const { id, values, measure } = question;
  const point = spec.variables.map(({ name, unit }) => [name, withUnit(`${values[name]}`, unit)]);
  const wanted = measure
    .map((each) => quantityOf(spec, each))
    .map(({ name, unit }) => (unit ? `${name} (${unit})` : name));
  const slots = measure.map((name) =>
    name === RESIDUALS && spec.residuals ? 'VALUE...' : 'VALUE',
  );
  const tell = commandFor('tell', folder, `${id} ${slots.join(' ')}`);
  return `Point ${id}: measure ${wanted.join(', ')} at\n${table(point)}\nThen record it with: ${tell}`;
}

function standing(spec: CheckedSpec, { f, estimate, front }: Result): string[] {
  if (f === null) return [];
  if (front) return [`On the front so far: ${counted(front.length, 'design')}`];
  // With noise it is a mean, and not a number that was typed.
  const value = estimate ? formatNumber(f, 9) : String(f);
  const best = `Best so far: ${withUnit(value, spec.objectiveLabel?.unit)}`;
  return [estimate ? `${best} (expect ${formatEstimate(estimate)} there)` : best];
}

export function formatQuestions(
  spec: CheckedSpec,
  folder: string,
  outcome: RunResult,
  questions: readonly Question[],
): string {
  const asked = questions.map((question) => formatQuestion(spec, folder, question));
  return [...standing(spec, outcome), ...noiseHint(machineOf(outcome.state)), ...asked].join(
    '\n\n',
  );
}
