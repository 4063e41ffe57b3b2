// What past data saves: each run is given the first three quarters of another seed's run.
import { minimize, type Observation } from '../../../src';
import { median, percent, printTable } from '../measure';
import { cases, type Case } from './runs';

const SEEDS = 5;

interface Recorded {
  calls: number;
  points: Observation[];
}

/** The objective calls to the minimum, and every point asked about on the way. */
function record({ problem, goal, size }: Case, seed: number, known: Observation[]): Recorded {
  const seen = new Map<string, Observation>();
  const note = (x: readonly number[]): Observation => {
    const constraints = problem.constraints?.map(({ value }) => value(x));
    const found = seen.get(x.join()) ?? { x: [...x], constraints };
    return (seen.set(x.join(), found), found);
  };
  const { status, counters } = minimize(
    {
      ...problem,
      objective: (x) => (note(x).objective = problem.objective(x)),
      constraints: problem.constraints?.map((each) => ({
        ...each,
        value: (x) => (note(x), each.value(x)),
      })),
    },
    { seed, known, target: goal, maxEvaluations: 1000 * size },
  );
  return { calls: status === 'target' ? counters.objective : Infinity, points: [...seen.values()] };
}

function shareOfCalls(run: Case): number {
  const { points } = record(run, run.seed + 100, []);
  const known = points.slice(0, Math.floor(0.75 * points.length));
  return record(run, run.seed, known).calls / record(run, run.seed, []).calls;
}

const sets = { "The guide's 24": cases.fixedBounds(SEEDS), 'The 18 further': cases.further(SEEDS) };
printTable(
  ['Calls, as a share of those without `known`', 'Median', 'At most half', 'More than all'],
  Object.entries(sets).map(([name, runs]) => {
    const shares = runs.map(shareOfCalls).filter((share) => !Number.isNaN(share));
    const where = (holds: (share: number) => boolean): string => percent(shares, holds);
    return [name, median(shares).toFixed(2), where((s) => s <= 0.5), where((s) => s > 1)];
  }),
);

printTable(
  ['Known rows of 10 variables', 'Seconds to the first request', 'State as JSON, kB'],
  [10_000, 100_000, 400_000].map((count) => {
    const objective = (x: readonly number[]): number => x.reduce((sum, v) => sum + v * v, 0);
    const known = Array.from({ length: count }, (_, row) => {
      const x = Array.from({ length: 10 }, (_, i) => ((row + 1) * Math.sqrt(i + 1.5)) % 1);
      return { x, objective: objective(x) };
    });
    const variables = known[0].x.map(() => ({ min: 0, max: 1 }));
    const began = performance.now();
    const { state } = minimize({ variables, objective }, { known, maxEvaluations: 1 });
    const seconds = (performance.now() - began) / 1000;
    return [count, seconds.toFixed(2), Math.round(JSON.stringify(state).length / 1000)];
  }),
);
