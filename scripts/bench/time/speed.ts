// The optimizer's own time for each objective call, beside NLopt's COBYLA in the same process.
import { answer, init, minimize, step, type Problem, type Strategy } from '../../../src';
import { median, printTable } from '../measure';
import { freshNlopt, nloptMinimize, type Nlopt } from '../peers/nlopt';

const CALLS = 3000;
const REPEATS = 9;

/** Written as a plain loop, so that the objective itself costs next to nothing. */
function rosenbrock(x: readonly number[]): number {
  let total = 0;
  for (let i = 1; i < x.length; i++) {
    total += 100 * (x[i] - x[i - 1] * x[i - 1]) ** 2 + (1 - x[i - 1]) ** 2;
  }
  return total;
}

const startOf = (n: number): number[] => Array.from({ length: n }, (_, i) => (i % 2 ? 1 : -1.2));

function problemOf(n: number): Problem {
  return {
    variables: startOf(n).map((start) => ({ min: -5, max: 10, start })),
    objective: rosenbrock,
  };
}

/** Each runner returns how many objective calls it made. */
type Runner = (n: number, seed: number) => number;

const cobylaOf =
  (nlopt: Nlopt): Runner =>
  (n) => {
    let calls = 0;
    const objective = (x: readonly number[]): number => (calls++, rosenbrock(x));
    const box = { min: Array<number>(n).fill(-5), max: Array<number>(n).fill(10) };
    nloptMinimize(nlopt, 'LN_COBYLA', {
      objective,
      margins: [],
      box,
      start: startOf(n),
      calls: CALLS,
    });
    return calls;
  };

const throughMinimize =
  (strategy: Strategy): Runner =>
  (n, seed) =>
    minimize(problemOf(n), { strategy, seed, maxEvaluations: CALLS }).counters.objective;

const throughStep =
  (strategy: Strategy): Runner =>
  (n, seed) => {
    const problem = problemOf(n);
    let state = init(problem, { strategy, seed, maxEvaluations: CALLS });
    while (state.ijk < 9)
      state = step(
        state,
        state.requests.map((request) => answer(problem, request)),
      );
    return state.counters.objective;
  };

function microseconds(runner: Runner, n: number, seed: number): number {
  const began = performance.now();
  const calls = runner(n, seed);
  return (1000 * (performance.now() - began)) / calls;
}

/** Median times. The runners take turns, so that a busy moment slows them alike. */
function race(runners: Runner[], n: number, repeats: number): number[] {
  const turns = Array.from({ length: repeats + 1 }, (_, seed) =>
    runners.map((runner) => microseconds(runner, n, seed)),
  );
  return runners.map((_, index) => median(turns.slice(1).map((turn) => turn[index])));
}

async function main(): Promise<void> {
  const cobyla = cobylaOf(await freshNlopt());
  const names = [
    'NLopt COBYLA',
    'classic, `minimize`',
    'adaptive, `minimize`',
    'classic, `step` loop',
    'adaptive, `step` loop',
  ];
  const direct = [10, 20].map((n) =>
    race([cobyla, throughMinimize('classic'), throughMinimize('adaptive')], n, REPEATS),
  );
  const stepped = [10, 20].map((n) =>
    race([throughStep('classic'), throughStep('adaptive')], n, 3),
  );
  const times = direct.map((row, i) => [...row, ...stepped[i]]);
  printTable(
    ['µs for each objective call', 'n = 10', 'n = 20'],
    names.map((name, row) => [
      name,
      ...times.map((time) => `${time[row].toFixed(1)} (${(time[row] / time[0]).toFixed(2)}×)`),
    ]),
  );
  const large = (['classic', 'adaptive'] as const).map((strategy) => {
    const began = performance.now();
    const found = minimize(problemOf(200), { strategy, maxEvaluations: CALLS });
    const perCall = (performance.now() - began) / found.counters.objective;
    const stateSize = JSON.stringify(found.state).length / 1e6;
    return [
      strategy,
      perCall.toFixed(2),
      stateSize.toFixed(1),
      Math.round(process.resourceUsage().maxRSS / 1024),
    ];
  });
  printTable(
    ['n = 200', 'ms for each call', 'State as JSON, MB', 'Peak process memory, MB'],
    large,
  );
}

void main();
