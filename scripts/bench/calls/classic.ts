// The classic strategy on the guide's 46 problems, with their printed controls.
import { guideProblems, type KnownProblem } from '../../../problems';
import { minimize, type Result } from '../../../src';
import { goalOf, isFeasible, median, percent, printTable, seedsUpTo } from '../measure';

interface Run extends Result {
  reached: boolean;
  infeasibleCalls: number;
}

function run(known: KnownProblem, seed: number): Run {
  const { problem, options } = known;
  let infeasibleCalls = 0;
  const objective = (x: readonly number[]): number => {
    if (!isFeasible(problem, x)) infeasibleCalls++;
    return problem.objective(x);
  };
  const found = minimize({ ...problem, objective }, { ...options, strategy: 'classic', seed });
  return { ...found, infeasibleCalls, reached: found.f !== null && found.f <= goalOf(known) };
}

function tally(runs: Run[]): string {
  const flags = [...new Set(runs.map(({ ier }) => ier))].sort();
  return flags.map((flag) => `${flag}×${runs.filter(({ ier }) => ier === flag).length}`).join(' ');
}

const all: Run[] = [];
const rows = Object.entries(guideProblems).map(([name, known]) => {
  const runs = seedsUpTo(10).map((seed) => run(known, seed));
  all.push(...runs);
  const calls = median(runs.map(({ counters }) => counters.objective));
  return [name, runs.filter(({ reached }) => reached).length, Math.round(calls), tally(runs)];
});
printTable(['Problem', 'Reached, of 10', 'Median objective calls', 'ier'], rows);
const reached = all.filter((each) => each.reached).length;
const infeasible = all.reduce((total, each) => total + each.infeasibleCalls, 0);
console.log(
  `Reached in ${reached} of ${all.length} runs (${percent(all, (each) => each.reached)}).`,
);
console.log(`Objective calls at infeasible points: ${infeasible}.`);
if (reached < 0.8 * all.length || infeasible > 0) process.exitCode = 1;
