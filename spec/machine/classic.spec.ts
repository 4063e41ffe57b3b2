import { guideProblems } from '../../problems';
import { goalOf } from '../../scripts/bench/measure';
import { extend, init, minimize, result, type Controls, type Problem } from '../../src';
import { box, finish, nextState, run, squares, watched } from '../support/loop';

const bowl = (start: number): Problem => ({
  variables: box(2, -5, 5, start),
  objective: (x) => 1 + squares(x, 1),
});
const classic = (problem: Problem, controls: Partial<Controls> = {}) =>
  minimize(problem, { strategy: 'classic', controls });
const sum = ([a, b]: readonly number[]) => a + b;

describe('ier', () => {
  test.each<[number, string, Problem]>([
    [1, '"x1" is above its max 5', bowl(6)],
    [2, '"x1" is below its min -5', bowl(-6)],
    [1, '"x2" is above its max 2', { ...bowl(3), bounds: () => ({ min: [-5, -5], max: [5, 2] }) }],
    [2, '"x1" is below its min 4', { ...bowl(3), bounds: () => ({ min: [4, -5], max: [5, 5] }) }],
    [3, '"c1" is 6 and must be at most 1', { ...bowl(3), constraints: [{ value: sum, max: 1 }] }],
    [4, '"c1" is 6 and must be at least 7', { ...bowl(3), constraints: [{ value: sum, min: 7 }] }],
  ])('%d: %s', (ier, words, problem) => {
    const found = classic(problem);
    expect([found.ier, found.status, found.counters.objective]).toEqual([ier, 'infeasible', 0]);
    expect(found.message).toContain(words);
    expect(result(extend(found.state, { maxEvaluations: 9 }))).toEqual(found);
  });

  test('5: no complex within the limit', () => {
    const found = classic(
      { ...bowl(3), constraints: [{ value: (x) => squares(x, 3), max: 0 }] },
      { limit: 40, nrstrt: 0 },
    );
    expect([found.ier, found.x]).toEqual([5, [3, 3]]);
  });

  test('6: not converged, with limit capping all three kinds of call together', () => {
    const problem = {
      ...bowl(3),
      constraints: [{ value: sum, max: 9 }],
      bounds: () => ({ min: [-5, -5], max: [5, 5] }),
    };
    const { ier, counters } = classic(problem, { limit: 100, nrstrt: 2 });
    expect([ier, counters.objective + counters.constraints + counters.bounds]).toEqual([6, 300]);
  });

  test('7: the best value settles, but the complex does not', () => {
    const problem: Problem = {
      ...bowl(3),
      objective: (x) => (x[0] === 3 ? 0 : 2 + Math.sin(1e18 * (x[0] - 3))),
    };
    expect(classic(problem, { limit: 60, knt: 5, icon: 2, nrstrt: 0 }).ier).toBe(7);
  });

  test('8: both tests are met, with a row for each restart that is never worse', () => {
    const { ier, restarts, counters } = classic(bowl(3), { nrstrt: 3 });
    expect([ier, ...restarts.map((row) => row.ier)]).toEqual([8, 8, 8, 8, 8]);
    expect(restarts.map(({ f }) => f)).toEqual(restarts.map(({ f }) => f!).sort((a, b) => b - a));
    expect(restarts.reduce((total, row) => total + row.objectiveCalls, 0)).toBe(counters.objective);
  });
});

test('doubling the limit goes on with the last pass, as section 7 advises', () => {
  const stopped = classic(bowl(3), { limit: 50, nrstrt: 0 });
  const continued = finish(bowl(3), extend(stopped.state, { controls: { limit: 1000 } }));
  expect([stopped.ier, result(continued)]).toEqual([
    6,
    classic(bowl(3), { limit: 1000, nrstrt: 0 }),
  ]);
});

