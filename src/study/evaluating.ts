// Letting a study compute what it can.
import type { Evaluate } from '../host/evaluator';
import { endTime } from '../host/host-options';
import { impatient, Interruption } from '../host/interruption';
import { extensionFor } from '../host/keeping/continuation';
import { asyncShape, evaluateUntil } from '../host/minimize-async';
import type { RunResult } from '../host/outcome';
import type { Evaluation } from '../machine/protocol';
import { formOf } from '../problem/goal';
import { optionsShape } from '../problem/options';
import { fields, parse } from '../problem/schema';
import type { Desk } from './desk';
import { byHand, keepScreened } from './open-trials';
import type { OptimizeOptions } from './types';

const { evaluator, signal, deadline, timeLimit, timeout, retries, concurrency, onProgress } =
  asyncShape;
const { maxEvaluations, maxPoints, target, patience } = optionsShape;
const optimizeSchema = fields({
  ...{ evaluator, signal, deadline, timeLimit, timeout, retries, concurrency, onProgress },
  ...{ maxEvaluations, maxPoints, target, patience },
});

/** Checks the options, and takes on the budgets among them. */
export async function extendBy({ session }: Desk, options: OptimizeOptions): Promise<void> {
  const { maxEvaluations, maxPoints, target, patience } = parse(
    optimizeSchema,
    options,
    'invalid-option',
    'options',
  );
  const extension = extensionFor(session.state, { maxEvaluations, maxPoints, target, patience });
  if (extension) await session.extend(extension);
}

/** Evaluates until the run ends, or with `leavesAsked` until only a person's trials are left. */
export async function evaluate(
  desk: Desk,
  options: OptimizeOptions,
  leavesAsked: boolean,
): Promise<RunResult> {
  const { session, model, store } = desk;
  const bySolver: Evaluate = (request, context) =>
    model.solver.answer(request, context) as Promise<Evaluation>;
  const hasFunctions = formOf(model.problem) !== null;
  const how = {
    ...options,
    evaluator: options.evaluator ?? (hasFunctions ? undefined : { evaluate: bySolver }),
  };
  const divert = leavesAsked ? (compute: Evaluate) => byHand(desk, compute) : undefined;
  const interruption = new Interruption(endTime(options), options.signal);
  const before = new Set(desk.screened.keys());
  session.store = impatient(store, interruption);
  try {
    const outcome = await evaluateUntil(interruption, session, model.problem, how, divert);
    if (outcome.unsaved) session.hasFailedWrite = true;
    else await keepScreened(desk, before);
    return outcome;
  } finally {
    session.store = store;
    interruption.close();
  }
}
