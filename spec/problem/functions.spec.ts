import { answer, minimize, tune } from '../../src';
import { answerAsync } from '../../src/host/answer';
import { checkAnswer } from '../../src/machine/answers/check-evaluation';
import { checkSpec } from '../../src/problem/spec';
import { decodeEvaluation, encodeEvaluation } from '../../src/record/evaluation-json';

const variables = [
  { name: 'a', min: 0, max: 5 },
  { type: 'categorical', values: ['DMF', 'water'] },
];
const constraints = [{ name: 'g', max: 1 }, { min: 0 }];
const request = (kind) => ({ id: 7, kind, x: [2, 1] });
const call = { signal: new AbortController().signal };
const byName = (_, { values }) => values.a + values.x2.length;

test.each([
  [{ objective: byName }, 'objective', { value: 7 }],
  [{ objective: () => 1, residuals: () => [2], evaluate: () => 3 }, 'objective', { value: 1 }],
  [{ residuals: (x) => Float64Array.from(x) }, 'objective', { residuals: [2, 1] }],
  [{ residuals: () => NaN }, 'objective', { residuals: [NaN] }],
  [{ residuals: () => [1], constraints: [{ value: byName }] }, 'constraints', { values: [7] }],
  [
    { objectives: [{ value: byName }, { value: () => -Infinity }] },
    'objective',
    { objectives: [7, -Infinity] },
  ],
  [
    { evaluate: () => ({ objective: 3, outputs: { mass: NaN } }) },
    'objective',
    { value: 3, outputs: { mass: NaN } },
  ],
  [{ evaluate: () => ({ residuals: [3, 4] }) }, 'objective', { value: 25 }],
  [
    { constraints, evaluate: () => ({ objective: 3, constraints: { c2: 2, g: 1 } }) },
    'constraints',
    { values: [1, 2], objective: 3 },
  ],
  [
    { constraints, evaluate: () => ({ constraints: Float64Array.of(9, 2) }) },
    'constraints',
    { values: [9, 2], objective: NaN },
  ],
  [
    { constraints, residuals: true, evaluate: () => ({ residuals: [3], constraints: [1, 2] }) },
    'constraints',
    { values: [1, 2], residuals: [3] },
  ],
  [
    { objectives: [{ name: 'cost' }, {}], evaluate: () => ({ objectives: { f2: 2, cost: 1 } }) },
    'objective',
    { objectives: [1, 2] },
  ],
  [
    {
      residuals: () => {
        throw new Error('diverged');
      },
    },
    'objective',
    { error: 'diverged' },
  ],
])(
  'form %# gives an answer that the machine and the journal take',
  async (parts, kind, expected) => {
    const problem = { variables, ...parts };
    const evaluation = answer(problem, request(kind));
    expect(evaluation).toStrictEqual({ id: 7, ...expected });
    expect(await answerAsync(problem, request(kind), call)).toStrictEqual(evaluation);
    checkAnswer(checkSpec(problem), kind, evaluation, 'answer');
    const stored = JSON.parse(JSON.stringify(encodeEvaluation(kind, evaluation)));
    expect(decodeEvaluation(7, stored)).toEqual(evaluation);
  },
);

