import {
  answer,
  EvopError,
  init,
  step,
  type EvopState,
  type Options,
  type Problem,
} from '../../src';

export const nextState = (problem: Problem, state: EvopState) =>
  step(
    state,
    state.requests.map((request) => answer(problem, request)),
  );

export function finish(problem: Problem, from: EvopState, each = (state: EvopState) => state) {
  let state = each(from);
  while (state.ijk < 9) state = each(nextState(problem, state));
  return state;
}

export const run = (problem: Problem, options: Options, each?: (state: EvopState) => EvopState) =>
  finish(problem, init(problem, options), each);

/** The problem with an objective that notes each point it is called at. */
export function watched(problem: Problem) {
  const calls: number[][] = [];
  const objective = (x: readonly number[]) => (calls.push([...x]), problem.objective(x));
  return { calls, problem: { ...problem, objective } };
}

export function errorFrom(act: () => unknown): EvopError {
  try {
    act();
  } catch (error) {
    if (error instanceof EvopError) return error;
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

export const squares = (x: readonly number[], centre = 0) =>
  x.reduce((total, value) => total + (value - centre) * (value - centre), 0);

export const box = (count: number, min: number, max: number, start?: number) =>
  Array.from({ length: count }, () => ({ min, max, start }));

export const STRATEGIES = ['adaptive', 'classic'] as const;

/** A small problem with a constraint, an integer and points that fail, in exact arithmetic. */
export const mixed: Problem = {
  variables: [
    { name: 'a', min: -2, max: 3, start: 1 },
    { name: 'b', min: -2, max: 3, start: 1 },
    { name: 'n', type: 'integer', min: 0, max: 9, start: 1 },
  ],
  objective: ([a, b, n]) =>
    a > 2.2 ? NaN : b > 2.5 ? Infinity : squares([10 * (b - a * a), a - 2, n - 4 * a]),
  constraints: [{ name: 'reach', value: ([a, b]) => a + b, max: 3 }],
};

export function deepFreeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  Object.values(value).forEach(deepFreeze);
  return Object.freeze(value);
}
