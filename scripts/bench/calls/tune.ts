// What tuning gains on the problems that classic misses with their printed controls.
import { guideProblems, type KnownProblem } from '../../../problems';
import { minimize, tune, type Controls } from '../../../src';
import { goalOf, median, printTable, seedsUpTo } from '../measure';

function outcome(
  known: KnownProblem,
  controls?: Partial<Controls>,
): { reached: number; text: string } {
  const runs = seedsUpTo(10).map((seed) =>
    minimize(known.problem, { strategy: 'classic', controls, seed }),
  );
  const reached = runs.filter(({ f }) => f !== null && f <= goalOf(known)).length;
  return {
    reached,
    text: `${reached} (${Math.round(median(runs.map(({ counters }) => counters.objective)))})`,
  };
}

const totals = [0, 0, 0];
const rows = Object.entries(guideProblems).flatMap(([name, known]) => {
  const { controls } = known.options;
  const printed = outcome(known, controls);
  if (printed.reached >= 8) return [];
  // Tuning has a seed of its own, so that it is judged on runs that it has not seen.
  const tuned = tune(known.problem, { controls, seed: 0 });
  const outcomes = [
    printed,
    outcome(known, { ...controls, nrstrt: 10 }),
    outcome(known, tuned.controls),
  ];
  outcomes.forEach(({ reached }, i) => (totals[i] += reached));
  return [[name, ...outcomes.map(({ text }) => text), tuned.objectiveCalls]];
});
printTable(
  [
    'Reached of 10 (median calls)',
    'Printed',
    'Printed, with `nrstrt: 10`',
    'Tuned',
    'Calls spent tuning',
  ],
  [...rows, [`All, of ${10 * rows.length}`, ...totals, '']],
);
