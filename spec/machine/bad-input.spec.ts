import { answer, extend, init, minimize, result, step, type EvopState } from '../../src';
import { box, errorFrom, finish, mixed, run, squares } from '../support/loop';

const one = box(1, 0, 1);

test.each<[string, string, unknown]>([
  ['problem', 'list of variables', undefined],
  ['problem', 'Pass that', { problem: mixed, options: {} }],
  ['variables', 'a list of 1 to 1000', { variables: [] }],
  ['variables', 'not a list of 1001', { variables: box(1001, 0, 1) }],
  ['variables[0].min', 'Swap them', { variables: box(1, 2, 1) }],
  ['variables[0].min', 'not NaN', { variables: box(1, NaN, 1) }],
  ['variables[0].max', 'not "5"', { variables: [{ min: 0, max: '5' }] }],
  ['variables[0].mxa', 'Did you mean "max"?', { variables: [{ min: 0, mxa: 5 }] }],
  ['variables[0].start', 'needs a start', { variables: [{ min: 0, max: Infinity }] }],
  ['variables[0].values', 'a list of 1 to', { variables: [{ type: 'discrete', values: [] }] }],
  ['variables[0].values', 'needs type "discrete"', { variables: [{ values: [1] }] }],
  ['variables[0].type', '"integer"', { variables: [{ type: 'int', min: 0, max: 1 }] }],
  ['variables[0].min', 'no integer lies', { variables: [{ type: 'integer', min: 0.2, max: 0.8 }] }],
  ['variables[0].start', 'needs a start', { variables: [{ type: 'integer', min: 0 }] }],
  ['variables[1].name', 'used twice', { variables: [{ name: 'x2', ...one[0] }, ...one] }],
  ['constraint', 'Did you mean "constraints"?', { variables: one, constraint: [] }],
  [
    'constraints[0].equals',
    'one or the other',
    { variables: one, constraints: [{ equals: 1, max: 2 }] },
  ],
  [
    'constraints[0].tolerance',
    'only to equals',
    { variables: one, constraints: [{ max: 2, tolerance: 1 }] },
  ],
  [
    'constraints[0].value',
    'Give a function',
    { variables: one, objective: squares, constraints: [{ max: 2 }] },
  ],
  ['sense', '"maximize"', { variables: one, sense: 'max' }],
])('a wrong %s says %s', (field, words, spec) => {
  expect(errorFrom(() => init(spec as never))).toMatchObject({
    code: 'invalid-spec',
    field,
    message: expect.stringContaining(words),
  });
});

test.each<[string, string, unknown]>([
  ['options.maxEvaluation', 'Did you mean "maxEvaluations"?', { maxEvaluation: 5 }],
  ['options.maxEvaluations', '0 or more', { maxEvaluations: -1 }],
  ['options.seed', 'a whole number', { seed: 0.5 }],
  ['options.batch', 'from 1 to 1024', { batch: 0 }],
  ['options.controls.beta', 'above 0 and below 1, not 2', { controls: { beta: 2 } }],
  ['options.controls.gamma', 'Did you mean "gama"?', { controls: { gamma: 2 } }],
  ['options.controls.k', 'Use 4 or more', { controls: { k: 3 } }],
  ['options.beta', 'controls: { beta', { beta: 2 }],
  ['options', 'must be an object', null],
])('a wrong %s says %s', (field, words, options) => {
  for (const host of [init, minimize]) {
    expect(errorFrom(() => host(mixed, options as never))).toMatchObject({
      code: 'invalid-option',
      field,
      message: expect.stringContaining(words),
    });
  }
});

test.each<[string, string, unknown]>([
  ['evaluations', 'Wrap one answer', { id: 1, values: [0] }],
  ['evaluations[0].id', 'Answer one of: 1', [{ id: 99, values: [0] }]],
  [
    'evaluations[1].id',
    'answered twice',
    [
      { id: 1, values: [0] },
      { id: 1, values: [0] },
    ],
  ],
  ['evaluations[0].values', 'a list of 1, one for each constraint', [{ id: 1, values: [0, 1] }]],
  ['evaluations[0].values', 'not undefined', [{ id: 1, value: 0 }]],
  ['evaluations[0].values[0].mx', 'not a known key', [{ id: 1, values: [{ value: 1, mx: 2 }] }]],
  ['evaluations[0].error', 'must be text', [{ id: 1, error: new Error() }]],
])('a wrong %s says %s, and the state goes on', (field, words, evaluations) => {
  const state = init(mixed, { maxEvaluations: 5 });
  expect(errorFrom(() => step(state, evaluations as never))).toMatchObject({
    code: 'invalid-evaluation',
    field,
    message: expect.stringContaining(words),
  });
  expect(finish(mixed, state)).toEqual(run(mixed, { maxEvaluations: 5 }));
});

test('an answer cannot be given again in a later step', () => {
  const state = init(mixed);
  const answers = [answer(mixed, state.requests[0])];
  expect(errorFrom(() => step(step(state, answers), answers)).field).toBe('evaluations[0].id');
});

test.each([
  [() => undefined, 'Is a return missing?'],
  [() => Promise.reject(new Error()), 'use minimizeAsync'],
  [() => '3', 'not "3"'],
])('an objective that returns the wrong type', (objective, words) => {
  expect(errorFrom(() => minimize({ variables: one, objective } as never)).message).toContain(
    words,
  );
});

test('an error that stops a run carries the state that it had reached', () => {
  let calls = 0;
  const error = errorFrom(() =>
    minimize({
      ...mixed,
      objective: (x) => (++calls > 9 ? (undefined as never) : mixed.objective(x)),
    }),
  );
  expect(result(error.state as EvopState).counters.objective).toBe(9);
  expect(minimize(mixed, { state: error.state as EvopState })).toEqual(minimize(mixed));
});

test('an extension is a new total, and cannot change the moves', () => {
  const { state } = minimize(mixed, { maxEvaluations: 30 });
  expect(errorFrom(() => extend(state, { maxEvaluations: 10 })).message).toContain(
    'Give 30 or more',
  );
  expect(errorFrom(() => extend(state, { seed: 2 } as never)).field).toBe('extension.seed');
  expect(errorFrom(() => step({} as never, [])).field).toBe('state');
});
