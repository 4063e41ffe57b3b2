// One run on a table of yields, and one on a noisy function.
import { minimize, type Options } from '../../../src';
import { normals, seedRandom, uniforms } from '../../../src/numerics/random';
import type { Study } from '../problems/few-functions';
import type { Table } from '../problems/few-tables';

export const EXPERIMENTS = [25, 50];

const shortfalls = ({ top }: Table, yields: number[]): number[] =>
  EXPERIMENTS.map((count) => top - Math.max(...yields.slice(0, count).map((each) => each || 0)));

/** Points of yield short of the table's best, after each number of experiments. */
export function screenRun(table: Table, options: Options): number[] {
  const yields: number[] = [];
  const objective = (x: readonly number[]): number => yields[yields.push(table.yieldAt(x)) - 1];
  const maxEvaluations = Math.max(...EXPERIMENTS);
  minimize(
    { sense: 'maximize', variables: table.variables, objective },
    { maxEvaluations, ...options },
  );
  return shortfalls(table, yields);
}

export function randomScreenRun(table: Table, counts: number[], seed: number): number[] {
  const dice = { random: seedRandom(seed) };
  const yields = Array.from({ length: Math.max(...EXPERIMENTS) }, () =>
    table.yieldAt(uniforms(dice, counts.length).map((draw, i) => Math.floor(draw * counts[i]))),
  );
  return shortfalls(table, yields);
}

/** In standard deviations of the noise. */
export interface NoisyRun {
  /** How far the result's true value is from the minimum, and above the reported one. */
  short: number;
  flattery: number;
  error: number;
}

/** 12(n+1) calls, with noise of `share` of the span. */
export function noisyRun(
  { variables, truth, span }: Study,
  options: Options,
  share = 0.03,
): NoisyRun {
  const dice = { random: seedRandom(3e6 + (options.seed ?? 1)) };
  const deviation = share * span;
  const { x, f, estimate } = minimize(
    { variables, objective: (x) => truth(x) + deviation * normals(dice, 1)[0] },
    { maxEvaluations: 12 * (variables.length + 1), noise: true, ...options },
  );
  if (x === null || f === null) throw new Error('The run has no result.');
  return {
    short: truth(x) / deviation,
    flattery: (truth(x) - (estimate?.value ?? f)) / deviation,
    error: (estimate?.error ?? 0) / deviation,
  };
}