test('a smaller phi is looser, and tolerance is the same control the other way round', () => {
  const calls = (options: object) =>
    minimize(bowl(3), { strategy: 'classic', ...options }).counters.objective;
  expect(calls({ controls: { phi: 1e-14, phicpx: 1e-5, knt: 2 } })).toBeLessThan(
    calls({ controls: { phi: 1e-6, phicpx: 1e-5, knt: 2 } }),
  );
  expect(calls({ tolerance: 1.1e-2 })).toBe(calls({ controls: { phi: 1e-14 } }));
});

test('the first move reflects the worst vertex by alpha', () => {
  const problem = { variables: box(2, -1000, 1000, 0), objective: squares };
  let state = init(problem, { strategy: 'classic', controls: { alpha: 1.01 } });
  while (state.ijk < 4) state = nextState(problem, state);
  const worst = state.FF.indexOf(Math.max(...state.FF));
  [0, 1].forEach((i) => {
    const centroid = state.H.reduce((total, row, r) => total + (r === worst ? 0 : row[i]), 0) / 3;
    const reflection = centroid + 1.01 * (centroid - state.H[worst][i]);
    expect(state.requests[0].x[i]).toBeCloseTo(Math.max(-1000, Math.min(1000, reflection)), 8);
  });
});

test('a coordinate that breaks a bound is put del inside it', () => {
  expect(
    classic({ variables: box(2, 0, 5, 3), objective: sum }, { del: 1e-4 }).restarts[0].x![0],
  ).toBeGreaterThan(0);
  const { problem, calls } = watched({ variables: box(2, 0, 5, 3), objective: sum });
  classic(problem, { del: 1e-4 });
  expect(calls.flat()).toContain(1e-4);
});

test('only a centroid goes unrounded, vertices keep within their strip, and calls count anew on a restart', () => {
  const { problem, options } = guideProblems.mv1m_v1;
  const seen = { fractionalCentroids: 0, widestOffset: 0, resets: 0, calls: 0 };
  run(problem, { ...options, strategy: 'classic' }, (state) => {
    for (const request of state.requests.filter((each) => each.kind === 'bounds')) {
      if (request.centroid && !Number.isInteger(request.x[0])) seen.fractionalCentroids++;
      if (request.objectiveCalls < seen.calls) seen.resets++;
      seen.calls = request.objectiveCalls;
    }
    for (const [value] of state.H)
      seen.widestOffset = Math.max(seen.widestOffset, Math.abs(value - Math.round(value)));
    return state;
  });
  expect(seen.fractionalCentroids).toBeGreaterThan(0);
  expect(seen.widestOffset).toBeCloseTo(0.5e-4, 8);
  expect(seen.resets).toBe(2);
});

test('a soft equality holds', () => {
  const found = classic({ ...bowl(2), constraints: [{ value: sum, equals: 4, tolerance: 0.01 }] });
  expect(found.f).toBeCloseTo(1 + 2 * 0.995 ** 2, 4);
});

test.each([
  'rectifier_filter_v1',
  'grain_silo_v1',
  'uc2m_v1',
  'c1m_v1',
  'c2_v1',
  'c3m_v1',
  'c5_v1',
  'ec1_v1',
  'ec2_v1',
  'ec3m_v1',
  'mm3_v1',
  'mv2_v1',
  'mv4m_v1',
])('%s is reached with its printed controls', (name) => {
  const known = guideProblems[name];
  expect(minimize(known.problem, { ...known.options, strategy: 'classic' }).f).toBeLessThanOrEqual(
    goalOf(known),
  );
});

test.each(['continuous', 'integer'] as const)(
  'one %s variable does not stick to the bound beside its minimum',
  (type) => {
    const problem = {
      variables: [{ type, min: 0, max: 100 }],
      objective: ([a]) => squares([a], 1),
    };
    for (let seed = 1; seed <= 10; seed++)
      expect(minimize(problem, { strategy: 'classic', seed }).x![0]).toBeCloseTo(1, 2);
  },
);
