// The benchmark's problems and starts, and one run of evop measured against them.
import { guideProblems, literatureProblems } from '../../../problems';
import { answer, init, type Options, type Problem } from '../../../src';
import { FINISHED, machineOf } from '../../../src/machine/state';
import { stepInPlace } from '../../../src/machine/step';
import { seedRandom, uniform } from '../../../src/numerics/random';
import { extraProblems } from '../problems/extra-problems';
import { goalOf, isFeasible, seedsUpTo } from '../measure';

export interface Case {
  name: string;
  seed: number;
  problem: Problem;
  goal: number;
  /** n + 1, the unit of every budget. */
  size: number;
}

/** What a run took to reach the minimum. Each count is Infinity if it did not. */
export interface Cost {
  calls: number;
  points: number;
  /** Objective calls made, reached or not, and how many of them were at infeasible points. */
  callsMade: number;
  infeasibleCalls: number;
}

function startedAt(problem: Problem, start: readonly number[]): Problem {
  return {
    ...problem,
    variables: problem.variables.map((variable, i) => ({ ...variable, start: start[i] })),
  };
}

function randomStart({ variables }: Problem, seed: number): number[] {
  const dice = { random: seedRandom(-seed) };
  return variables.map((variable) => {
    const share = uniform(dice);
    if (variable.type === 'discrete')
      return variable.values[Math.floor(share * variable.values.length)];
    return (variable.min ?? 0) + share * ((variable.max ?? 0) - (variable.min ?? 0));
  });
}

type Entries = [string, { problem: Problem; best: number; starts?: number[][] }][];

function casesOf(entries: Entries, seeds: number, isStarted: boolean): Case[] {
  return entries.flatMap(([name, { problem, best, starts }]) =>
    seedsUpTo(seeds).map((seed) => ({
      name,
      seed,
      problem: isStarted
        ? problem
        : startedAt(problem, starts?.[(seed - 1) % starts.length] ?? randomStart(problem, seed)),
      goal: goalOf({ best }),
      size: problem.variables.length + 1,
    })),
  );
}

const guide = Object.entries(guideProblems);

/** Runs with seeds from 1 up. The guide's use their printed start; the further ones, their five in turn. */
export const cases = {
  fixedBounds: (seeds: number): Case[] =>
    casesOf(
      guide.filter(([, { problem }]) => !problem.bounds),
      seeds,
      true,
    ),
  movingBounds: (seeds: number): Case[] =>
    casesOf(
      guide.filter(([, { problem }]) => problem.bounds),
      seeds,
      true,
    ),
  further: (seeds: number): Case[] => casesOf(Object.entries(literatureProblems), seeds, false),
  extra: (seeds: number): Case[] => casesOf(Object.entries(extraProblems), seeds, false),
};

export interface EvopCost extends Cost {
  constraintCalls: number;
  /** Rounds that held objective requests, and rounds of any kind. */
  rounds: number;
  allRounds: number;
}

/** One run on the defaults, stopped at the minimum or after `budget`·(n + 1) objective calls. */
export function runEvop(
  { problem, seed, goal, size }: Case,
  budget: number,
  options: Options = {},
): EvopCost {
  const state = machineOf(
    init(problem, { seed, target: goal, maxEvaluations: budget * size, ...options }),
  );
  let [rounds, allRounds, infeasibleCalls] = [0, 0, 0];
  while (state.ijk !== FINISHED) {
    const objectives = state.requests.filter(({ kind }) => kind === 'objective');
    allRounds++;
    if (objectives.length > 0) rounds++;
    infeasibleCalls += objectives.filter(({ x }) => !isFeasible(problem, x)).length;
    stepInPlace(
      state,
      state.requests.map((request) => answer(problem, request)),
    );
  }
  const ifReached = (count: number): number => (state.stop === 'target' ? count : Infinity);
  const { objective, constraints } = state.counters;
  return {
    calls: ifReached(objective),
    points: ifReached(state.points),
    rounds: ifReached(rounds),
    allRounds: ifReached(allRounds),
    callsMade: objective,
    constraintCalls: constraints,
    infeasibleCalls,
  };
}
