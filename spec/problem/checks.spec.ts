import { minimize } from '../../src';
import { checkObservations } from '../../src/machine/answers/check-observations';
import { checkOptions } from '../../src/problem/options';
import { checkRun } from '../../src/problem/run';
import { checkSpec } from '../../src/problem/spec';
import { checkSameProblem } from '../../src/problem/changes/difference';

const a = { name: 'a', min: 1, max: 2 };
const solvent = { name: 'solvent', type: 'categorical', values: ['DMF', 'THF'] };
const variables = [a];
const one = () => 1;
const objectives = [{ value: one }, { value: one }];
const refusal = (field: string, words: string) =>
  expect.objectContaining({ field, detail: expect.stringContaining(words) });

describe('the normal form', () => {
  const plain = {
    variables: [{ ...a, type: 'continuous' }],
    constraints: [],
    sense: 'minimize',
    movingBounds: false,
    combined: false,
  };

  test('has no key that is not used', () => {
    const spec = checkSpec({
      variables: [{ ...a, scale: 'linear' }],
      linear: [],
      residuals: false,
    });
    expect(spec).toStrictEqual(plain);
    expect(checkOptions({ noise: false, schedule: 'rounds', known: [] }, 1)).toStrictEqual(
      checkOptions({}, 1),
    );
  });

  test.each(
    [
      one,
      true,
      null,
      'text',
      [1, 2],
      { slope: 2 },
      [{ coefficients: [1, 2], offset: 3 }],
      [{ min: 0, max: 1 }],
    ].map((own) => [own]),
  )('ignores a plain problem’s own members, such as %j', (own) => {
    const members = { residuals: own, evaluate: own, objectives: own, linear: own };
    expect(
      checkSpec({ variables, objective: one, ...members, residual: 1, linaer: 1 }),
    ).toStrictEqual(plain);
  });

  test.each([{ coeffs: { a: 1 }, min: 1 }, { a: 1, equals: 1 }, { max: 1 }])(
    'refuses the linear limit %j, which has no coefficients',
    (row) => {
      expect(() => checkSpec({ variables, objective: one, linear: [row] })).toThrow(/^linear\[0\]/);
    },
  );

  test.each([
    [
      {
        variables: [
          { ...a, scale: 'log', step: 0.5, unit: 'mm' },
          { ...solvent, start: 'THF' },
        ],
        linear: [{ coefficients: { a: 2 }, max: 3 }],
        objective: one,
      },
      { linear: [{ name: 'linear1', coefficients: [2, 0], max: 3 }] },
    ],
    [
      { variables, residuals: one, objectiveLabel: { unit: 'V²' } },
      { residuals: true, objectiveLabel: { unit: 'V²' } },
    ],
    [
      { variables, objectives: [{ value: one }, { value: one, sense: 'maximize', unit: 'N' }] },
      {
        objectives: [
          { name: 'f1', sense: 'minimize' },
          { name: 'f2', sense: 'maximize', unit: 'N' },
        ],
      },
    ],
    [{ variables, evaluate: one, constraints: [{ max: 1, unit: 'Pa' }] }, { combined: true }],
    [
      { variables, evaluate: one, residuals: true },
      { combined: false, residuals: true },
    ],
  ])('checks to itself, and survives JSON: %#', (problem, parts) => {
    const { spec } = checkRun(problem, {});
    expect(spec).toMatchObject(parts);
    expect(JSON.stringify(checkSpec(spec))).toBe(JSON.stringify(spec));
    expect(checkSpec(JSON.parse(JSON.stringify(spec)))).toStrictEqual(spec);
  });

  test('of options holds noise and schedule, but not the known points', () => {
    const options = checkOptions(
      { noise: 0.5, schedule: 'rolling', known: [{ x: [1], objective: 1 }] },
      1,
    );
    expect(options).toStrictEqual({ ...checkOptions({}, 1), noise: 0.5, schedule: 'rolling' });
    expect(checkOptions(options, 1)).toStrictEqual(options);
  });
});

