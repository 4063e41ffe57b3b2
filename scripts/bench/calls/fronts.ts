// Several objectives: the hypervolume reached, and the cost of a point in a long run.
import { minimize, serialize, type EvopState } from '../../../src';
import { tradeOffs, type TradeOff } from '../problems/front-problems';
import { shareOfTrueFront } from './hypervolume';
import { printTable, seedsUpTo } from '../measure';

const SEEDS = 10;
const BUDGETS = [30, 100];

function run(
  { variables, objectives, constraints = [] }: TradeOff,
  options: { seed?: number; maxPoints: number; state?: EvopState },
): { front: number[][]; state: EvopState } {
  const { front = [], state } = minimize(
    {
      variables,
      objectives: objectives.map((value) => ({ value })),
      constraints: constraints.map((value) => ({ value, max: 0 })),
    },
    options,
  );
  return { front: front.map((point) => point.objectives), state };
}

printTable(
  ['Hypervolume, %', ...BUDGETS.map((budget) => `${budget}(n+1) points`)],
  Object.entries(tradeOffs).map(([name, problem]) => {
    const shareOf = shareOfTrueFront(problem);
    const meanShare = (maxPoints: number): number =>
      seedsUpTo(SEEDS).reduce(
        (sum, seed) => sum + shareOf(run(problem, { seed, maxPoints }).front),
        0,
      ) / SEEDS;
    return [
      name,
      ...BUDGETS.map((budget) =>
        (100 * meanShare(budget * (problem.variables.length + 1))).toFixed(1),
      ),
    ];
  }),
);

let [state, points]: [EvopState | undefined, number] = [undefined, 0];
printTable(
  ['Points', 'ms for each', 'Front', 'Checkpoint, kB'],
  [10_000, 30_000, 100_000].map((maxPoints) => {
    const began = performance.now();
    const found = run(tradeOffs.plane, { maxPoints, state });
    const each = (performance.now() - began) / (maxPoints - points);
    [state, points] = [found.state, maxPoints];
    return [
      maxPoints,
      each.toFixed(2),
      found.front.length,
      Math.round(serialize(state).length / 1000),
    ];
  }),
);
