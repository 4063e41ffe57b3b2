// JSON has no NaN or infinities, so an evaluation spells them out as text.
import type { Evaluation, Request } from '../machine/protocol';
import { shorten } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { isRecord } from './json';

const SPELT = new Map([NaN, Infinity, -Infinity].map((value) => [String(value), value]));

function mapLeaves(data: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(data)) return data.map((item) => mapLeaves(item, change));
  if (!isRecord(data)) return change(data);
  return Object.fromEntries(
    Object.entries(data).map(([key, item]) => [key, mapLeaves(item, change)]),
  );
}

const PARTS = {
  bounds: ['min', 'max'],
  constraints: ['values', 'objective'],
  objective: ['value'],
};

/** The evaluation as data that JSON can hold, without its id or anything that a host added. */
export function encodeEvaluation(
  kind: Request['kind'],
  evaluation: Evaluation,
): Record<string, unknown> {
  const given: Record<string, unknown> = { ...evaluation };
  if (typeof given.error === 'string') return { error: shorten(given.error, LIMITS.messageLength) };
  const encoded: Record<string, unknown> = {};
  for (const part of PARTS[kind]) {
    encoded[part] = mapLeaves(given[part], (leaf) =>
      typeof leaf === 'number' && !Number.isFinite(leaf) ? String(leaf) : leaf,
    );
  }
  return encoded;
}

/** The inverse of `encodeEvaluation`. What it returns has yet to be checked. */
export function decodeEvaluation(id: number, data: unknown): Record<string, unknown> {
  if (!isRecord(data)) return { id };
  if (data.error !== undefined) return { id, error: data.error };
  const decoded = mapLeaves(data, (leaf) =>
    typeof leaf === 'string' ? (SPELT.get(leaf) ?? leaf) : leaf,
  );
  return { ...(decoded as Record<string, unknown>), id };
}
