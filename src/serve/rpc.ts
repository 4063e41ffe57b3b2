// JSON-RPC 2.0: a line in, and a line or nothing out. Every error names its field.
import * as z from 'zod/mini';
import { EvopError, messageOf, quote } from '../problem/errors';
import { fields, isObject, mustBe, parse } from '../problem/schema';
import { suggestion } from '../problem/spelling';

export const LINE_BYTES = 32_000_000;

const CODES = {
  parse: -32700,
  request: -32600,
  method: -32601,
  params: -32602,
  internal: -32603,
  refused: -32000,
};

export interface Method {
  params: z.ZodMiniType;
  act(params: never): unknown;
}
export type Methods = Readonly<Record<string, Method>>;

/** A method that takes these parameters by name, and no others. */
export function method<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  act: (params: z.infer<z.ZodMiniObject<Shape>>) => unknown,
): Method {
  return { params: fields(shape), act };
}

type Id = string | number | null;
const isId = (id: unknown): id is Id => id === null || ['string', 'number'].includes(typeof id);

const requestSchema = fields({
  jsonrpc: z.literal('2.0', mustBe('"2.0"')),
  method: z.string(mustBe('the name of a method')),
  params: z.optional(z.unknown()),
  id: z.optional(z.custom<Id>(isId, mustBe('a number or text'))),
});

function failure(id: Id, code: number, error: unknown): object {
  const described =
    error instanceof EvopError
      ? { code, message: error.message, data: { code: error.code, field: error.field } }
      : { code: CODES.internal, message: messageOf(error) };
  return { jsonrpc: '2.0', id, error: described };
}

/** Null for a notification, which gets no reply. Its failure goes to `warn`. */
async function replyTo(
  methods: Methods,
  message: unknown,
  warn: (text: string) => void,
): Promise<object | null> {
  const id = isObject(message) && isId(message.id) ? message.id : null;
  let [stage, wantsReply] = [CODES.request, true];
  try {
    const request = parse(requestSchema, message, 'invalid-option', 'request');
    [stage, wantsReply] = [CODES.method, request.id !== undefined];
    if (!Object.hasOwn(methods, request.method)) {
      const fix = suggestion(request.method, Object.keys(methods));
      const detail = `${quote(request.method)} is not a method. ${fix}`;
      throw new EvopError('invalid-option', 'request.method', detail);
    }
    stage = CODES.params;
    const { params, act } = methods[request.method];
    const given = parse(params, request.params ?? {}, 'invalid-option', 'params');
    stage = CODES.refused;
    const result = (await act(given as never)) ?? null;
    return wantsReply ? { jsonrpc: '2.0', id, result } : null;
  } catch (error) {
    if (wantsReply) return failure(id, stage, error);
    warn(messageOf(error));
    return null;
  }
}

/** The reply to a line, which is null if that was too long. A batch is taken in order. */
export async function answerLine(
  methods: Methods,
  line: string | null,
  warn: (text: string) => void,
): Promise<object | null> {
  if (line === null) {
    const detail = `is longer than ${LINE_BYTES} bytes. Send less at a time.`;
    return failure(null, CODES.request, new EvopError('too-large', 'line', detail));
  }
  // This also drops the byte order mark that some shells write first.
  const text = line.trim();
  if (text === '') return null;
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch (error) {
    const detail = `is not JSON: ${messageOf(error)}. Write one message a line, with "NaN" and "Infinity" in quotes.`;
    return failure(null, CODES.parse, new EvopError('invalid-option', 'line', detail));
  }
  if (!Array.isArray(message) || message.length === 0) return replyTo(methods, message, warn);
  const replies: object[] = [];
  for (const each of message) {
    const reply = await replyTo(methods, each, warn);
    if (reply) replies.push(reply);
  }
  return replies.length > 0 ? replies : null;
}
