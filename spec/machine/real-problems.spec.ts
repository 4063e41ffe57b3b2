import { minimize, type AnyProblem, type Problem } from '../../src';
import { box, squares, watched } from '../support/loop';

const SEEDS = [1, 2, 3];
const times = Array.from({ length: 60 }, (_, i) => 3 + i / 59);
const bell = ([a, c, w]: readonly number[], t: number) => a * Math.exp(-(((t - c) / w) ** 2) / 2);
const misses = (x: readonly number[]) =>
  times.map((t) => bell(x, t) - bell([2.3e-8, 3.45, 0.09], t));
const guesses = [3e-8, 3.6, 0.2].map((start) => ({ start }));
const six = (value: number) => Number(value.toPrecision(6));

describe('scale is learned from the function', () => {
  test('an equality between tiny numbers is held', () => {
    const found = minimize({
      variables: box(2, 0, 1e-9),
      objective: ([a, b]) => 1e18 * (a * a + 2 * b * b),
      constraints: [{ value: ([a, b]) => a + b, equals: 1e-9 }],
    });
    expect(found.f).toBeCloseTo(2 / 3, 4);
  });

  test.each(SEEDS)('integers up to 2^53 are found to the unit, seed %d', (seed) => {
    const variable = { type: 'integer', min: 1, max: 2 ** 53 - 1, start: 1000 } as const;
    const objective = ([a, b]: readonly number[]) =>
      squares([Math.log2(a / 5e5), Math.log2(b / 64)]);
    const found = minimize(
      { variables: [variable, variable], objective },
      { seed, maxEvaluations: 300 },
    );
    expect(found.x).toEqual([5e5, 64]);
  });

  test.each(SEEDS)('a narrow peak is fitted as a plain objective, seed %d', (seed) => {
    const { x } = minimize({ variables: guesses, objective: (x) => squares(misses(x)) }, { seed });
    expect([x![0] * 1e8, x![1], Math.abs(x![2])]).toEqual(
      [2.3, 3.45, 0.09].map((value) => expect.closeTo(value, 4)),
    );
  });

  test('with its residuals, it takes under 20(n+1) calls', () => {
    const found = minimize(
      { variables: guesses, residuals: misses },
      { target: 1e-24, maxEvaluations: 80 },
    );
    expect(found.status).toBe('target');
  });

  test('and with no finite differences, under 50(n+1)', () => {
    const options = { target: 1e-22, maxEvaluations: 200, finiteDifferences: false };
    expect(minimize({ variables: guesses, residuals: misses }, options).status).toBe('target');
  });

  test('a start that is all but zero is left', () => {
    const found = minimize(
      { variables: [{ min: 0, start: Math.sin(Math.PI) }], objective: (x) => squares(x, 3) },
      { maxEvaluations: 30 },
    );
    expect(found.x![0]).toBeCloseTo(3, 4);
  });

  test('decades are searched on a log scale', () => {
    const variables = [
      { min: 100, max: 1e6, scale: 'log' },
      { min: 1e-12, max: 1e-6, scale: 'log' },
    ] as const;
    for (const seed of SEEDS) {
      const { x } = minimize(
        {
          variables,
          objective: ([r, c]) => r / 1e4 + c / 1e-9,
          constraints: [{ value: ([r, c]) => 1 / (r * c), min: 0.99e5, max: 1e5 }],
        },
        { seed, maxPoints: 100 },
      );
      expect([x![0] / 1e4, x![1] / 1e-9]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
    }
  });
});

describe('converged is earned', () => {
  test.each([1e10, 100, NaN])('beside a wall of %d', (wall) => {
    const objective = ([a, b]: readonly number[]) => (a + b > 2 ? wall : squares([a - 1, b - 2]));
    for (const seed of SEEDS) {
      const found = minimize({ variables: box(2, -5, 5), objective }, { seed });
      expect([found.status, found.f]).toEqual(['converged', expect.closeTo(0.5, 3)]);
    }
  });

  test('on a kinked constraint', () => {
    const found = minimize({
      variables: box(4, -5, 5),
      objective: (x) => squares(x, 2),
      constraints: [{ value: (x) => Math.max(...x.map((value, i) => value * (i + 1))), max: 1 }],
    });
    expect(found.f).toBeCloseTo(squares([1, 1 / 2, 1 / 3, 1 / 4], 2), 3);
  });
});

describe('a good start with no bounds', () => {
  const circle: Problem = {
    variables: [1.5, 0.3, 2].map((start) => ({ start })),
    objective: ([a, b, c]) => 10 + a + 2 * b + 2 * c,
    constraints: [{ value: (x) => squares(x), equals: 9 }],
  };

  test('a curved equality is followed with no infeasible objective call', () => {
    const { problem, calls } = watched(circle);
    expect(minimize(problem, { target: 1.0001, maxPoints: 150 }).status).toBe('target');
    expect(calls.filter((x) => Math.abs(squares(x) - 9) > 1e-6)).toEqual([]);
  });

  test('one function for everything steps through infeasible points, and takes fewer', () => {
    const whole: AnyProblem = {
      variables: circle.variables,
      constraints: [{ equals: 9 }],
      evaluate: (x: readonly number[]) => ({
        objective: circle.objective(x),
        constraints: [squares(x)],
      }),
    };
    const [apart, together] = [circle, whole].map((problem) =>
      minimize(problem, { target: 1.0001 }),
    );
    expect([together.status, together.points < apart.points]).toEqual(['target', true]);
  });

  test('residuals printed to six digits are noticed, and the stencil widens', () => {
    const residuals = (x: readonly number[]) =>
      times.map((t) => six(1e8 * bell(x, t)) - six(bell([2.3, 3.45, 0.09], t)));
    expect(
      minimize({ variables: guesses, residuals }, { target: 1e-8, maxEvaluations: 150 }).status,
    ).toBe('target');
  });

  test('so is noise that no digits give away', () => {
    let dice = 1;
    const noise = () => 1e-6 * ((dice = (dice * 48271) % 2147483647) / 1073741823.5 - 1);
    const residuals = (x: readonly number[]) => misses(x).map((miss) => 1e8 * miss + noise());
    expect(
      minimize({ variables: guesses, residuals }, { target: 1e-8, maxEvaluations: 200 }).status,
    ).toBe('target');
  });
});

describe('linear limits', () => {
  const blend = [0.1, 0.35, 0, 0.3, 0.25];
  const objective = (x: readonly number[]) =>
    x.reduce(
      (sum, share, i) => sum + (i + 1) * (share - blend[i]) ** 2 + (share - blend[i]) ** 4,
      x[2],
    );
  const sumOf = (x: readonly number[]) => x.reduce((sum, share) => sum + share);

  test.each([undefined, 0.05])(
    'five shares that sum to 1, in steps of %s, take 60 calls',
    (step) => {
      for (const seed of SEEDS) {
        const { problem, calls } = watched({
          variables: box(5, 0, 1).map((range) => ({ ...range, step })),
          linear: [{ coefficients: [1, 1, 1, 1, 1], equals: 1 }],
          objective,
        });
        const found = minimize(problem, { seed, maxEvaluations: step ? 100 : 60 });
        expect([found.counters.constraints, found.f]).toEqual([0, expect.closeTo(0, 5)]);
        expect(calls.filter((x) => Math.abs(sumOf(x) - 1) > 1e-12)).toEqual([]);
      }
    },
  );

  test('limits that exclude each other end the run with no request', () => {
    const linear = [
      { coefficients: [1, 1], min: 1.5 },
      { coefficients: [1, 2], max: 1 },
    ];
    expect(
      minimize({ variables: box(2, 0, 1), linear, objective: (x) => squares(x) }),
    ).toMatchObject({
      status: 'infeasible',
      points: 0,
      message: expect.stringContaining('linear'),
    });
  });
});

describe('known points are not paid for again', () => {
  const valley = ([a, b, c]: readonly number[]) => squares([10 * (b - a * a), a - 1, 30 * (c - a)]);
  const variables = [-1.2, 1, 0.5].map((start) => ({ start }));

  test('three quarters of another run save most of the calls', () => {
    const { problem, calls } = watched({ variables, objective: valley });
    const whole = minimize(problem, { seed: 9, target: 1e-6 }).counters.objective;
    const known = calls.slice(0, 0.75 * whole).map((x) => ({ x, objective: valley(x) }));
    expect(minimize(problem, { known, target: 1e-6 }).counters.objective).toBeLessThan(whole / 2);
  });

  test('a variable that they never vary is still searched', () => {
    const known = Array.from({ length: 12 }, (_, i) => [i / 5, ((7 * i) % 12) / 5, 4]).map((x) => ({
      x,
      objective: squares(x, 1),
    }));
    const problem = {
      variables: box(3, -5, 5),
      objective: (x: readonly number[]) => squares(x, 1),
    };
    expect(minimize(problem, { known, maxEvaluations: 25 }).f).toBeLessThan(1e-4);
  });
});

test.each([{ min: -5, max: 5 }, {}])(
  'a limit that is not read where another rules the point out is still followed, in %j',
  (range) => {
    const unread = { value: 0, min: -Infinity, max: Infinity };
    for (const seed of SEEDS) {
      const { f } = minimize(
        {
          variables: [0.1, 0.2, 0.3].map((start) => ({ ...range, start })),
          constraints: [{ max: 0.5 }, { max: 1 }],
          evaluate: (x: readonly number[]) =>
            x[0] > 0.5
              ? { objective: NaN, constraints: [x[0], unread] }
              : { objective: -x[0] - x[1] - x[2] / 2, constraints: [x[0], squares(x)] },
        },
        { seed, maxEvaluations: 40 },
      );
      expect(f).toBeCloseTo(-0.5 - Math.sqrt(0.75 * 1.25), 4);
    }
  },
);

test('a batch of two lengthens its steps as one worker does, far from the start', () => {
  const problem = {
    variables: [{ start: 1 }, { start: 2 }],
    residuals: ([a, b]: readonly number[]) => [a - 5000, b + 3000],
  };
  const [one, two] = [1, 2].map(
    (batch) => minimize(problem, { batch, target: 1e-6 }).counters.objective / batch,
  );
  expect(two).toBeLessThan(1.5 * one);
});
