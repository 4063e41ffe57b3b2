import * as z from 'zod/mini';
import type { EvopState } from '../machine/protocol';
import { optionsShape, refuseControlAtTopLevel } from '../problem/options';
import { aFlag, aFunction, fields, mustBe, numberWhere, parse } from '../problem/schema';
import type { Options } from '../problem/types';
import type { AnswerCache } from '../record/cache';
import type { ResumeOptions } from './keeping/continuation';

/** What `minimize` takes beside the machine's own options. */
export interface MinimizeOptions extends Options, ResumeOptions {
  /** When to stop: a Date, or milliseconds as `Date.now()` counts them. */
  deadline?: Date | number;
  /** Milliseconds after which to stop. */
  timeLimit?: number;
  /** Go on from this state. Budgets or a target given beside it extend the run. */
  state?: EvopState;
  /** Receives each line of the run's journal, before its answer is used. */
  journal?: (line: string) => void;
  /** Asked before the problem is. See `journalCache`. */
  cache?: AnswerCache;
}

/** Below this, in 1973, a deadline is surely a duration given by mistake. */
const EARLIEST_DEADLINE = 1e11;

export const hostShape = {
  deadline: z.optional(
    z.custom(
      (value) =>
        (typeof value === 'number' || typeof value === 'object') &&
        Number(value) >= EARLIEST_DEADLINE,
      mustBe('a Date or a time such as Date.now() + 5000 (for a duration, use timeLimit)'),
    ),
  ),
  timeLimit: z.optional(numberWhere('milliseconds, 0 or more', (value) => value >= 0)),
  state: z.optional(z.unknown()),
  journal: z.optional(aFunction),
  cache: z.optional(aFunction),
  acceptChanges: aFlag,
  retryFailed: aFlag,
};

/** Checks a host's options, and returns those that are the machine's. */
export function machineOptions(options: object, shape: z.core.$ZodLooseShape): Options {
  refuseControlAtTopLevel(options);
  parse(fields({ ...optionsShape, ...shape }), options, 'invalid-option', 'options');
  return Object.fromEntries(
    Object.entries(options).filter(([key, value]) => key in optionsShape && value !== undefined),
  );
}

/** The time at which to stop, or Infinity. */
export function endTime({ deadline = Infinity, timeLimit = Infinity }: MinimizeOptions): number {
  return Math.min(Number(deadline), Date.now() + timeLimit);
}
