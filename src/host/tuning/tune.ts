import type { AnyProblem } from '../../problem/forms';
import { requireFunctions } from '../../problem/goal';
import { optionsShape } from '../../problem/options';
import { fields, parse } from '../../problem/schema';
import { checkSpec } from '../../problem/spec';
import type { Problem, Variable } from '../../problem/types';
import { minimize } from '../minimize';
import { tuneSteps, type TuneOptions, type TuneResult } from './tune-steps';

const { maxEvaluations, seed, controls } = optionsShape;
const tuneSchema = fields({ maxEvaluations, seed, controls });

/** Searches for the classic strategy's alpha, beta, gama, phi and phicpx by the guide's ten steps. */
export function tune(
  problem: AnyProblem<Variable> | Problem,
  options: TuneOptions = {},
): TuneResult {
  const steps = tuneSteps(
    checkSpec(problem, 'classic'),
    parse(tuneSchema, options, 'invalid-option', 'options'),
  );
  const form = requireFunctions(problem);
  const keys = [
    'sense',
    'constraints',
    'bounds',
    form,
    ...(form === 'evaluate' ? ['residuals'] : []),
  ];
  // Each run has its own variables. Binding keeps the methods of a problem that is a class instance.
  const members = problem as unknown as Record<string, unknown>;
  const functions = Object.fromEntries(
    keys.map((key) => {
      const member = members[key];
      return [key, typeof member === 'function' ? member.bind(problem) : member];
    }),
  ) as unknown as Problem;
  let next = steps.next();
  while (!next.done) {
    const { variables, options: own } = next.value;
    next = steps.next(minimize({ ...functions, variables }, own));
  }
  return next.value;
}
