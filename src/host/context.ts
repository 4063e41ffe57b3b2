// The second argument of a problem's functions, and which of them get it.
import type { Request } from '../machine/protocol';
import { messageOf } from '../problem/errors';
import type { PointContext, Values } from '../problem/forms';
import type { DeclaredVariable, CallContext } from '../problem/types';
import { inputValuesOf } from '../problem/variables/inputs';

interface Declared {
  variables: readonly DeclaredVariable[];
  context?: unknown;
}

let neverAborted: CallContext | undefined;

/** Anything but true or false under this name is a member of the problem's own. */
export const statedContext = ({ context }: Declared): boolean | undefined =>
  typeof context === 'boolean' ? context : undefined;

/** It names the point only when a function asks for that. */
export function contextFor(
  { variables }: Declared,
  request: Request,
  call?: CallContext,
): PointContext {
  let values: Values | undefined;
  const context = {
    get values(): Values {
      return (values ??= inputValuesOf(variables, request.x) as Values);
    },
  };
  if (request.kind === 'bounds') {
    const { centroid, objectiveCalls } = request;
    return Object.assign(context, { centroid, objectiveCalls }, call);
  }
  // A function that serves `minimizeAsync` too may look at the signal.
  return Object.assign(
    context,
    call ?? (neverAborted ??= { signal: new AbortController().signal }),
  );
}

/** `perhaps` is for a function that names a key of the context, but not as one of its second parameter. */
type Need = 'yes' | 'no' | 'perhaps';

const KEY = String.raw`\b(?:values|signal)\b(?!\s*\()`;
const SECOND_PARAMETER = /^[^(]*\(\s*(?:[\w$]+|\[[^\]]*\]|\{[^}]*\})\s*,\s*([\w$]+|\{[^}]*\})/;

const COMMENT = /\/\*[^]*?\*\/|(?<![:'"`])\/\/.*/g;
const OR_EMPTY = String.raw`(?:\s*(?:\|\||\?\?)\s*\{\s*\})?`;

const named = (name: string): string => `(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$])`;

function needOf(source: string): Need {
  const text = source.replace(COMMENT, ' ');
  if (!new RegExp(KEY).test(text)) return 'no';
  const [, second] = SECOND_PARAMETER.exec(text) ?? [];
  if (second === undefined) return 'perhaps';
  if (second.startsWith('{')) return new RegExp(KEY).test(second) ? 'yes' : 'perhaps';
  const aliases = text.matchAll(
    new RegExp(`([\\w$]+)\\s*=\\s*${named(second)}${OR_EMPTY}\\s*[;,\\n]`, 'g'),
  );
  const name = `(?:${[second, ...[...aliases].map(([, alias]) => alias)].map(named).join('|')})`;
  const readings = [
    `(?:${name}|\\(\\s*${name}${OR_EMPTY}\\s*\\))\\s*(?:\\??\\.|\\??\\.?\\[\\s*['"\`])\\s*${KEY}`,
    `${KEY}[^;]*\\}\\s*=\\s*\\(?${name}`,
    `${KEY}['"]\\s*in\\s+${name}`,
  ];
  return new RegExp(readings.join('|')).test(text) ? 'yes' : 'perhaps';
}

const needs = new WeakMap<object, Need>();

/**
 * Calls `objective`, or a constraint beside it, for `minimize` and `answer` where the problem does not
 * state `context`. Programs written for 1.0.0 rely on a second parameter staying undefined, and those
 * for 1.1.0 on its being the context. This rule serves both, and must never change.
 */
export function callPlain(
  { variables }: Declared,
  callee: { length: number } | undefined,
  call: (withContext: boolean) => unknown,
): unknown {
  if (callee === undefined || callee.length < 2) return call(false);
  if (variables.some(({ type }) => type === 'categorical')) return call(true);
  if (!needs.has(callee)) needs.set(callee, needOf(String(callee)));
  const need = needs.get(callee);
  if (need !== 'perhaps') return call(need === 'yes');
  try {
    const returned = call(false);
    needs.set(callee, 'no');
    return returned;
  } catch (thrown) {
    if (!lacksContext(thrown)) throw thrown;
    needs.set(callee, 'yes');
    return call(true);
  }
}

function lacksContext(thrown: unknown): boolean {
  const message = messageOf(thrown);
  return (
    /undefined/.test(message) && /['.](?:values|signal|centroid|objectiveCalls)\b/.test(message)
  );
}

/** The error's text, with the fix if it comes of reading a context that was not given. */
export function explained(thrown: unknown): string {
  const fix = 'To give the functions their second argument, set context: true in the problem.';
  return lacksContext(thrown) ? `${messageOf(thrown)} ${fix}` : messageOf(thrown);
}
