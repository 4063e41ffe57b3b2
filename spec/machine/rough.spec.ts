import { minimize } from '../../src';
import { hashNumbers } from '../../src/numerics/hash';
import { squares } from '../support/loop';

/** Off by up to `level`, and always alike at one point. */
const rough = (value: number, x: readonly number[], level: number, salt = 0) =>
  value * (1 + level * ((hashNumbers([salt, ...x]) % 2001) / 1000 - 1));
const variables = [3, -2, 4, 1, 2].map((start) => ({ start }));
const bowl = (x: readonly number[]) => 1 + squares(x.map((v, i) => (v - 1) * (1 + i)));

function nearDuplicates(objective: (x: readonly number[]) => number) {
  let count = 0;
  const counting = (x: readonly number[]) => {
    const moved = Math.max(...x.map((v, i) => Math.abs(v - variables[i].start)));
    if (moved > 0 && moved < 1e-5) count++;
    return objective(x);
  };
  minimize({ variables, objective: counting }, { maxEvaluations: 20 });
  return count;
}

describe('rough values', () => {
  test('are noticed in three calls, rounded ones in one, and smooth ones cost none', () => {
    expect(nearDuplicates((x) => rough(bowl(x), x, 1e-3))).toBe(3);
    expect(nearDuplicates((x) => Number(bowl(x).toPrecision(6)))).toBe(1);
    expect(nearDuplicates(bowl)).toBe(variables.length);
  });

  test.each([1e-2, 1e-3, 1e-5, 1e-7])('off by %d do not hold up a constrained run', (level) => {
    // The least of the sum on a ball of radius 3 round (1, …, 1).
    const evaluate = (x: readonly number[]) => ({
      objective: rough(10 + x.reduce((sum, v) => sum + v), x, level),
      constraints: [rough(squares(x, 1), x, level, 1)],
    });
    const problem = { variables, constraints: [{ max: 9 }], evaluate };
    const { f } = minimize(problem, { maxPoints: 120 });
    expect(f).toBeLessThan((15 - 3 * Math.sqrt(5)) * (1 + Math.max(1e-3, 5 * level)));
  });

  test('do not hold up a fit', () => {
    const decay = ([a, k]: readonly number[], t: number) => a * Math.exp(-k * t);
    const residuals = (x: readonly number[]) =>
      Array.from({ length: 12 }, (_, t) => rough(decay(x, t), x, 1e-3, t) - decay([5, 0.3], t));
    const start = [{ start: 1 }, { start: 1 }];
    const { x } = minimize({ variables: start, residuals }, { maxEvaluations: 40 });
    expect(x![0]).toBeCloseTo(5, 1);
    expect(x![1]).toBeCloseTo(0.3, 2);
  });
});

test('a fit slides along a wall of failures', () => {
  const residuals = (x: readonly number[]) =>
    x.map((v, i) => (x.reduce((sum, each) => sum + each) > 3 ? NaN : v - 0.6 - i / 10));
  const start = variables.map(() => ({ start: 0.4 }));
  const { f } = minimize({ variables: start, residuals }, { maxEvaluations: 150 });
  expect(f).toBeLessThan(0.2005);
});
