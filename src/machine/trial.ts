import * as z from 'zod/mini';
import { snap } from '../problem/variables/domain';
import type { CheckedSpec } from '../problem/spec';
import type { Box } from '../problem/types';
import type { Request } from './protocol';
import { box, count, number, numbers, requestKind } from './schemas';

/** A constraint's value with the limits that hold at its point. */
const measureSchema = z.object({
  value: number,
  min: z.nullable(number),
  max: z.nullable(number),
  /** The sides that the reading brought itself, where they only happen to equal the fixed ones. */
  own: z.optional(z.array(z.enum(['min', 'max']))),
});
export type Measure = z.infer<typeof measureSchema>;
export const measuresSchema = z.array(measureSchema);

/** What is known of a point. */
export const outcomeSchema = z.object({
  /** What the host sees. */
  x: numbers,
  /** The answers that gave its constraints and its objective, in that order. 0 or absent is none. */
  ids: numbers,
  /**
   * The trial that people know it as: the id of its first request. It is 0 once that trial is over,
   * so that a further request at its point begins another.
   */
  number: z.optional(count),
  /**
   * `outside` its bounds or linear limits, `infeasible` by a constraint, or `failed` to evaluate.
   * A point from elsewhere is `unchecked` until its moving bounds and constraints are known.
   */
  verdict: z.enum(['feasible', 'outside', 'infeasible', 'failed', 'unchecked']),
  box: z.nullable(box),
  measures: measuresSchema,
  /** Negated when maximizing, as everywhere inside. Of several objectives, the first. */
  f: z.nullable(number),
  /** The residuals, or the several objectives. */
  parts: z.nullable(numbers),
});
export type Outcome = z.infer<typeof outcomeSchema>;

/**
 * A point on its way through bounds, constraints and objective, in that order. It leaves at the
 * first one it fails, which is why no move can ask for the objective at an infeasible point.
 */
export const trialSchema = z.extend(outcomeSchema, {
  /** Where the move aimed, before rounding and bounds. */
  aim: numbers,
  /** The request it needs next, or null when it is settled. */
  needs: z.nullable(requestKind),
  /** The last kind of request that the move wants made. */
  depth: requestKind,
  centroid: z.boolean(),
  /** How often it was moved back inside its moving bounds. */
  pullbacks: count,
  /** The id of its pending request. */
  id: z.nullable(count),
  /** Whether any request was made for it, or all was known already. */
  wasAsked: z.boolean(),
  /** Whether its search has declined to mend it. */
  isLast: z.boolean(),
  /** The adaptive pass that waits for it, and what that pass's search noted about it. */
  owner: z.nullable(z.object({ pass: count, note: z.unknown() })),
});
export type Trial = z.infer<typeof trialSchema>;

/** The problem, with the variables' own bounds. */
export interface Setting {
  spec: CheckedSpec;
  box: Box;
}

/** The request that follows `passed` for this trial. */
export function nextNeed(
  { spec }: Setting,
  trial: Trial,
  passed: Request['kind'] | null,
): Request['kind'] | null {
  if (passed === null && spec.movingBounds) return 'bounds';
  if (trial.depth === 'bounds') return null;
  const lacksMeasures = trial.measures.length < spec.constraints.length;
  if (passed !== 'constraints' && (lacksMeasures || (spec.combined && trial.f === null)))
    return 'constraints';
  return trial.depth === 'objective' && trial.f === null ? 'objective' : null;
}

/** A trial at the allowed point nearest to `aim`. */
export function propose(setting: Setting, aim: number[], depth: Request['kind']): Trial {
  const trial: Trial = {
    x: snap(setting.spec.variables, setting.box, aim),
    ids: [],
    verdict: 'feasible',
    box: null,
    measures: [],
    f: null,
    parts: null,
    aim,
    needs: null,
    depth,
    centroid: false,
    pullbacks: 0,
    id: null,
    wasAsked: false,
    isLast: false,
    owner: null,
  };
  trial.needs = nextNeed(setting, trial, null);
  return trial;
}

/** Sends a trial that passed its constraints on to the objective. */
export function promote(setting: Setting, trial: Trial): Trial {
  const promoted: Trial = { ...trial, depth: 'objective' };
  if (trial.verdict === 'feasible') promoted.needs = nextNeed(setting, promoted, 'constraints');
  return promoted;
}

/** The objective at a feasible point, or null if it has none that counts. */
export function valueOf({ verdict, f }: Pick<Outcome, 'verdict' | 'f'>): number | null {
  return verdict === 'feasible' ? f : null;
}

/** How far the value lies outside its limits: 0 if it is inside. */
export function excessOf({ value, min, max }: Measure): number {
  if (min !== null && value < min) return min - value;
  return max !== null && value > max ? value - max : 0;
}
