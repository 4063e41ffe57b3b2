import { checkBox, isReading, refuseReading, refuseValue } from '../machine/check-evaluation';
import type { Evaluation, Request } from '../machine/protocol';
import { EvopError, messageOf, quote } from '../problem/errors';
import { requireFunctions } from '../problem/spec';
import type { AsyncProblem, Box, CallContext, Problem, Reading } from '../problem/types';

/** Calls the problem's functions for a request. Each gets its own x, which it may change. */
function call(problem: AsyncProblem, request: Request, context?: CallContext): unknown {
  const extra = context as CallContext;
  if (request.kind === 'objective') return problem.objective(request.x.slice(), extra);
  if (request.kind === 'constraints') {
    return (problem.constraints ?? []).map((each) => each.value(request.x.slice(), extra));
  }
  const { centroid, objectiveCalls } = request;
  return problem.bounds?.(request.x.slice(), { centroid, objectiveCalls, ...extra });
}

/** What the functions returned, as an evaluation. A wrong type is a bug, not a failed point. */
function toEvaluation({ id, kind, x }: Request, returned: unknown): Evaluation {
  if (kind === 'objective') {
    if (typeof returned !== 'number') refuseValue('objective(x)', 'a number', returned);
    return { id, value: returned };
  }
  if (kind === 'constraints') {
    const values = returned as Reading[];
    const wrong = values.findIndex((reading) => !isReading(reading));
    if (wrong >= 0) refuseReading(`constraints[${wrong}].value(x)`, values[wrong]);
    return { id, values: values.map((each) => (typeof each === 'number' ? each : { ...each })) };
  }
  checkBox(returned, x.length, 'bounds(x)');
  const { min, max } = returned as Box;
  return { id, min: min.slice(), max: max.slice() };
}

/** Computes one request with the problem's functions. What they throw becomes `{ id, error }`. */
export function answer(problem: Problem, request: Request): Evaluation {
  requireFunctions(problem);
  if (!Array.isArray(request?.x)) {
    const fix = `must be one of state.requests, not ${quote(request)}. Answer them one at a time.`;
    throw new EvopError('invalid-option', 'request', fix);
  }
  let returned: unknown;
  try {
    returned = call(problem, request);
  } catch (thrown) {
    return { id: request.id, error: messageOf(thrown) };
  }
  return toEvaluation(request, returned);
}

/** `answer` for functions that may return promises. Constraints are computed one at a time. */
export async function answerAsync(
  problem: AsyncProblem,
  request: Request,
  context: CallContext,
): Promise<Evaluation> {
  let returned: unknown;
  try {
    if (request.kind === 'constraints') {
      const values: unknown[] = [];
      for (const each of problem.constraints ?? []) {
        // After a time-out or an abort nobody waits for the rest.
        context.signal.throwIfAborted();
        values.push(await each.value(request.x.slice(), context));
      }
      returned = values;
    } else {
      returned = await call(problem, request, context);
    }
  } catch (thrown) {
    return { id: request.id, error: messageOf(thrown) };
  }
  return toEvaluation(request, returned);
}