test.each([
  [{ min: 0, max: 1, scale: 'log' }, 'min', 'above 0'],
  [{ max: 9, start: 2, scale: 'log' }, 'min', 'log scale'],
  [{ ...a, scale: 'log', start: -3 }, 'start', 'not its logarithm'],
  [{ type: 'discrete', values: [0, 1], scale: 'log' }, 'values', 'above 0'],
  [{ max: 1, start: 0, step: 0.1 }, 'step', 'both min and max'],
  [{ ...a, step: 5 }, 'step', 'longer than the range'],
  [{ ...a, step: 1e-17 }, 'step', 'too fine'],
  [{ ...a, step: 0 }, 'step', 'above 0'],
  [{ ...a, type: 'integer', step: 0.5 }, 'step', 'whole number'],
  [{ type: 'discrete', values: [1], step: 1 }, 'step', 'does not apply'],
  [{ type: 'discrete', values: ['DMF'] }, 'values[0]', '"categorical"'],
  [{ values: ['DMF'] }, 'values', '"categorical"'],
  [{ ...solvent, scale: 'log' }, 'scale', 'does not apply'],
  [{ ...solvent, start: 'THG' }, 'start', 'Did you mean "THF"?'],
  [{ ...solvent, start: 1 }, 'start', 'DMF, THF'],
  [{ ...solvent, values: ['a', 'a'] }, 'values[1]', 'twice'],
  [{ ...solvent, values: [1, '1'] }, 'values[1]', 'prints like 1'],
  [{ ...solvent, values: [null] }, 'values[0]', 'true or false'],
  [{ ...a, unit: 3 }, 'unit', 'text'],
])('the variable %j is refused at %s', (variable, key, words) => {
  expect(() => checkSpec({ variables: [variable] })).toThrow(refusal(`variables[0].${key}`, words));
});

test.each([
  [{ coefficients: [1], max: 1 }, '.coefficients', '2 numbers'],
  [{ coefficients: [1, 1], max: 1 }, '.coefficients[1]', 'categorical'],
  [{ coefficients: { A: 1 }, max: 1 }, '.coefficients.A', 'Did you mean "a"?'],
  [{ coefficients: { a: NaN }, max: 1 }, '.coefficients.a', 'finite'],
  [{ coefficients: [0, 0], max: 1 }, '.coefficients', 'all 0'],
  [{ coeficients: [1, 0], max: 1 }, '.coeficients', '"coefficients"'],
  [{ coefficients: [1, 0] }, '', 'no limit'],
  [{ coefficients: [1, 0], min: 3 }, '', 'at most 2'],
  [{ coefficients: [-1, 0], equals: -4 }, '', 'at least -2'],
])('the linear limit %j is refused', (row, key, words) => {
  const problem = { variables: [a, solvent], objective: one, linear: [row] };
  expect(() => checkSpec(problem)).toThrow(refusal(`linear[0]${key}`, words));
});

const classic = { strategy: 'classic' };
test.each([
  [{ residuals: one, sense: 'maximize' }, {}, 'sense', 'residuals'],
  [{ residuals: one, constraints: [{ max: 1 }] }, {}, 'constraints[0].value', 'missing'],
  [{ residuals: one, linaer: [{ coefficients: [1], max: 2 }] }, {}, 'linaer', '"linear"'],
  [{ evaluate: one, constraints: [{ value: one }] }, {}, 'constraints[0].value', 'evaluate'],
  [{ evaluate: one, residuals: one }, {}, 'residuals', 'Write true'],
  [{ objectives: [{ value: one }] }, {}, 'objectives', 'only one'],
  [{ objectives: Array(9).fill({}) }, {}, 'objectives', '2 to 8'],
  [{ objectives: [{ value: one }, {}] }, {}, 'objectives[1].value', 'missing'],
  [{ objectives: [{ name: 'f2' }, {}] }, {}, 'objectives[1].name', 'twice'],
  [{ objectives, sense: 'minimize' }, {}, 'sense', 'its own sense'],
  [{ objectives, residuals: one }, {}, 'residuals', 'objectives'],
  [{ objectives }, { target: 0 }, 'options.target', 'several'],
  [{}, { noise: 0 }, 'options.noise', 'above 0'],
  [{}, { schedule: 'async' }, 'options.schedule', '"rolling"'],
  [{ variables: [solvent] }, classic, 'variables[0].type', 'adaptive'],
  [{ variables: [{ ...a, scale: 'log' }] }, classic, 'variables[0].scale', 'adaptive'],
  [{ linear: [{ coefficients: [1], max: 2 }] }, classic, 'linear', 'adaptive'],
  [{ objectives }, classic, 'objectives', 'adaptive'],
  [{}, { ...classic, noise: 1 }, 'options.noise', 'adaptive'],
  [{}, { ...classic, known: [{ x: [1], objective: 1 }] }, 'options.known', 'adaptive'],
  [{}, { ...classic, schedule: 'rolling' }, 'options.schedule', 'adaptive'],
])('the problem %j with %j is refused at %s', (parts, options, field, words) => {
  expect(() => checkRun({ variables, ...parts }, options as object)).toThrow(refusal(field, words));
});

