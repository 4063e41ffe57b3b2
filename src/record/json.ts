import { EvopError } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { isObject } from '../problem/schema';

export function withoutMark(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

/** How deep the brackets go, and whether the text ends with some still open. */
export function nestingOf(text: string): { deepest: number; isOpen: boolean } {
  let [depth, deepest, inString] = [0, 0, false];
  for (let i = 0; i < text.length && deepest <= LIMITS.nesting; i++) {
    const char = text[i];
    if (inString) {
      if (char === '\\') i++;
      else if (char === '"') inString = false;
    } else if (char === '"') inString = true;
    else if (char === '[' || char === '{') deepest = Math.max(deepest, ++depth);
    else if (char === ']' || char === '}') depth--;
  }
  return { deepest, isOpen: depth > 0 };
}

export type ParsedJson = { value: unknown } | { fault: 'truncated' | 'malformed' };

/** Parses JSON within the limits of size and nesting, which it checks first. */
export function parseJson(text: string, field: string, longest: number): ParsedJson {
  if (text.length > longest) {
    throw new EvopError('too-large', field, `is longer than the limit of ${longest} characters.`);
  }
  const { deepest, isOpen } = nestingOf(text);
  if (deepest > LIMITS.nesting) {
    throw new EvopError('too-large', field, `is nested more than ${LIMITS.nesting} deep.`);
  }
  try {
    return { value: JSON.parse(text) };
  } catch {
    return { fault: isOpen || text.trim() === '' ? 'truncated' : 'malformed' };
  }
}

/** JSON with sorted keys: the same text however a tool has re-ordered or re-indented the data. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) {
    const isFlat = value.every((item) => typeof item !== 'object');
    return isFlat ? JSON.stringify(value) : `[${value.map(canonicalJson).join(',')}]`;
  }
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return `{${keys
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`)
    .join(',')}}`;
}

/** Refuses data that is not of this format, or is of a later version than this release reads. */
export function checkFormat(
  value: unknown,
  kind: 'checkpoint' | 'journal' | 'run',
  version: number,
): Record<string, unknown> {
  if (!isObject(value) || value.format !== `evop-${kind}`) {
    const other =
      isObject(value) &&
      /^evop-[a-z]{1,20}$/.exec(typeof value.format === 'string' ? value.format : '');
    const found = other ? `it is an ${other[0].replace('-', ' ')}` : 'it is a foreign file';
    throw new EvopError('foreign', kind, `is not an evop ${kind}: ${found}. Check the path.`);
  }
  if (typeof value.version === 'number' && value.version > version) {
    const fix = `has format version ${value.version}, from a newer evop; this one reads up to ${version}. Upgrade evop.`;
    throw new EvopError('newer', kind, fix);
  }
  if (!Number.isInteger(value.version) || Number(value.version) < 1) {
    throw new EvopError(
      'edited',
      kind,
      'has no valid format version: it was edited or damaged. Use an unchanged copy.',
    );
  }
  return value;
}
