import { EvopError, isPromise, quote } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { isObject } from '../../problem/schema';
import type { CheckedSpec } from '../../problem/spec';
import type { Reading } from '../../problem/types';
import type { AnyEvaluation, FailedEvaluation, Request } from '../protocol';
import type { Machine } from '../state';

type Fields = Record<string, unknown>;

export function refuseEvaluation(field: string, detail: string): never {
  throw new EvopError('invalid-evaluation', field, detail);
}

export function isFields(value: unknown): value is Fields {
  return isObject(value) && !isPromise(value);
}

/** An answer may hold `error: undefined` beside its value. */
export function isError(evaluation: AnyEvaluation): evaluation is FailedEvaluation {
  return 'error' in evaluation && evaluation.error !== undefined;
}

export function refuseValue(field: string, expected: string, value: unknown): never {
  if (isPromise(value)) {
    // The caller gets this error; a rejection on top of it would end their process.
    value.then(undefined, () => undefined);
    refuseEvaluation(field, `must be ${expected}, not a promise. Await it, or use minimizeAsync.`);
  }
  const fix = value === undefined ? 'Is a return missing?' : 'Use NaN where there is no value.';
  refuseEvaluation(field, `must be ${expected}, not ${quote(value)}. ${fix}`);
}

const isReadingKey = (key: string): boolean => key === 'value' || key === 'min' || key === 'max';

export function isReading(reading: unknown): boolean {
  if (typeof reading === 'number') return true;
  if (!isFields(reading) || typeof reading.value !== 'number') return false;
  return Object.entries(reading).every(
    ([key, part]) => isReadingKey(key) && (part === undefined || typeof part === 'number'),
  );
}

export function copyOfReading(reading: Reading): Reading {
  return typeof reading === 'number' ? reading : { ...reading };
}

export function refuseReading(field: string, reading: unknown): never {
  if (!isFields(reading)) refuseValue(field, 'a number, or { value, min?, max? }', reading);
  const stray = Object.keys(reading).find((key) => !isReadingKey(key));
  if (stray !== undefined)
    refuseEvaluation(`${field}.${stray}`, 'is not a known key. Use value, min and max.');
  const wrong =
    ['min', 'max'].find((key) => !['number', 'undefined'].includes(typeof reading[key])) ?? 'value';
  refuseValue(`${field}.${wrong}`, 'a number', reading[wrong]);
}

export function checkList(list: unknown, length: number, field: string, each: string): unknown[] {
  if (Array.isArray(list) && list.length === length) return list;
  refuseEvaluation(field, `must be a list of ${length}, one for each ${each}, not ${quote(list)}.`);
}

function checkNumbers(list: unknown[], field: string): number[] {
  const wrong = list.findIndex((item) => typeof item !== 'number');
  if (wrong >= 0) refuseValue(`${field}[${wrong}]`, 'a number', list[wrong]);
  return list as number[];
}

export function checkBox(box: unknown, length: number, field: string): void {
  if (!isFields(box)) refuseValue(field, '{ min, max }', box);
  for (const side of ['min', 'max']) {
    checkNumbers(checkList(box[side], length, `${field}.${side}`, 'variable'), `${field}.${side}`);
  }
}

export function checkReadings(list: unknown, length: number, field: string): Reading[] {
  const readings = checkList(list, length, field, 'constraint');
  const wrong = readings.findIndex((reading) => !isReading(reading));
  if (wrong >= 0) refuseReading(`${field}[${wrong}]`, readings[wrong]);
  return readings as Reading[];
}

export function checkResiduals(list: unknown, field: string): number[] {
  if (Array.isArray(list) && list.length >= 1 && list.length <= LIMITS.residuals) {
    return checkNumbers(list, field);
  }
  const expected = `a list of 1 to ${LIMITS.residuals} numbers`;
  if (list === undefined || isPromise(list)) refuseValue(field, expected, list);
  const fix = ArrayBuffer.isView(list) ? 'Copy it with Array.from.' : 'Give each one, unsquared.';
  refuseEvaluation(field, `must be ${expected}, not ${quote(list)}. ${fix}`);
}

export function checkObjectives(list: unknown, length: number, field: string): number[] {
  return checkNumbers(checkList(list, length, field, 'objective'), field);
}

/** Checks that an answer has the form its request calls for. */
export function checkAnswer(
  spec: CheckedSpec,
  kind: Request['kind'],
  answer: Fields,
  field: string,
): void {
  if (answer.error !== undefined) {
    if (typeof answer.error === 'string') return;
    refuseEvaluation(
      `${field}.error`,
      `must be text, not ${quote(answer.error)}. Pass the message.`,
    );
  }
  if (kind === 'bounds') return checkBox(answer, spec.variables.length, field);
  if (kind === 'constraints') {
    checkReadings(answer.values, spec.constraints.length, `${field}.values`);
    if (!spec.combined) return;
  }
  if (spec.residuals) {
    checkResiduals(answer.residuals, `${field}.residuals`);
  } else if (spec.objectives) {
    checkObjectives(answer.objectives, spec.objectives.length, `${field}.objectives`);
  } else if (kind === 'objective') {
    if (typeof answer.value === 'number') return;
    refuseValue(`${field}.value`, "the objective's value, a number", answer.value);
  } else if (typeof answer.objective !== 'number') {
    refuseValue(`${field}.objective`, 'a number, as the spec says combined', answer.objective);
  }
}

/** Checks all the evaluations before any is used, so that a bad one changes nothing. */
export function checkEvaluations(
  state: Pick<Machine, 'spec' | 'requests' | 'trials'>,
  evaluations: readonly AnyEvaluation[],
): void {
  if (!Array.isArray(evaluations)) {
    refuseEvaluation(
      'evaluations',
      `must be a list, not ${quote(evaluations)}. Wrap one answer in [ ].`,
    );
  }
  const answered = new Set<unknown>();
  for (let index = 0; index < evaluations.length; index++) {
    const answer: unknown = evaluations[index];
    const field = `evaluations[${index}]`;
    if (!isFields(answer)) refuseValue(field, "an object with the request's id", answer);
    // A request that the end of the run cancelled is still in its trial, and may be answered late.
    const kind = state.trials.find(({ id }) => id !== null && id === answer.id)?.needs;
    if (!kind) {
      const pending = state.requests.slice(0, 10).map(({ id }) => id);
      const fix = pending.length ? `Answer one of: ${pending.join(', ')}.` : 'The run is finished.';
      refuseEvaluation(`${field}.id`, `no pending request has the id ${quote(answer.id)}. ${fix}`);
    }
    if (answered.has(answer.id)) {
      refuseEvaluation(
        `${field}.id`,
        `request ${answer.id} is answered twice. Answer each one once.`,
      );
    }
    answered.add(answer.id);
    checkAnswer(state.spec, kind, answer, field);
  }
}
