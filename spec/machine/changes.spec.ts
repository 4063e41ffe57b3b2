import { readFileSync } from 'node:fs';
import {
  amend,
  answer,
  init,
  minimize,
  observe,
  result,
  retryFailed,
  revise,
  serialize,
  step,
  stepAt,
  type AnyProblem,
  type EvopState,
  type Problem,
} from '../../src';
import { box, errorFrom, finish, mixed, squares, watched } from '../support/loop';

const bowl: Problem = { variables: box(2, -5, 5), objective: (x) => squares(x, 1) };
const fenced: Problem = { ...bowl, constraints: [{ value: ([a, b]) => a + b, max: 1 }] };
const at = (...x: number[]) => ({ x, objective: squares(x, 1) });

function untilObjective(problem: Problem, state: EvopState): EvopState {
  while (state.requests[0].kind !== 'objective')
    state = step(state, [answer(problem, state.requests[0])]);
  return state;
}

describe('a known point', () => {
  test('costs nothing, can be the result, and is never asked again', () => {
    const { problem, calls } = watched(bowl);
    const found = minimize(problem, { known: [at(0, 0), at(1, 1)], maxEvaluations: 20 });
    expect(found).toMatchObject({ x: [1, 1], points: 20, counters: { objective: 20 } });
    expect(calls.filter(([a, b]) => a === b && (a === 0 || a === 1))).toEqual([]);
  });

  test.each([{ error: 'spilt' }, { objective: 9 }, { constraints: [0] }])(
    'is not hidden by a later reading of %j',
    (later) => {
      const known = [
        { x: [0, 0], objective: -1 },
        { x: [0, 0], ...later },
      ];
      expect(minimize(fenced, { known, maxEvaluations: 3 }).f).toBe(-1);
    },
  );

  test('takes no place in the first round', () => {
    expect(init(bowl, { known: [at(0, 0)], batch: 2 }).requests).toHaveLength(2);
  });

  test.each([{ objective: 2 }, { residuals: [1, 1, 0] }])('with %j is a start for a fit', (row) => {
    const fit = { variables: bowl.variables, residuals: ([a, b]) => [a - 1, b - 2] };
    const { f } = minimize(fit, { known: [{ x: [0, 1], ...row }], maxEvaluations: 20 });
    expect(f).toBeCloseTo(0, 9);
  });

  test('may be given again on resuming, unless its values differ', () => {
    const known = (value: number) => [{ ...at(0, 0), constraints: [value] }];
    const { state } = minimize(fenced, { known: known(0), maxEvaluations: 1 });
    expect(minimize(fenced, { state, known: known(0) }).status).toBe('budget');
    expect(errorFrom(() => minimize(fenced, { state, known: known(5) })).field).toBe(
      'options.known',
    );
  });

  test('cannot be moved by an amendment', () => {
    const state = init(bowl, { known: [at(0, 0)] });
    expect(result(amend(state, 1, { ...at(0, 0), objective: 7 })).f).toBe(7);
    expect(errorFrom(() => amend(state, 1, at(1, 1))).field).toBe('evaluation.x');
  });

  test('without constraint values is the result only once it has passed them', () => {
    const known = [at(1, 1), at(0.5, 0.5), at(9, 9)];
    expect(result(init(fenced, { known })).x).toBeNull();
    expect(minimize(fenced, { known, maxEvaluations: 1 }).x).toEqual([0.5, 0.5]);
  });

  test('without constraint values is checked if it would join the front', () => {
    const { variables, constraints } = fenced;
    const objectives = [
      { value: ([a]: readonly number[]) => a },
      { value: ([a]: readonly number[]) => -a },
    ];
    const known = [-4, -2, 0.5, 3].map((a) => ({ x: [a, 0], objectives: [a, -a] }));
    const { front } = minimize(
      { variables, constraints, objectives },
      { known, maxEvaluations: 1 },
    );
    expect(front!.map(({ x }) => x)).toEqual(
      expect.arrayContaining(known.slice(0, 3).map(({ x }) => x)),
    );
    expect(front!.map(({ x }) => x)).not.toContainEqual([3, 0]);
  });

  test('spares the objective call of an open trial at its place', () => {
    const state = init(fenced, { maxEvaluations: 10 });
    const { problem, calls } = watched(fenced);
    finish(problem, observe(state, [at(...state.requests[0].x)]));
    expect(calls).not.toContainEqual(state.requests[0].x);
  });

  test('is one of thousands in a state of bounded size, which keeps the best', () => {
    const [some, many] = [5000, 20_000].map((length) =>
      init(bowl, { known: Array.from({ length }, (_, k) => at(1 + (k % 997) / 499, 1 + k / 1e4)) }),
    );
    expect(result(many).x).toEqual([1, 1]);
    expect(serialize(many).length).toBeLessThan(1.2 * serialize(some).length);
  });

  test('must be the same when the run goes on', () => {
    const { state } = minimize(bowl, { known: [at(0, 0)], maxEvaluations: 3 });
    expect(minimize(bowl, { state, known: [at(0, 0)], maxEvaluations: 4 }).points).toBe(4);
    expect(errorFrom(() => minimize(bowl, { state, known: [at(1, 0)] })).message).toContain(
      'observe',
    );
  });
});