test.each([
  [{ residuals: () => 4 }, 'objective', 'residuals(x): must be a list'],
  [{ residuals: () => [] }, 'objective', 'residuals(x): must be a list of 1 to 100000'],
  [{ residuals: () => [1, undefined] }, 'objective', 'residuals(x)[1]'],
  [{ residuals: async () => [1] }, 'objective', 'minimizeAsync'],
  [{ residuals: [1] }, 'objective', 'residuals: is a list of 1. Give a function'],
  [{ residual: () => [1] }, 'objective', 'Did you mean "residuals"?'],
  [{ evaluate: () => 4 }, 'objective', 'evaluate(x): must be an object'],
  [{ evaluate: () => ({ objectve: 1 }) }, 'objective', 'Did you mean "objective"?'],
  [{ evaluate: () => ({ objectives: [1, 2] }) }, 'objective', 'not declared'],
  [{ evaluate: () => ({ objective: 1, constraints: [1] }) }, 'objective', 'have no limits'],
  [
    { constraints, evaluate: () => ({ cost: 1, constraints: [1, 2] }) },
    'constraints',
    'evaluate(x).objective',
  ],
  [
    { constraints, evaluate: () => ({ objective: 1, constraints: { g: 1 } }) },
    'constraints',
    'constraints.c2: is missing',
  ],
  [{ constraints, evaluate: () => ({ objective: 1 }) }, 'constraints', 'one for each constraint'],
])('a function’s bug %# is named', (parts, kind, message) => {
  expect(() => answer({ variables, ...parts }, request(kind))).toThrow(message);
});

test.each([
  [{ residuals: true }, 'objective', { value: 1 }, 'answer.residuals'],
  [{ residuals: true }, 'objective', { residuals: Float64Array.of(1) }, 'Array.from'],
  [{ objectives: [{}, {}] }, 'objective', { objectives: [1] }, 'one for each objective'],
  [
    { objectives: [{}, {}], constraints, combined: true },
    'constraints',
    { values: [1, 2], objective: 1 },
    'answer.objectives',
  ],
])('a host’s answer in the wrong form is refused: %j', (parts, kind, given, message) => {
  expect(() => checkAnswer(checkSpec({ variables, ...parts }), kind, given, 'answer')).toThrow(
    message,
  );
});

test('a plain function keeps the default of its second parameter, and its this', () => {
  const problem = {
    variables,
    offset: 1,
    objective(x, weight = 10) {
      return weight * x[0] + this.offset;
    },
  };
  expect(answer(problem, request('objective'))).toEqual({ id: 7, value: 21 });
});

test('a function that looks at its signal works without minimizeAsync too', () => {
  const objective = (_, context) => Number(context?.signal.aborted ?? false);
  expect(answer({ variables, objective }, request('objective'))).toEqual({ id: 7, value: 0 });
});

test('the journal keeps a failure’s outputs, and drops what is no number', () => {
  const failed = { id: 7, error: 'NaN', outputs: { steps: 3, log: 'text' } };
  expect(decodeEvaluation(7, encodeEvaluation('objective', failed))).toEqual({
    ...failed,
    outputs: { steps: 3 },
  });
});

const pipe = {
  variables: [
    { name: 'bore', min: 0, max: 2, step: 0.1, start: 1.5 },
    { min: 0, max: 1 },
  ],
  constraints: [{ min: 0.25 }],
  evaluate: ([bore, b]) => ({ objective: bore + (b - 0.5) ** 2, constraints: [bore] }),
};

test.each(['adaptive', 'classic'])('%s runs evaluate on a grid', (strategy) => {
  expect(minimize(pipe, { strategy, maxEvaluations: 400 }).values.bore).toBe(0.3);
});

test('a run goes on with the options that it began with, spelt out', () => {
  const options = { noise: false, schedule: 'rounds', known: [], maxEvaluations: 5 };
  const { state } = minimize(pipe, options);
  expect(minimize(pipe, { ...options, state, maxEvaluations: 8 }).counters.objective).toBe(8);
  expect(() => minimize(pipe, { state, noise: true })).toThrow('began with false');
});

test('tune takes evaluate, and refuses what classic cannot do', () => {
  expect(tune(pipe, { maxEvaluations: 600 }).x[0]).toBe(0.3);
  expect(() => tune({ variables, objective: byName })).toThrow('cannot search categories');
});

test('a small equals is held', () => {
  const side = { min: 0, max: 1e-9 };
  const { f } = minimize({
    variables: [side, side],
    objective: ([a, b]) => 1e18 * (a * a + 2 * b * b),
    constraints: [{ value: ([a, b]) => a + b, equals: 1e-9 }],
  });
  expect(f).toBeCloseTo(2 / 3, 4);
});
