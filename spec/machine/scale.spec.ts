import { minimize, type Problem } from '../../src';
import { squares } from '../support/loop';

const { exp, sin, tanh } = Math;
const list = (count: number, item: (i: number) => number) =>
  Array.from({ length: count }, (_, i) => item(i));
const from = (...starts: number[]) => starts.map((start) => ({ start }));
type Residuals = (x: readonly number[]) => number[];

/** A fit, and with more calls its sum of squares alone. */
const both = (starts: number[], residuals: Residuals, calls: number) =>
  [{ residuals }, { objective: (x: readonly number[]) => squares(residuals(x)) }].map((goal, k) =>
    minimize({ variables: from(...starts), ...goal } as Problem, {
      maxEvaluations: (k ? 3 : 1) * calls,
    }),
  );

describe('no scaling is asked of the user', () => {
  test('a line against seconds since 1970', () => {
    const line: Residuals = ([a, b]) => list(20, (i) => a + b * (1.6e9 + 30 * i) - 0.5 - 6e-4 * i);
    for (const { x } of both([0, 0], line, 100)) expect(x![1] / 2e-5).toBeCloseTo(1, 3);
  });

  test('a feature far narrower than its position is large', () => {
    const edge: Residuals = ([c, a, w]) =>
      list(41, (i) => a * tanh((1.5e9 + i - 20 - c) / w) - 2 * tanh((i - 20) / 5));
    for (const { f } of both([1.5e9 + 6, 1, 8], edge, 100)) expect(f).toBeLessThan(1e-9);
  });

  test('a start twelve orders too small', () => {
    const level: Residuals = ([c]) => list(10, (i) => (c - 3e12 - 1e11 * sin(i)) / 1e11);
    for (const { f } of both([1], level, 40)) expect(f).toBeCloseTo(4.3232, 3);
  });

  test('such a start beside one that is right', () => {
    const residuals: Residuals = ([c, d]) => list(10, (i) => (c - 3e17) / 1e16 + (d - 2) * i);
    const { f } = minimize({ variables: from(1, 1), residuals }, { maxEvaluations: 60 });
    expect(f).toBeLessThan(1e-12);
  });

  test.each([1, -1])('growth against the year, whose factor is %d e-104', (sign) => {
    const residuals: Residuals = ([a, b]) =>
      list(8, (i) => a * exp(b * (2015 + i)) - sign * 40 * exp(0.12 * i));
    const { x, f, status } = minimize({ variables: from(sign, 0.001), residuals });
    expect(status).toBe('converged');
    expect(f).toBeLessThan(1e-9);
    expect(x![1]).toBeCloseTo(0.12, 6);
  });

  test('a step onto a plateau is taken back', () => {
    const curve = ([a, b, c]: readonly number[], i: number) => a * exp(b / (50 + 5 * i + c));
    const residuals: Residuals = (x) => list(16, (i) => curve(x, i) - curve([0.006, 6000, 340], i));
    const { f } = minimize({ variables: from(2, 4e5, 25000), residuals }, { maxEvaluations: 600 });
    expect(f).toBeLessThan(1e-6);
  });
});

test('a hundred variables of unlike weight beat L-BFGS-B in twelve gradients', () => {
  const variables = list(100, () => ({ min: -1, max: 1 }));
  const objective = (x: readonly number[]) =>
    x.reduce((sum, value, i) => sum + (value - 0.8 * Math.cos(3 * i)) ** 2 / (1 + i), 0);
  expect(minimize({ variables, objective }, { maxEvaluations: 1212 }).f).toBeLessThan(0.0076);
});
