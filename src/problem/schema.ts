import * as z from 'zod/mini';
import { EvopError, quote, type EvopErrorCode } from './errors';
import { LIMITS } from './limits';
import { suggestion } from './spelling';

const DECIMAL_COMMA = /^\s*[-+]?\d*(\.\d{3})*,\d+([eE][-+]?\d+)?\s*$/;

function got(input: unknown): string {
  if (input === undefined) return 'but it is missing.';
  const comma = typeof input === 'string' && DECIMAL_COMMA.test(input);
  return `not ${quote(input)}.${comma ? ' Write a decimal point, and no comma.' : ''}`;
}

/** The error setting of a schema, from the words for what it accepts. */
export function mustBe(expected: string): { error: (issue: { input?: unknown }) => string } {
  return { error: (issue) => `must be ${expected}, ${got(issue.input)}` };
}

export function numberWhere(
  expected: string,
  accepts: (value: number) => boolean,
): z.ZodMiniType<number> {
  return z.custom<number>((value) => typeof value === 'number' && accepts(value), mustBe(expected));
}

export function wholeNumber(min: number, max?: number): z.ZodMiniType<number> {
  return numberWhere(
    max === undefined ? `a whole number, ${min} or more` : `a whole number from ${min} to ${max}`,
    (value) => Number.isSafeInteger(value) && value >= min && value <= (max ?? value),
  );
}

export const aFunction = z.custom((value) => typeof value === 'function', mustBe('a function'));
export const finiteNumber = numberWhere('a finite number', Number.isFinite);
export const positiveNumber = numberWhere(
  'a number above 0',
  (value) => value > 0 && Number.isFinite(value),
);

export const lowerSide = z.optional(
  numberWhere('a number, or left out', (value) => value < Infinity),
);
export const upperSide = z.optional(
  numberWhere('a number, or left out', (value) => value > -Infinity),
);
export const shortText = z.custom<string>(
  (value) => typeof value === 'string' && value !== '' && value.length <= LIMITS.nameLength,
  mustBe(`text of 1 to ${LIMITS.nameLength} characters`),
);
export const aFlag = z.optional(z.boolean(mustBe('true or false')));
export const aSense = z.optional(
  z.enum(['minimize', 'maximize'], mustBe('"minimize" or "maximize"')),
);

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** An object of the user's that must have these methods. */
export function having(what: string, ...methods: string[]): z.ZodMiniType {
  const fits = (value: unknown): boolean =>
    methods.every(
      (method) => typeof (value as Record<string, unknown> | null)?.[method] === 'function',
    );
  return z.custom(fits, mustBe(`${what}, with ${methods.join(', ')}`));
}

/** An object that refuses unknown keys and suggests the right one. */
export function fields<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
): z.ZodMiniObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `is not a known key. ${suggestion(issue.keys[0], Object.keys(shape))}`
        : `must be an object with keys such as ${Object.keys(shape).slice(0, 4).join(', ')}, ${got(issue.input)}`,
  });
}

/** A list whose length is checked before its items, so that a huge one is refused at once. */
export function listOf<Item>(
  item: z.ZodMiniType<Item>,
  what: string,
  min: number,
  max: number,
): z.ZodMiniType<Item[]> {
  const sized = z.custom<unknown[]>(
    (value) => Array.isArray(value) && value.length >= min && value.length <= max,
    mustBe(`a list of ${min} to ${max} ${what}`),
  );
  return z.pipe(sized, z.array(item));
}

export function fieldPath(root: string, path: readonly PropertyKey[]): string {
  return path.reduce<string>((text, key) => {
    if (typeof key === 'number') return `${text}[${key}]`;
    return text === '' ? String(key) : `${text}.${String(key)}`;
  }, root);
}

/** Validates `value`, or throws the first fault under its field's path. */
export function parse<Output>(
  schema: z.ZodMiniType<Output>,
  value: unknown,
  code: EvopErrorCode,
  root: string,
): Output {
  const parsed = z.safeParse(schema, value);
  if (parsed.success) return parsed.data;
  // A misspelt key also makes the right one missing; the spelling is the cause.
  const { issues } = parsed.error;
  const issue = issues.find((each) => each.code === 'unrecognized_keys') ?? issues[0];
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  throw new EvopError(code, fieldPath(root, path) || 'the input', issue.message);
}
