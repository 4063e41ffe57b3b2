// The peers that install with npm or Debian, each restarted from random points until its budget is spent.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { sum } from '../../../problems/formulas';
import { seedRandom, uniforms } from '../../../src/numerics/random';
import { outerBox, snap, startingPoint } from '../../../src/problem/variables/domain';
import type { Box } from '../../../src';
import { isFeasible } from '../measure';
import { freshNlopt, nloptMinimize, type NloptAlgorithm } from './nlopt';
import type { Case, Cost } from '../calls/runs';

/** Peers may break a limit by this much, relatively. */
const SLACK = 1e-6;
const BARRIER = 1e100;

/** A problem as a peer sees it, with integers rounded, and a tally of what the peer has asked. */
class Scorer {
  readonly cost: Cost = { calls: Infinity, points: Infinity, callsMade: 0, infeasibleCalls: 0 };
  readonly box: Box;
  readonly margins: ((x: readonly number[]) => number)[];
  private readonly seen = new Set<string>();

  constructor(
    readonly run: Case,
    readonly budget: number,
  ) {
    this.box = outerBox(run.problem.variables);
    this.margins = (run.problem.constraints ?? []).flatMap(
      ({ value, equals, min = equals, max = equals }) => {
        const at = (x: readonly number[]): number => value(this.visit(x)) as number;
        return [
          ...(min === undefined ? [] : [(x: readonly number[]) => at(x) - min]),
          ...(max === undefined ? [] : [(x: readonly number[]) => max - at(x)]),
        ];
      },
    );
  }

  private visit(x: readonly number[]): number[] {
    const point = snap(this.run.problem.variables, this.box, Array.from(x));
    this.seen.add(point.join());
    return point;
  }

  get isDone(): boolean {
    // A peer can ask about constraints for ever without making an objective call.
    const isLost = this.seen.size > 10 * this.budget;
    return this.cost.calls < Infinity || this.cost.callsMade >= this.budget || isLost;
  }

  objective(given: readonly number[], isBehindBarrier: boolean): number {
    const { problem, goal } = this.run;
    const x = this.visit(given);
    const feasible = isFeasible(problem, x, SLACK);
    // The barrier slopes toward feasibility, or a peer that starts behind it would never get out.
    if (!feasible && isBehindBarrier)
      return BARRIER * (1 + sum(this.margins.map((margin) => Math.max(0, -margin(x) || 0))));
    const f = problem.objective(x);
    if (this.isDone) return f;
    this.cost.callsMade++;
    if (!feasible) this.cost.infeasibleCalls++;
    else if (f <= goal)
      Object.assign(this.cost, { calls: this.cost.callsMade, points: this.seen.size });
    return Number.isFinite(f) ? f : BARRIER;
  }
}

const MOST_RESTARTS = 2000;

/** nlopt-js has no way to stop a run from inside but a throw. */
const DONE = new Error('The run is over.');

export async function runNlopt(
  algorithm: NloptAlgorithm,
  run: Case,
  budget: number,
): Promise<Cost> {
  const nlopt = await freshNlopt();
  const scorer = new Scorer(run, budget * run.size);
  const { box, cost } = scorer;
  const dice = { random: seedRandom(run.seed) };
  // Subplex takes no constraints.
  const isBehindBarrier = algorithm === 'LN_SBPLX';
  const margins = isBehindBarrier ? [] : scorer.margins;
  const objective = (x: readonly number[]): number => {
    if (scorer.isDone) throw DONE;
    return scorer.objective(x, isBehindBarrier);
  };
  let start = startingPoint(run.problem.variables, box);
  try {
    for (let restart = 0; restart < MOST_RESTARTS; restart++) {
      nloptMinimize(nlopt, algorithm, { objective, margins, box, start, calls: scorer.budget });
      start = uniforms(dice, start.length).map(
        (share, i) => box.min[i] + share * (box.max[i] - box.min[i]),
      );
    }
  } catch (error) {
    if (error !== DONE) throw error;
  }
  return cost;
}

/** SciPy runs in Python, and asks this process for each value through a pipe. */
export async function runScipy(python: string, runs: Case[], budget: number): Promise<Cost[]> {
  const child = spawn(python, [join(__dirname, 'scipy_peer.py')], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const exchange = async (message: unknown): Promise<{ ask: string; x: number[] }> => {
    child.stdin.write(`${JSON.stringify(message)}\n`);
    return JSON.parse((await lines.next()).value as string) as { ask: string; x: number[] };
  };
  const costs: Cost[] = [];
  for (const run of runs) {
    const scorer = new Scorer(run, budget * run.size);
    const { box, margins } = scorer;
    let question = await exchange({
      ...box,
      start: startingPoint(run.problem.variables, box),
      seed: run.seed,
      margins: margins.length,
    });
    // With integers rounded, it may ask for ever without a new point.
    for (let asked = 0; question.ask !== 'next'; asked++) {
      const { ask, x } = question;
      const isOver = scorer.isDone || asked > 10 * scorer.budget;
      question = await exchange(
        isOver
          ? null
          : ask === 'objective'
            ? scorer.objective(x, false)
            : margins.map((margin) => margin(x) || 0),
      );
    }
    costs.push(scorer.cost);
  }
  child.stdin.end();
  return costs;
}
