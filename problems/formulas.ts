import type { ContinuousVariable } from '../src';

export const sum = (terms: readonly number[]): number => terms.reduce((a, b) => a + b, 0);

export const product = (terms: readonly number[]): number => terms.reduce((a, b) => a * b, 1);

export const rosenbrock = (x: readonly number[]): number =>
  sum(x.slice(1).map((next, i) => 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2));

/** `count` variables of the same range. */
export const alike = (count: number, variable: ContinuousVariable): ContinuousVariable[] =>
  Array.from({ length: count }, () => ({ ...variable }));
