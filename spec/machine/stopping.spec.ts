import { literatureProblems } from '../../problems';
import { minimize, type Problem } from '../../src';
import { box, squares } from '../support/loop';

const SEEDS = [1, 2, 3];
const bowl: Problem = { variables: box(3, -5, 5, 4), objective: (x) => 1 + squares(x, 1) };

test.each(SEEDS)('restarts that agree end the run soon, seed %d', (seed) => {
  const values: number[] = [];
  const objective = (x: readonly number[]) => values[values.push(bowl.objective(x)) - 1];
  const { status, found, message, f } = minimize({ ...bowl, objective }, { seed });
  const { atCall, confirmations } = found!;
  expect([status, confirmations]).toEqual(['converged', 2]);
  expect(values[atCall - 1]).toBeCloseTo(f!, 4);
  expect(Math.min(...values.slice(0, atCall - 1))).toBeGreaterThan(values[atCall - 1]);
  expect(values.length).toBeLessThan(150);
  expect(message).toContain(`found at call ${atCall}, confirmed by 2 restarts`);
});

test('patience scales the wait', () => {
  const counts = [0.5, 1, 10].map((patience) => minimize(bowl, { patience }).found!.confirmations);
  expect(counts).toEqual([1, 2, 20]);
  expect(() => minimize(bowl, { patience: 0 })).toThrow('options.patience');
});

test.each(SEEDS)('restarts that disagree go on to the best basin, seed %d', (seed) => {
  const { problem, best } = literatureProblems.shifted_rastrigin4;
  expect(minimize(problem, { seed }).f).toBeCloseTo(best, 3);
});

test('under a budget, the result says when the best was found too', () => {
  const [early, late] = [12, 400].map((maxEvaluations) => minimize(bowl, { maxEvaluations }));
  expect(early.message).toContain('not confirmed by a restart');
  expect(late.found!.atCall).toBe(minimize(bowl).found!.atCall);
  expect(late.found!.confirmations).toBeGreaterThan(5);
});

test('a known point that is never beaten was found at no call', () => {
  const { found, message } = minimize(bowl, { known: [{ x: [1, 1, 1], objective: 1 }] });
  expect([found!.atCall, message]).toEqual([0, expect.stringContaining('known from the start')]);
});

test.each(SEEDS)('a mirror image does not win by a rounding error, seed %d', (seed) => {
  const bell = (i: number, a: number, c: number, w: number) =>
    a * Math.exp(-(((i / 2 - 5 - c) / w) ** 2));
  const residuals = ([a, c, w]: readonly number[]) =>
    Array.from(
      { length: 21 },
      (_, i) => bell(i, a, c, w) - bell(i, 3, 0, 2) - 0.1 * Math.sin(i * i),
    );
  const variables = [2, 0.5, 1].map((start) => ({ start }));
  for (const maxEvaluations of [undefined, 3000])
    expect(minimize({ variables, residuals }, { seed, maxEvaluations }).x![2]).toBeCloseTo(
      1.958,
      3,
    );
});
