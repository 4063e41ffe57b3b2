// The small schemas that the state's parts are built from. Each part's type is inferred from its
// schema, so that a checkpoint is checked for exactly what the code relies on.
import * as z from 'zod/mini';
import { mustBe } from '../problem/schema';

/** Checked in one loop: a state can hold millions of numbers. */
export const numbers = z.custom<number[]>(
  (value) => Array.isArray(value) && value.every(Number.isFinite),
  mustBe('a list of numbers'),
);
export const rows = z.array(numbers);
export const number = z.number();
export const count = z.int().check(z.nonnegative());
export const box = z.object({ min: numbers, max: numbers });
export const requestKind = z.enum(['bounds', 'constraints', 'objective']);

export const requestSchema = z.discriminatedUnion(
  'kind',
  [
    z.object({
      id: count,
      kind: z.literal('bounds'),
      x: numbers,
      centroid: z.boolean(),
      objectiveCalls: count,
    }),
    z.object({ id: count, kind: z.literal('constraints'), x: numbers }),
    z.object({ id: count, kind: z.literal('objective'), x: numbers }),
  ],
  mustBe('a request'),
);
