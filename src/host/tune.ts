import { optionsShape } from '../problem/options';
import { fields, parse } from '../problem/schema';
import { checkSpec, requireFunctions } from '../problem/spec';
import type { Problem } from '../problem/types';
import { minimize } from './minimize';
import { tuneSteps, type TuneOptions, type TuneResult } from './tune-steps';

const { maxEvaluations, seed, controls } = optionsShape;
export const tuneSchema = fields({ maxEvaluations, seed, controls });

/** Searches for the classic strategy's alpha, beta, gama, phi and phicpx by the guide's ten steps. */
export function tune(problem: Problem, options: TuneOptions = {}): TuneResult {
  const steps = tuneSteps(
    checkSpec(problem),
    parse(tuneSchema, options, 'invalid-option', 'options'),
  );
  requireFunctions(problem);
  // Binding keeps the methods of a problem that is a class instance.
  const functions = {
    sense: problem.sense,
    constraints: problem.constraints,
    objective: problem.objective.bind(problem),
    bounds: problem.bounds?.bind(problem),
  };
  let next = steps.next();
  while (!next.done) {
    const { variables, options: own } = next.value;
    next = steps.next(minimize({ ...functions, variables }, own));
  }
  return next.value;
}
