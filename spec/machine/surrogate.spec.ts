import { screenRun } from '../../scripts/bench/calls/few-runs';
import { screens, tableOf } from '../../scripts/bench/problems/few-tables';
import { answer, init, minimize, step, type Observation, type Options } from '../../src';
import { box, squares } from '../support/loop';

const SEEDS = [1, 2, 3];
const category = <Label extends string>(name: string, values: Label[]) =>
  ({ name, type: 'categorical', values }) as const;

/** Each metal has its own best place, and "Ni" has the best of all. */
const METALS = { Pd: [0.2, 1], Cu: [0.5, 0.6], Ni: [0.7, 0], Fe: [0.4, 2] };
type Metal = keyof typeof METALS;
function catalysts(order = Object.keys(METALS) as Metal[]) {
  const calls: [Metal, number, number][] = [];
  const objective = ([a, b, k]: readonly number[]) => {
    calls.push([order[k], a, b]);
    const [centre, least] = METALS[order[k]];
    return least + 5 * squares([a, b], centre);
  };
  const variables = [...box(2, 0, 1), category('metal', order)];
  return { calls, problem: { variables, objective } };
}

describe('categories', () => {
  test('50 experiments come near the best row of a table of 2,592 with gaps', () => {
    const shorts = SEEDS.map((seed) =>
      screenRun(tableOf({ ...screens['Mostly nothing'], counts: [12, 9, 6, 4] }, seed), { seed }),
    );
    // Random rows fall short by about 30.
    expect(shorts.reduce((sum, [, short]) => sum + short, 0) / 3).toBeLessThan(8);
  });

  test('the order of the values changes none of the first experiments', () => {
    const [one, other] = [catalysts(), catalysts(['Fe', 'Ni', 'Pd', 'Cu'])];
    for (const { problem } of [one, other]) minimize(problem, { maxEvaluations: 18 });
    expect(other.calls).toEqual(one.calls);
  });

  test('with no budget the local searches finish and stop', () => {
    const { status, values, f } = minimize(catalysts().problem);
    expect([status, values!.metal]).toEqual(['converged', 'Ni']);
    expect(f).toBeLessThan(1e-9);
  });

  test('a small table is tried once, row by row', () => {
    const variables = [category('a', [...'pqr']), category('b', [...'wxyz'])];
    const found = minimize({ variables, objective: ([a, b]) => ((a + 2) * (b + 3) * 7) % 11 });
    expect([found.status, found.counters.objective, found.f]).toEqual(['exhausted', 12, 1]);
  });

  test('a value that always fails is soon left alone', () => {
    const { problem, calls } = catalysts();
    const objective = (x: readonly number[]) => problem.objective(x) + (x[2] === 1 ? NaN : 0);
    const { f } = minimize({ ...problem, objective }, { maxEvaluations: 30 });
    expect(calls.filter(([metal]) => metal === 'Cu').length).toBeLessThan(7);
    expect(f).toBeLessThan(0.05);
  });

  test('known points take the place of the first experiments, and are not repeated', () => {
    const [earlier, { problem, calls }] = [catalysts(), catalysts()];
    const known: Observation[] = [];
    const objective = (x: readonly number[]) => {
      known.push({ x: [...x], objective: earlier.problem.objective(x) });
      return known.at(-1)!.objective!;
    };
    const before = minimize({ ...problem, objective }, { maxEvaluations: 7 });
    const { f } = minimize(problem, { known, maxEvaluations: 5 });
    expect(f).toBeLessThan(before.f! / 2);
    expect(new Set([...earlier.calls, ...calls].map(String)).size).toBe(12);
  });

  test('a measured constraint is learned', () => {
    const { problem } = catalysts();
    const evaluate = (x: readonly number[]) => ({
      objective: problem.objective(x),
      constraints: [x[0] + x[1] + (x[2] === 2 ? 0 : -0.2)],
    });
    const { variables } = problem;
    const { f } = minimize({ variables, constraints: [{ max: 1.2 }], evaluate }, { maxPoints: 40 });
    expect(f).toBeCloseTo(0.1, 1);
  });

  test('with several objectives, the front holds the best values of the category', () => {
    const { problem } = catalysts();
    const objectives = [{ value: problem.objective }, { value: ([a]: readonly number[]) => a }];
    const fronts = [1, 2, 3, 4, 5].map(
      (seed) =>
        minimize({ variables: problem.variables, objectives }, { seed, maxPoints: 80 }).front!,
    );
    // About four runs in five find it so soon.
    expect(fronts.filter(([end]) => end.values.metal === 'Ni').length).toBeGreaterThan(2);
    expect(Math.min(...fronts.map(({ length }) => length))).toBeGreaterThan(5);
  });
});

