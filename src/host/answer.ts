import type { AnyEvaluation, Evaluation, Request } from '../machine/protocol';
import { EvopError, messageOf, quote } from '../problem/errors';
import type { AnyAsyncProblem, AnyProblem, PointContext, Values } from '../problem/forms';
import { formOf, requireFunctions, type Form } from '../problem/goal';
import { valuesOf } from '../problem/variables/labels';
import type { AnyVariable, AsyncProblem, CallContext, Problem, Variable } from '../problem/types';
import { toEvaluation } from './returned';

let neverAborted: CallContext | undefined;

/** Names the point only when a function asks for that. */
class Context implements PointContext {
  readonly #variables: readonly AnyVariable[];
  readonly #x: readonly number[];
  #values?: Values;

  constructor(variables: readonly AnyVariable[], request: Request, call?: CallContext) {
    this.#variables = variables;
    this.#x = request.x;
    if (request.kind === 'bounds') {
      Object.assign(this, { centroid: request.centroid, objectiveCalls: request.objectiveCalls });
    } else if (call === undefined) {
      // A function that serves `minimizeAsync` too may look at the signal.
      Object.assign(this, (neverAborted ??= { signal: new AbortController().signal }));
    }
    Object.assign(this, call);
  }

  get values(): Values {
    return (this.#values ??= valuesOf(this.#variables, this.#x));
  }
}

type Owner = Record<string, ((x: number[], context?: Context) => unknown) | undefined>;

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

/** Not the methods of that name, as in `Object.values(…)`. */
const NAMES_CONTEXT = /\b(?:values|signal)\b(?!\s*\()/;
const readers = new WeakMap<object, boolean>();

/**
 * A plain problem's function may have a second parameter of its own, such as an optional weight,
 * which must stay undefined. Only its text tells `(x, weight)` from `(x, context)`.
 */
function wantsContext({ variables }: AnyProblem, callee: Owner[string]): boolean {
  if (callee === undefined || callee.length < 2) return false;
  if (!readers.has(callee)) readers.set(callee, NAMES_CONTEXT.test(String(callee)));
  return readers.get(callee) || variables.some(({ type }) => type === 'categorical');
}

/** The error's text, with the fix if it comes of reading a context that was not given. */
function explained(thrown: unknown): string {
  const message = messageOf(thrown);
  const lacksContext = /undefined/.test(message) && /['.](?:values|signal)\b/.test(message);
  const fix = 'To get the point by name, write the function as (x, { values }) => …';
  return lacksContext ? `${message} ${fix}` : message;
}

/** Computes one request with the problem's functions. What they throw becomes `{ id, error }`. */
export function answer(problem: Problem, request: Request): Evaluation;
export function answer<const Kind extends AnyVariable = Variable>(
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
  const isPlain = form === 'objective' && request.kind !== 'bounds';
  let returned: unknown[];
  try {
    returned = owners.map((owner) => {
      const takesContext = !isPlain || wantsContext(problem, owner[method]);
      const context = takesContext ? new Context(problem.variables, request) : undefined;
      // Each function gets its own x, which it may change.
      return owner[method]?.(request.x.slice(), context);
    });
  } catch (thrown) {
    return { id: request.id, error: isPlain ? explained(thrown) : messageOf(thrown) };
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
  try {
    for (const owner of owners) {
      // After a time-out or an abort nobody waits for the rest.
      if (method === 'value') call.signal.throwIfAborted();
      const context = new Context(problem.variables, request, call);
      returned.push(await owner[method]?.(request.x.slice(), context));
    }
  } catch (thrown) {
    return { id: request.id, error: messageOf(thrown) };
  }
  return toEvaluation(problem, form, request, returned);
}
