import { EvopError, isPromise, quote } from '../problem/errors';
import type { CheckedSpec } from '../problem/spec';
import type { Evaluation, Request } from './protocol';
import type { Machine } from './state';

type Fields = Record<string, unknown>;

function refuse(field: string, detail: string): never {
  throw new EvopError('invalid-evaluation', field, detail);
}

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isPromise(value);
}

/** An answer may hold `error: undefined` beside its value. */
export function isError(
  evaluation: Evaluation,
): evaluation is Extract<Evaluation, { error: string }> {
  return 'error' in evaluation && evaluation.error !== undefined;
}

export function refuseValue(field: string, expected: string, value: unknown): never {
  if (isPromise(value)) {
    // The caller gets this error; a rejection on top of it would end their process.
    value.then(undefined, () => undefined);
    refuse(field, `must be ${expected}, not a promise. Await it, or use minimizeAsync.`);
  }
  const fix = value === undefined ? 'Is a return missing?' : 'Use NaN where there is no value.';
  refuse(field, `must be ${expected}, not ${quote(value)}. ${fix}`);
}

const isReadingKey = (key: string): boolean => key === 'value' || key === 'min' || key === 'max';

export function isReading(reading: unknown): boolean {
  if (typeof reading === 'number') return true;
  if (!isFields(reading) || typeof reading.value !== 'number') return false;
  return Object.entries(reading).every(
    ([key, part]) => isReadingKey(key) && (part === undefined || typeof part === 'number'),
  );
}

export function refuseReading(field: string, reading: unknown): never {
  if (!isFields(reading)) refuseValue(field, 'a number, or { value, min?, max? }', reading);
  const stray = Object.keys(reading).find((key) => !isReadingKey(key));
  if (stray !== undefined)
    refuse(`${field}.${stray}`, 'is not a known key. Use value, min and max.');
  const wrong =
    ['min', 'max'].find((key) => !['number', 'undefined'].includes(typeof reading[key])) ?? 'value';
  refuseValue(`${field}.${wrong}`, 'a number', reading[wrong]);
}

function checkList(list: unknown, length: number, field: string, each: string): unknown[] {
  if (Array.isArray(list) && list.length === length) return list;
  refuse(field, `must be a list of ${length}, one for each ${each}, not ${quote(list)}.`);
}

export function checkBox(box: unknown, length: number, field: string): void {
  if (!isFields(box)) refuseValue(field, '{ min, max }', box);
  for (const side of ['min', 'max']) {
    const list = checkList(box[side], length, `${field}.${side}`, 'variable');
    const wrong = list.findIndex((bound) => typeof bound !== 'number');
    if (wrong >= 0) refuseValue(`${field}.${side}[${wrong}]`, 'a number', list[wrong]);
  }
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
    refuse(`${field}.error`, `must be text, not ${quote(answer.error)}. Pass the message.`);
  }
  if (kind === 'bounds') return checkBox(answer, spec.variables.length, field);
  if (kind === 'objective') {
    if (typeof answer.value === 'number') return;
    refuseValue(`${field}.value`, "the objective's value, a number", answer.value);
  }
  const values = checkList(answer.values, spec.constraints.length, `${field}.values`, 'constraint');
  const wrong = values.findIndex((reading) => !isReading(reading));
  if (wrong >= 0) refuseReading(`${field}.values[${wrong}]`, values[wrong]);
  if (spec.combined && typeof answer.objective !== 'number') {
    refuseValue(`${field}.objective`, 'a number, as the spec says combined', answer.objective);
  }
}

/** Checks all the evaluations before any is used, so that a bad one changes nothing. */
export function checkEvaluations(state: Machine, evaluations: readonly Evaluation[]): void {
  if (!Array.isArray(evaluations)) {
    refuse('evaluations', `must be a list, not ${quote(evaluations)}. Wrap one answer in [ ].`);
  }
  const answered = new Set<unknown>();
  for (let index = 0; index < evaluations.length; index++) {
    const answer: unknown = evaluations[index];
    const field = `evaluations[${index}]`;
    if (!isFields(answer)) refuseValue(field, "an object with the request's id", answer);
    const request = state.requests.find(({ id }) => id === answer.id);
    if (request === undefined) {
      const pending = state.requests.slice(0, 10).map(({ id }) => id);
      const fix = pending.length ? `Answer one of: ${pending.join(', ')}.` : 'The run is finished.';
      refuse(`${field}.id`, `no pending request has the id ${quote(answer.id)}. ${fix}`);
    }
    if (answered.has(request.id)) {
      refuse(`${field}.id`, `request ${request.id} is answered twice. Answer each one once.`);
    }
    answered.add(request.id);
    checkAnswer(state.spec, request.kind, answer, field);
  }
}