test.each<Options>([{}, { schedule: 'rolling' }, { schedule: 'rolling', noise: 0.01 }])(
  'the batch stays full of experiments that differ, with %j',
  (options) => {
    const { problem } = catalysts();
    let state = init(problem, { ...options, batch: 4 });
    while (state.counters.objective < 16) {
      const points = state.requests.map(({ x }) => x);
      const gaps = points.flatMap((a, i) =>
        points.slice(0, i).map((b) => Math.hypot(...a.map((value, k) => value - b[k]))),
      );
      expect(gaps.filter((gap) => gap > 0.01)).toHaveLength(6);
      const answered = state.requests.slice(0, options.schedule ? 1 : 4);
      state = step(
        state,
        answered.map((request) => answer(problem, request)),
      );
    }
  },
);

describe('a mixture of five shares', () => {
  const BEST = [0.1, 0.35, 0.05, 0.3, 0.2];
  const cost = (x: readonly number[]) => {
    const gaps = BEST.map((share, i) => x[i] - share);
    return squares(gaps.map((gap, i) => (1 + i / 2) * gap)) + gaps[0] * gaps[1] + gaps[3] ** 4;
  };

  test.each<[Options, number]>([
    ...SEEDS.map((seed): [Options, number] => [{ seed }, 1e-6]),
    [{ noise: 0.001 }, 0.003],
  ])('is solved in 60 calls with no constraint call, with %j', (options, within) => {
    const sums: number[] = [];
    const { x, counters } = minimize(
      {
        variables: box(5, 0, 1),
        linear: [{ coefficients: [1, 1, 1, 1, 1], equals: 1 }],
        objective: (x) => (sums.push(x.reduce((a, b) => a + b)), cost(x)),
      },
      { ...options, maxEvaluations: 60 },
    );
    expect(cost(x!)).toBeLessThan(within);
    expect(counters.constraints).toBe(0);
    expect(sums.filter((sum) => Math.abs(sum - 1) > 1e-9)).toEqual([]);
  });
});

test.each([1, 2, 3, 4, 5])('a filter over decades is feasible in 200 runs, seed %d', (seed) => {
  const resistor = { min: 100, max: 1e6, scale: 'log' } as const;
  const capacitor = { min: 1e-12, max: 1e-6, scale: 'log' } as const;
  // A Sallen-Key low-pass filter.
  const evaluate = ([r1, r2, c1, c2]: readonly number[]) => {
    const time = Math.sqrt(r1 * r2 * c1 * c2);
    const constraints = [1 / (2 * Math.PI * time), time / (c2 * (r1 + r2))];
    return { objective: (r1 + r2) / 1e4 + (c1 + c2) / 1e-8, constraints };
  };
  const { x } = minimize(
    {
      variables: [resistor, resistor, capacitor, capacitor],
      constraints: [
        { name: 'cutoff', min: 950, max: 1050 },
        { name: 'quality', min: 0.68, max: 0.73 },
      ],
      evaluate,
    },
    { seed, maxPoints: 200 },
  );
  expect(Math.abs(evaluate(x!).constraints[0] - 1000)).toBeLessThanOrEqual(50);
});