describe('the default tolerance of equals', () => {
  const holding = (equals: number, tolerance?: number) => ({
    variables,
    constraints: [{ equals, tolerance }],
  });
  const toleranceOf = (problem: object, options = {}) =>
    checkRun(problem, options).spec.constraints[0].tolerance;

  test.each([
    [0, 1e-6],
    [12, 1e-6],
    [1e-3, 1e-6],
    [-1e-4, 1e-8],
    [1e-6, 1e-12],
    [1e-9, 1e-15],
  ])('at %d is %d', (equals, tolerance) => {
    expect(toleranceOf(holding(equals))).toBe(tolerance);
  });

  test('stays 1e-6 in classic, also for a spec that a host has checked', () => {
    expect(toleranceOf(holding(1e-9), classic)).toBe(1e-6);
    expect(toleranceOf(checkSpec(checkSpec(holding(1e-9))), classic)).toBe(1e-6);
    expect(toleranceOf(checkSpec(holding(1e-9, 1e-15)), classic)).toBe(1e-15);
  });

  test('does not stop a run that began with 1e-6, and nor does a unit', () => {
    const recorded = checkSpec(holding(1e-9, 1e-6));
    expect(() =>
      checkSameProblem(recorded, { ...holding(1e-9), variables: [{ ...a, unit: 'm' }] }),
    ).not.toThrow();
    expect(() => checkSameProblem(recorded, holding(1e-9, 1e-12))).toThrow(
      refusal('constraints[0].tolerance', 'changed'),
    );
  });
});

describe('observations', () => {
  const spec = checkSpec({ variables: [a, solvent], constraints: [{ max: 1 }] });

  test('may lie out of range, lack parts and carry other columns; they are copied', () => {
    const rows = [
      { x: [70.5, 1], objective: NaN },
      { x: [1, 0], constraints: [{ value: 1, max: 2 }] },
      { x: [1, 0], error: 'boiled dry' },
    ];
    const taken = checkObservations(
      spec,
      rows.map((row) => ({ ...row, note: 'Monday' })),
      'known',
    );
    expect(taken).toStrictEqual(rows);
    expect(taken[0].x).not.toBe(rows[0].x);
  });

  test.each([
    [{ x: [1], objective: 1 }, '.x', 'list of 2'],
    [{ x: [NaN, 0], objective: 1 }, '.x[0]', 'finite'],
    [{ x: [1, 'THF'], objective: 1 }, '.x[1]', 'index'],
    [{ x: [1, 2], objective: 1 }, '.x[1]', 'from 0 to 1'],
    [{ x: [1, 0] }, '', 'no result'],
    [{ x: [1, 0], objective: '3' }, '.objective', 'a number'],
    [{ x: [1, 0], objectives: [1, 2] }, '.objectives', 'Give objective'],
    [{ x: [1, 0], objective: 1, constraints: [1, 2] }, '.constraints', 'list of 1'],
    [{ x: [1, 0], objective: 1, constraint: [1] }, '.constraint', '"constraints"'],
    [null, '', 'an object'],
  ])('%j is refused', (row, key, words) => {
    expect(() => checkObservations(spec, [row], 'known')).toThrow(refusal(`known[0]${key}`, words));
  });
});

test('a function that reads x by name is told that it is a list', () => {
  const objective = (x: object) => (x as { a: number }).a + 1;
  const { message } = minimize({ variables: [a], objective }, { maxEvaluations: 3 });
  expect(message).toMatch(/is NaN\. A function gets x as a list/);
});

describe('what would fill the memory is refused before it is copied', () => {
  test('lists of values that are each within their limit', () => {
    const values = Array.from({ length: 100_000 }, (_, k) => k);
    const many = Array.from({ length: 1000 }, () => ({ type: 'discrete', values }));
    expect(() => checkSpec({ variables: many })).toThrow(refusal('variables', 'values in all'));
  });

  test.each([() => new Float64Array(1e8), () => new Array<number>(1e8)])(
    'residuals',
    (residuals) => {
      expect(() => minimize({ variables, residuals } as never)).toThrow(
        refusal('residuals(x)', 'is a list of 100000000, and the limit is 100000'),
      );
    },
  );
});
