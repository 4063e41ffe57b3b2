import { changeInPlace } from '../machine/changes/change';
import { checkEvaluations } from '../machine/answers/check-evaluation';
import { extendInPlace } from '../machine/changes/extend';
import { init } from '../machine/init';
import { FINISHED, machineOf } from '../machine/state';
import { checkState, stepInPlace, workingCopy } from '../machine/step';
import type { AnyProblem } from '../problem/forms';
import { requireFunctions } from '../problem/goal';
import type { DeclaredVariable, Problem, Variable } from '../problem/types';
import {
  changeLine,
  headerLine,
  journalAnswer,
  journalExtension,
  journalStart,
} from '../record/journal-writer';
import { answer } from './answer';
import { changesFor, extensionFor } from './keeping/continuation';
import { answerTo, copyOf } from './evaluator';
import { endTime, hostShape, machineOptions, type MinimizeOptions } from './host-options';
import { outcomeOf, withState, type ResultOf, type RunResult } from './outcome';

/** Runs a problem to its end, or to its deadline, and returns the best point. */
export function minimize<const Kind extends DeclaredVariable = Variable>(
  problem: AnyProblem<Kind>,
  options?: MinimizeOptions,
): ResultOf<Kind>;
export function minimize(problem: Problem, options?: MinimizeOptions): RunResult;
export function minimize(given: object, options: MinimizeOptions = {}): RunResult {
  const problem = given as Problem;
  const own = machineOptions(options, hostShape);
  const { journal, cache } = options;
  // This host owns its state, so it runs the transition of `step` without the copy.
  const state = options.state
    ? workingCopy(checkState(options.state))
    : machineOf(init(problem, own));
  const changes = options.state ? changesFor(state, problem, options) : [];
  const extension = options.state ? extensionFor(state, own) : null;
  requireFunctions(problem);
  if (journal)
    (options.state ? journalStart(state) : [headerLine(state, own.known)]).forEach((line) =>
      journal(line),
    );
  for (const change of changes) {
    journal?.(changeLine(change));
    changeInPlace(state, change);
  }
  if (extension) {
    extendInPlace(state, extension);
    journal?.(journalExtension(extension));
  }
  const end = endTime(options);
  try {
    while (state.ijk !== FINISHED && (end === Infinity || Date.now() < end)) {
      const [request] = state.requests;
      const known = cache?.(copyOf(request));
      if (known) checkEvaluations(state, [answerTo(request, known, 'cache(request)')]);
      const evaluation = known || answer(problem, request);
      journal?.(journalAnswer(state, evaluation));
      stepInPlace(state, [evaluation]);
    }
  } catch (error) {
    throw withState(error, state);
  }
  return outcomeOf(state, 'deadline');
}