test('an amendment gives the best point anew, and leaves the open trials', () => {
  let state = init(bowl, { batch: 3 });
  const [first, second, third] = state.requests;
  state = step(state, [
    { id: first.id, value: 0.4 },
    { id: second.id, value: 7 },
  ]);
  const [mended, withdrawn] = [amend(state, first.id, { value: 4 }), amend(state, first.id, null)];
  expect([result(mended).f, result(withdrawn).f]).toEqual([4, 7]);
  expect([mended.requests, withdrawn.counters.objective]).toEqual([[third], 2]);
  expect(errorFrom(() => amend(state, third.id, null)).message).toContain('no answer yet');
  expect(errorFrom(() => amend(withdrawn, first.id, null)).message).toContain('withdrawn');
});

test('a revision follows a category by its label, and takes back points that come into range', () => {
  const study = (values: string[], max: number): AnyProblem => ({
    variables: [
      { name: 'gas', type: 'categorical', values },
      { name: 'flow', min: 0, max },
    ],
    objective: () => 9,
  });
  const known = [
    { x: [1, 2], objective: 3 },
    { x: [0, 8], objective: 1 },
  ];
  const state = init(study(['Ar', 'He'], 5), { known });
  expect(result(revise(state, study(['He', 'Ne'], 9))).values).toEqual({ gas: 'He', flow: 2 });
  expect(result(revise(state, study(['He', 'Ar'], 9))).values).toEqual({ gas: 'Ar', flow: 8 });
  expect(errorFrom(() => revise(state, bowl)).code).toBe('problem-changed');
});

test('a value told at another point counts there once it is checked, also as the last call', () => {
  const state = untilObjective(fenced, init(fenced, { maxEvaluations: 1 }));
  const told = (x: number[]) => stepAt(state, { id: state.requests[0].id, value: -1 }, x);
  expect(result(told([0.25, 0])).x).toBeNull();
  expect(result(finish(fenced, told([0.25, 0])))).toMatchObject({ x: [0.25, 0], f: -1 });
  expect(result(finish(fenced, told([3, 3]))).x).toBeNull();
});

test('a value told at a known point is kept, with moving bounds too', () => {
  const problem = { ...bowl, bounds: () => ({ min: [-5, -5], max: [5, 5] }) };
  const state = untilObjective(problem, init(problem, { known: [at(4, 4)], maxEvaluations: 1 }));
  const told = stepAt(state, { id: state.requests[0].id, value: -1 }, [4, 4]);
  expect(result(finish(problem, told)).f).toBe(-1);
});

test.each(['adaptive', 'classic'] as const)(
  'a failed %s run goes on after a retry, with its whole budget',
  (strategy) => {
    const broken = minimize({ ...bowl, objective: () => NaN }, { strategy, maxEvaluations: 200 });
    expect(broken.status).toBe('failed');
    const { problem, calls } = watched(bowl);
    const found = result(finish(problem, retryFailed(broken.state)));
    expect(found.counters).toMatchObject({ objective: calls.length, failures: 0 });
    expect(found.f).toBeLessThan(1e-6);
  },
);

test('classic refuses what it cannot honour', () => {
  const state = untilObjective(mixed, init(mixed, { strategy: 'classic' }));
  const [{ id }] = state.requests;
  for (const change of [
    () => observe(state, [{ x: [0, 0, 0], objective: 1 }]),
    () => amend(state, 1, null),
    () => revise(state, { ...mixed, constraints: [{ ...mixed.constraints![0], max: 4 }] }),
    () => stepAt(state, { id, value: 1 }, [0, 0, 0]),
  ])
    expect(errorFrom(change).message).toContain('the classic strategy cannot');
});

test('linear limits are in the result, and named where they leave no room', () => {
  const total = { name: 'total', coefficients: [1, 1], max: 1 };
  const [row] = minimize({ ...bowl, linear: [total] }, { maxEvaluations: 40 }).constraints;
  expect(row).toMatchObject({ name: 'total', max: 1, active: 'max' });
  const linear = [total, { name: 'least', coefficients: [1, 1], min: 2 }];
  expect(minimize({ ...bowl, linear }).message).toContain('linear limits "total", "least"');
});

test("a function's own second parameter stays undefined", () => {
  const objective = ([a]: readonly number[], weight?: unknown) =>
    Object.values({ a })[0] * Number(weight ?? 2);
  expect(minimize({ variables: box(1, 1, 2), objective }, { maxEvaluations: 20 }).f).toBe(2);
});

test('a wrapper that hides its use of the point by name is told the fix', () => {
  const inner = ({ values }) => values.x1;
  const problem = { variables: box(1, 1, 2), objective: (_, context) => inner(context) };
  expect(minimize(problem, { maxEvaluations: 1 }).message).toContain('context: true');
});

test('an own member called linear, with coefficients and no limit, is left alone', () => {
  const problem = { ...bowl, linear: { coefficients: [1, 2, 3] } } as Problem;
  expect(minimize(problem, { maxEvaluations: 1 }).status).toBe('budget');
});

test('a bare state of format 1 is refused with the fix', () => {
  const stored = JSON.parse(
    readFileSync(`${__dirname}/../fixtures/format-1-adaptive-1-wedge/checkpoint.json`, 'utf8'),
  );
  expect(errorFrom(() => result(stored.state)).message).toContain('serialize');
});

test.each([1, 1e150])(
  'the estimate holds where far lower readings are out of range (%d)',
  (size) => {
    const outside = Array.from({ length: 12 }, (_, i) => ({ x: [2 + i / 10], objective: i / 10 }));
    const known = [...outside, { x: [0], objective: 100 * size }];
    const { estimate } = result(init({ variables: box(1, 0, 1) }, { known, noise: 1 }));
    expect(Math.abs(estimate!.value - 100 * size)).toBeLessThan(estimate!.error);
  },
);
