// The adaptive strategy beside its peers. Flags: --scipy PYTHON adds SciPy; --plot redraws the docs' figure.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { dataProfile } from '../peers/data-profile';
import { median, percent, printTable, shifted } from '../measure';
import { runNlopt, runScipy } from '../peers/peers';
import { cases, runEvop, type Case, type Cost, type EvopCost } from './runs';

const SEEDS = 10;
const PEER_SEEDS = 5;
const BUDGET = 1000;

type Scored<Measured = Cost> = Case & Measured;

const score = <Measured>(
  runs: Case[],
  measure: (run: Case, index: number) => Measured,
): Scored<Measured>[] => runs.map((run, index) => ({ ...run, ...measure(run, index) }));
const within = (runs: Scored[], budget: number): string =>
  percent(runs, ({ calls, size }) => calls <= budget * size);
const shares = (runs: Scored[]): string => `${within(runs, 100)} / ${within(runs, BUDGET)}`;
const constrained = <Run extends Case>(runs: Run[]): Run[] =>
  runs.filter(({ problem }) => problem.constraints?.length);
const total = (runs: Scored[], key: 'callsMade' | 'infeasibleCalls'): number =>
  runs.reduce((sum, run) => sum + run[key], 0);
const namesIn = (runs: Case[]): string[] => [...new Set(runs.map(({ name }) => name))];
const named = <Run extends Case>(runs: Run[], name: string): Run[] =>
  runs.filter((run) => run.name === name);

function summaryRow(solver: string, [guide, further]: Scored[][]): string[] {
  const limited = constrained([...guide, ...further]);
  return [
    solver,
    shares(guide),
    shares(further),
    percent(constrained(further), ({ points, size }) => points <= 100 * size),
    `${((100 * total(limited, 'infeasibleCalls')) / total(limited, 'callsMade')).toFixed(0)}%`,
  ];
}

function printOwnFigures(guide: Scored<EvopCost>[], further: Scored<EvopCost>[]): void {
  const twins = score(cases.movingBounds(SEEDS), (run) => runEvop(run, 2 * BUDGET));
  const moved = score(cases.fixedBounds(SEEDS), (run) =>
    runEvop({ ...run, problem: shifted(run.problem, 1000) }, BUDGET),
  );
  const extra = score(cases.extra(SEEDS), (run) => runEvop(run, BUDGET));
  const all46 = [...guide, ...twins];
  const reached = namesIn(all46).map(
    (name) => named(all46, name).filter(({ calls }) => calls < Infinity).length,
  );
  const ratio = median(constrained(further).map((run) => run.constraintCalls / run.callsMade));
  const infeasible = total([...all46, ...further, ...extra], 'infeasibleCalls');
  printTable(
    ['evop', 'Figure'],
    [
      [
        `The guide's 46: the fewest seeds of ${SEEDS} that reach one within 2000(n+1) calls`,
        Math.min(...reached),
      ],
      ["The guide's 24, moved 1,000 from the origin", shares(moved)],
      [
        `The ${namesIn(extra).length} problems in \`scripts/bench/problems/extra-problems.ts\``,
        shares(extra),
      ],
      [
        'Further constrained problems: median constraint calls for each objective call',
        ratio.toFixed(1),
      ],
      ['Objective calls at infeasible points', infeasible],
    ],
  );
  if (infeasible > 0) process.exitCode = 1;
}

async function main(): Promise<void> {
  const { values: flags } = parseArgs({
    options: { scipy: { type: 'string' }, plot: { type: 'boolean' } },
  });
  const [guide, further] = [cases.fixedBounds(SEEDS), cases.further(SEEDS)].map((runs) =>
    score(runs, (run) => runEvop(run, 2 * BUDGET)),
  );
  printOwnFigures(guide, further);

  const sets = [cases.fixedBounds(PEER_SEEDS), cases.further(PEER_SEEDS)];
  const solvers: Record<string, Scored[][]> = { evop: [guide, further] };
  for (const [name, algorithm] of [
    ['NLopt COBYLA', 'LN_COBYLA'],
    ['NLopt Subplex', 'LN_SBPLX'],
  ] as const) {
    solvers[name] = [];
    for (const runs of sets) {
      const costs: Cost[] = [];
      for (const run of runs) costs.push(await runNlopt(algorithm, run, BUDGET));
      solvers[name].push(score(runs, (_, index) => costs[index]));
    }
  }
  if (flags.scipy) {
    const scored: Scored[][] = (solvers['SciPy differential evolution'] = []);
    for (const runs of sets) {
      const costs = await runScipy(flags.scipy, runs, BUDGET);
      scored.push(score(runs, (_, index) => costs[index]));
    }
  }
  const entries = Object.entries(solvers);
  printTable(
    [
      'Solver',
      "The guide's 24",
      'The 18 further',
      'Further constrained, within 100(n+1) points',
      'Infeasible objective calls',
    ],
    entries.map(([solver, runs]) => summaryRow(solver, runs)),
  );
  if (!flags.plot) return;
  const budgets = entries.map(
    ([solver, runs]) => [solver, runs.flat().map(({ calls, size }) => calls / size)] as const,
  );
  writeFileSync('docs/data-profile.svg', await dataProfile(Object.fromEntries(budgets)));
}

void main();
