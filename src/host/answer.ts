import type { AnyEvaluation, Evaluation, Request } from '../machine/protocol';
import { EvopError, messageOf, quote } from '../problem/errors';
import type { AnyAsyncProblem, AnyProblem } from '../problem/forms';
import { formOf, requireFunctions, type Form } from '../problem/goal';
import type {
  DeclaredVariable,
  AsyncProblem,
  CallContext,
  Problem,
  Variable,
} from '../problem/types';
import { callPlain, contextFor, explained, statedContext } from './context';
import { toEvaluation } from './returned';

type Owner = Record<string, ((x: number[], context?: object) => unknown) | undefined>;

/** The objects whose function a request calls, and the name of that function. */
function calleesOf(problem: AnyAsyncProblem, form: Form, { kind }: Request): [Owner[], string] {
  const [owners, method]: [unknown, string] =
    kind === 'bounds'
      ? [[problem], kind]
      : kind === 'constraints' && form !== 'evaluate'
        ? [problem.constraints ?? [], 'value']
        : form === 'objectives'
          ? [problem.objectives, 'value']
          : [[problem], form];
  return [owners as Owner[], method];
}

/** Computes one request with the problem's functions. What they throw becomes `{ id, error }`. */
export function answer(problem: Problem, request: Request): Evaluation;
export function answer<const Kind extends DeclaredVariable = Variable>(
  problem: AnyProblem<Kind>,
  request: Request,
): AnyEvaluation;
// Once more, since `Parameters` and `ReturnType` read the last signature.
export function answer(problem: Problem, request: Request): Evaluation;
export function answer(given: object, request: Request): AnyEvaluation {
  const problem = given as AnyProblem;
  const form = requireFunctions(problem);
  if (!Array.isArray(request?.x)) {
    const fix = `must be one of state.requests, not ${quote(request)}. Answer them one at a time.`;
    throw new EvopError('invalid-option', 'request', fix);
  }
  const [owners, method] = calleesOf(problem, form, request);
  const stated = statedContext(problem);
  const isByRule = stated === undefined && form === 'objective' && request.kind !== 'bounds';
  let returned: unknown[];
  try {
    returned = owners.map((owner) => {
      // Each function gets its own x, which it may change.
      const call = (withContext: boolean): unknown =>
        owner[method]?.(request.x.slice(), withContext ? contextFor(problem, request) : undefined);
      return isByRule ? callPlain(problem, owner[method], call) : call(stated ?? true);
    });
  } catch (thrown) {
    const mayLackContext = isByRule || stated === false;
    return { id: request.id, error: mayLackContext ? explained(thrown) : messageOf(thrown) };
  }
  return toEvaluation(problem, form, request, returned);
}

/** `answer` for functions that may return promises. They are called one at a time. */
export function answerAsync(
  problem: AsyncProblem,
  request: Request,
  call: CallContext,
): Promise<Evaluation>;
export function answerAsync(
  problem: AnyAsyncProblem,
  request: Request,
  call: CallContext,
): Promise<AnyEvaluation>;
export async function answerAsync(
  problem: AnyAsyncProblem,
  request: Request,
  call: CallContext,
): Promise<AnyEvaluation> {
  // A problem whose objective is measured by hand may still compute its constraints.
  const form = formOf(problem) ?? 'objective';
  const [owners, method] = calleesOf(problem, form, request);
  const returned: unknown[] = [];
  const withContext = statedContext(problem) ?? true;
  try {
    for (const owner of owners) {
      // After a time-out or an abort nobody waits for the rest.
      if (method === 'value') call.signal.throwIfAborted();
      const context = withContext ? contextFor(problem, request, call) : undefined;
      returned.push(await owner[method]?.(request.x.slice(), context));
    }
  } catch (thrown) {
    return { id: request.id, error: withContext ? messageOf(thrown) : explained(thrown) };
  }
  return toEvaluation(problem, form, request, returned);
}
