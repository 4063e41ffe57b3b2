// JSON has no NaN or infinities, so an evaluation spells them out as text.
import type { AnyEvaluation, Request } from '../machine/protocol';
import { shorten } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { isObject } from '../problem/schema';

const SPELT = new Map([NaN, Infinity, -Infinity].map((value) => [String(value), value]));

function mapLeaves(data: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(data)) return data.map((item) => mapLeaves(item, change));
  if (!isObject(data)) return change(data);
  return Object.fromEntries(
    Object.entries(data).map(([key, item]) => [key, mapLeaves(item, change)]),
  );
}

const PARTS = {
  bounds: ['min', 'max'],
  constraints: ['values', 'objective'],
  objective: ['value'],
};

const isNumber = (value: unknown): boolean => typeof value === 'number';

/** The parts to keep. A host may add its own data, under these names too: only numbers are kept. */
function partsOf(kind: Request['kind'], given: Record<string, unknown>): Record<string, unknown> {
  const parts: Record<string, unknown> = {};
  if (typeof given.error === 'string') {
    parts.error = shorten(given.error, LIMITS.messageLength);
  } else {
    for (const part of PARTS[kind]) if (given[part] !== undefined) parts[part] = given[part];
    if (isObject(given.alsoMeasured)) parts.alsoMeasured = given.alsoMeasured;
    for (const part of ['residuals', 'objectives']) {
      const list = given[part];
      if (Array.isArray(list) && list.every(isNumber)) parts[part] = list;
    }
  }
  if (isObject(given.outputs)) {
    const outputs = Object.entries(given.outputs).filter(([, value]) => isNumber(value));
    if (outputs.length > 0) parts.outputs = Object.fromEntries(outputs);
  }
  return parts;
}

/** An answer or an observation, as data that JSON can hold. */
export function spelt(data: object): Record<string, unknown> {
  return mapLeaves(data, (leaf) =>
    typeof leaf === 'number' && !Number.isFinite(leaf) ? String(leaf) : leaf,
  ) as Record<string, unknown>;
}

/** The inverse of `spelt`. The text of an error stays text. */
export function unspelt(data: unknown): unknown {
  const read = mapLeaves(data, (leaf) =>
    typeof leaf === 'string' ? (SPELT.get(leaf) ?? leaf) : leaf,
  );
  return isObject(data) && 'error' in data ? { ...(read as object), error: data.error } : read;
}

/** The evaluation as data that JSON can hold, without its id or anything that a host added. */
export function encodeEvaluation(
  kind: Request['kind'],
  evaluation: AnyEvaluation,
): Record<string, unknown> {
  return spelt(partsOf(kind, { ...evaluation }));
}

/** The inverse of `encodeEvaluation`. What it returns has yet to be checked. */
export function decodeEvaluation(id: number, data: unknown): Record<string, unknown> {
  if (!isObject(data)) return { id };
  const { error, ...decoded } = unspelt(data) as Record<string, unknown>;
  if (error === undefined) return { ...decoded, id };
  return { id, error, ...(decoded.outputs !== undefined && { outputs: decoded.outputs }) };
}
