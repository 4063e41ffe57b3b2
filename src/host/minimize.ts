import { init } from '../machine/init';
import { result, type Result } from '../machine/result';
import { FINISHED, machineOf } from '../machine/state';
import { stepInPlace } from '../machine/step';
import type { Options, Problem } from '../problem/types';
import { answer } from './answer';

export function minimize(problem: Problem, options: Options = {}): Result & { state: unknown } {
  const state = machineOf(init(problem, options));
  while (state.ijk !== FINISHED) stepInPlace(state, [answer(problem, state.requests[0])]);
  return Object.defineProperty(result(state), 'state', { value: state }) as any;
}
