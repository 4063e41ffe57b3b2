// Rounds against the size of the batch, over the guide's 24 and the 18 further problems.
import { geometricMean, percent, printTable } from '../measure';
import { cases, runEvop } from './runs';

const runs = [...cases.fixedBounds(10), ...cases.further(10)];
const alone = runs.map((run) => runEvop(run, 1000));
const rows = [1, 2, 4, 8, 32].map((batch) => {
  const costs = batch === 1 ? alone : runs.map((run) => runEvop(run, 3000, { batch }));
  const both = runs.map((_, i) => i).filter((i) => alone[i].calls + costs[i].calls < Infinity);
  const ratio = (key: 'rounds' | 'allRounds' | 'calls'): number =>
    geometricMean(both.map((i) => alone[i][key] / costs[i][key]));
  const solved = (budget: number): string =>
    percent(
      [...costs.keys()],
      (i) => costs[i].calls <= (batch === 1 ? 1 : 3) * budget * runs[i].size,
    );
  return [
    batch,
    `${ratio('rounds').toFixed(2)}×`,
    `${ratio('allRounds').toFixed(2)}×`,
    `${(1 / ratio('calls')).toFixed(2)}×`,
    `${solved(100)} / ${solved(1000)}`,
  ];
});
printTable(
  [
    '`batch`',
    'Fewer objective rounds',
    'Fewer rounds of any kind',
    'More objective calls',
    'Reached',
  ],
  rows,
);
