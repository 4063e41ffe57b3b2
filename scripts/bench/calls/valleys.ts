// Narrow valleys: the share of targets reached within 100n and 1000n calls.
import { minimize } from '../../../src';
import { printTable, seedsUpTo } from '../measure';
import { TARGETS, valley, VALLEYS } from '../problems/valley-problems';

const SIZES = [2, 5, 10, 20];
const BUDGETS = [100, 1000];

/** For each budget, the share of the targets that one run reaches. */
function shares(name: string, size: number, seed: number): number[] {
  const { problem, best } = valley(name, size, seed);
  const values: number[] = [];
  const objective = (x: readonly number[]): number => values[values.push(problem.objective(x)) - 1];
  minimize(
    { ...problem, objective },
    { seed, maxEvaluations: 1000 * size, target: best + 0.99e-8 },
  );
  return BUDGETS.map((budget) => {
    const least = values.slice(0, budget * size).reduce((a, b) => Math.min(a, b));
    return TARGETS.filter((target) => least - best <= target).length / TARGETS.length;
  });
}

const cell = (runs: number[][]): string =>
  BUDGETS.map((_, k) =>
    Math.round((100 * runs.reduce((sum, run) => sum + run[k], 0)) / runs.length),
  ).join(' / ');

const runs = VALLEYS.map((name) =>
  SIZES.map((size) => seedsUpTo(3).map((seed) => shares(name, size, seed))),
);
printTable(
  ['Targets, %', ...SIZES.map((size) => `n = ${size}`), 'All'],
  [
    ...runs.map((row, i) => [VALLEYS[i], ...row.map(cell), cell(row.flat())]),
    ['All', ...SIZES.map((_, k) => cell(runs.flatMap((row) => row[k]))), cell(runs.flat(2))],
  ],
);
