// The optimizer's own time for each objective call under linear limits, and its longest step.
import { answer, init, result, step, type AnyProblem, type LinearLimit } from '../../../src';
import { dot } from '../../../src/numerics/algebra/vector';
import { seedRandom, uniforms } from '../../../src/numerics/random';
import { printTable } from '../measure';

const list = <Item>(count: number, item: (i: number) => Item): Item[] =>
  Array.from({ length: count }, (_, i) => item(i));
const switches = (count: number): AnyProblem['variables'] =>
  list(count, () => ({ type: 'integer', min: 0, max: 1 }));
const dice = { random: seedRandom(1) };

function weighted(count: number): (x: readonly number[]) => number {
  const weights = uniforms(dice, count);
  return (x) => dot(x, weights);
}

const pick = (count: number): AnyProblem => ({
  variables: switches(count),
  linear: [{ coefficients: list(count, () => 1), equals: count / 4 }],
  objective: weighted(count),
});

function assignment(size: number): AnyProblem {
  const lines = (lineOf: (i: number) => number): LinearLimit[] =>
    list(size, (k) => ({ coefficients: list(size * size, (i) => +(lineOf(i) === k)), equals: 1 }));
  return {
    variables: switches(size * size),
    linear: [...lines((i) => Math.floor(i / size)), ...lines((i) => i % size)],
    objective: weighted(size * size),
  };
}

const knapsack = (count: number): AnyProblem => ({
  variables: switches(count),
  linear: [{ coefficients: uniforms(dice, count), max: count / 6 }],
  objectives: list(2, () => ({ value: weighted(count), sense: 'maximize' })),
});

function equalities(count: number): AnyProblem {
  const [inside, target] = list(2, () => uniforms(dice, count));
  return {
    variables: list(count, () => ({ min: 0, max: 1 })),
    linear: list(count / 2, () => {
      const coefficients = uniforms(dice, count).map((draw) => draw - 0.5);
      return { coefficients, equals: dot(coefficients, inside) };
    }),
    objective: (x) => x.reduce((sum, value, i) => sum + (value - target[i]) ** 2, 0),
  };
}

const CASES: [string, AnyProblem, number][] = [
  ['Pick 5 of 20', pick(20), 500],
  ['Pick 50 of 200', pick(200), 500],
  ['8 × 8 assignment', assignment(8), 500],
  ['24 switches, one limit, two objectives', knapsack(24), 300],
  ['20 continuous, 10 equalities', equalities(20), 300],
  ['200 continuous, 100 equalities', equalities(200), 100],
];

const cpuMilliseconds = (): number => process.cpuUsage().user / 1000;

function measured([name, problem, maxEvaluations]: (typeof CASES)[number]): string[] {
  const began = cpuMilliseconds();
  let state = init(problem, { maxEvaluations });
  let longest = cpuMilliseconds() - began;
  while (state.requests.length > 0) {
    const before = cpuMilliseconds();
    state = step(state, [answer(problem, state.requests[0])]);
    longest = Math.max(longest, cpuMilliseconds() - before);
  }
  const calls = result(state).counters.objective;
  return [name, `${calls}`, ((cpuMilliseconds() - began) / calls).toFixed(1), longest.toFixed(0)];
}

printTable(['Problem', 'Calls', 'CPU ms a call', 'Longest step, ms'], CASES.map(measured));
