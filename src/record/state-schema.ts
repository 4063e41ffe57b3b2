// The part of the state that every revision of the algorithm shares. A change here is a change of
// the checkpoint format: raise its version and add a migration.
import * as z from 'zod/mini';
import { mustBe } from '../problem/schema';

/** Checked in one loop: a state can hold millions of numbers. */
export const numbers = z.custom<number[]>(
  (value) => Array.isArray(value) && value.every(Number.isFinite),
  mustBe('a list of numbers'),
);
export const count = z.int().check(z.nonnegative());
export const box = z.object({ min: numbers, max: numbers });
const kind = z.enum(['bounds', 'constraints', 'objective']);
const measures = z.array(
  z.object({ value: z.number(), min: z.nullable(z.number()), max: z.nullable(z.number()) }),
);

export const outcomeShape = {
  verdict: z.enum(['feasible', 'outside', 'infeasible', 'failed']),
  box: z.nullable(box),
  measures,
  f: z.nullable(z.number()),
};

export const trial = z.object({
  ...outcomeShape,
  aim: numbers,
  x: numbers,
  needs: z.nullable(kind),
  depth: kind,
  centroid: z.boolean(),
  pullbacks: count,
  id: z.nullable(count),
});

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

const counters = z.object({ objective: count, constraints: count, bounds: count, failures: count });

export const stateSchema = z.object({
  ijk: z.int().check(z.gte(1), z.lte(9)),
  H: z.array(numbers),
  FF: numbers,
  centroid: numbers,
  counters,
  requests: z.array(requestSchema),
  phase: z.string(),
  stop: z.nullable(
    z.enum(['converged', 'exhausted', 'target', 'budget', 'limit', 'infeasible', 'failed']),
  ),
  ier: z.nullable(count),
  box,
  random: z.array(z.int32()).check(z.length(4)),
  trials: z.array(trial),
  nextId: count,
  points: count,
  best: z.nullable(
    z.object({ id: count, x: numbers, f: z.number(), box: z.nullable(box), measures }),
  ),
  nearMiss: z.nullable(z.object({ id: count, x: numbers, measures, violation: z.number() })),
  firstFailure: z.nullable(z.object({ id: count, kind, x: numbers, message: z.string() })),
  restart: count,
  passStart: counters,
  restarts: z.array(
    z.object({
      restart: count,
      x: z.nullable(numbers),
      f: z.nullable(z.number()),
      objectiveCalls: count,
      ier: z.nullable(count),
    }),
  ),
});
