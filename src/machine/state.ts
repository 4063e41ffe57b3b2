import * as z from 'zod/mini';
import type { CheckedOptions } from '../problem/options';
import type { CheckedSpec } from '../problem/spec';
import { archiveSchema } from './adaptive/archive/archive';
import type { EvopState } from './protocol';
import { box, count, number, numbers, requestKind, requestSchema, rows } from './schemas';
import { measuresSchema as measures, trialSchema } from './trial';

export const FINISHED = 9;

const counters = z.object({ objective: count, constraints: count, bounds: count, failures: count });

/**
 * The part of the state that every revision of the moves shares. A change here is a change of the
 * checkpoint format: raise its version and add a migration.
 */
export const stateSchema = z.object({
  ijk: z.int().check(z.gte(1), z.lte(FINISHED)),
  H: rows,
  FF: numbers,
  centroid: numbers,
  counters,
  requests: z.array(requestSchema),
  /** Classic's phase, or adaptive's leading search. */
  phase: z.string(),
  stop: z.nullable(
    z.enum(['converged', 'exhausted', 'target', 'budget', 'limit', 'infeasible', 'failed']),
  ),
  ier: z.nullable(count),
  /** The variables' own bounds. */
  box,
  random: z.array(z.int32()).check(z.length(4)),
  /** The points that the moves are waiting for, or have yet to hear about. */
  trials: z.array(trialSchema),
  nextId: count,
  points: count,
  /** The best feasible point so far. */
  best: z.nullable(z.object({ id: count, x: numbers, f: number, box: z.nullable(box), measures })),
  /** The point that came nearest to being feasible, kept to explain a run that found none. */
  nearMiss: z.nullable(z.object({ id: count, x: numbers, measures, violation: number })),
  firstFailure: z.nullable(
    z.object({ id: count, kind: requestKind, x: numbers, message: z.string() }),
  ),
  /** `counters.failures` by the kind of request, so that they can be given back. */
  failed: z.record(requestKind, count),
  /** How often the run was changed from outside, other than by answers and budgets. */
  changes: count,
  /** A hash of the known points that the run began with. */
  knownHash: count,
  /** The number of the pass under way, and the counters when it began. */
  restart: count,
  passStart: counters,
  restarts: z.array(
    z.object({
      restart: count,
      x: z.nullable(numbers),
      f: z.nullable(number),
      objectiveCalls: count,
      ier: z.nullable(count),
    }),
  ),
  /** The latest points that were skipped, and the count of `points` up to which each rests. */
  skipped: z.optional(z.array(z.object({ x: numbers, until: count }))),
  /** Classic leaves it empty. */
  archive: archiveSchema,
});

/**
 * The state as the machine sees it. Moves assign to its fields and to those of `search`, and
 * replace anything deeper instead of changing it. That is what lets `step` copy so little.
 */
export interface Machine<Search extends object = object> extends z.infer<typeof stateSchema> {
  spec: CheckedSpec;
  options: CheckedOptions;
  /** The strategy's own memory, which is dropped when the revision differs. */
  search: Search;
}

export type Incumbent = NonNullable<Machine['best']>;

/** The one place where the public view of a state becomes the machine's. */
export function machineOf(state: EvopState): Machine {
  return state as Machine;
}

/** Turns a user's objective value into the minimized one, and back. */
export function signed({ spec }: Pick<Machine, 'spec'>, value: number, objective = 0): number {
  const { sense } = spec.objectives?.[objective] ?? spec;
  return sense === 'maximize' ? 0 - value : value + 0;
}
