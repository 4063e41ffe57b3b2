import * as z from 'zod/mini';
import { count, number, numbers, rows } from '../../../schemas';
import { probeSchema } from '../../local/probe';
import { repairSchema } from '../../local/repair';
import { siteSchema } from '../../local/site';
import type { Aim, Ending } from '../search';

/** The first derivatives at a point. */
const derivativesSchema = z.object({
  /** Of the objective; null where it has no value, as before a feasible point is found. */
  gradient: z.nullable(numbers),
  /** Of each of the site's watched margins. */
  normals: rows,
  /** Of each residual. */
  jacobian: z.nullable(rows),
});
export type Derivatives = z.infer<typeof derivativesSchema>;

/** A step that has come back, how much worse than the centre it is, and what was expected. */
const attemptSchema = z.object({ probe: probeSchema, merit: number, change: number });
export type Attempt = z.infer<typeof attemptSchema>;

const levelsSchema = z.object({ objective: number, constraints: number });
export type Levels = z.infer<typeof levelsSchema>;

export const stateSchema = z.extend(siteSchema, {
  stage: z.enum(['start', 'stencil', 'noise', 'step']),
  /** For each axis: the length over which the functions change much, and the difference step. */
  scales: numbers,
  differenceSteps: numbers,
  /** The relative error that the digits show, and that which was measured or is supposed. */
  rounding: levelsSchema,
  noise: levelsSchema,
  /** The point that had the noise measured, and whether a short step has just shown more. */
  jump: z.nullable(probeSchema),
  isMisled: z.boolean(),
  /** The points asked for in this stencil, and how often its steps were corrected. */
  asked: count,
  calibrations: count,
  /** The share of the values that did not change over the last of those. */
  flatShare: number,
  derivatives: z.nullable(derivativesSchema),
  /** Of the objective, or of each residual. */
  hessian: z.nullable(rows),
  residualHessians: z.array(z.nullable(rows)),
  /** Whether the steps from this centre only restore feasibility. */
  isRestoring: z.boolean(),
  /** Otherwise, what a unit of distance from feasibility costs in units of the objective. */
  penalty: number,
  /** The steps from this centre: how many were made, how many are out, and the first one's promise. */
  tries: count,
  out: count,
  promised: number,
  /** The best of them, and the latest if it is yet to be followed up. */
  best: z.nullable(attemptSchema),
  latest: z.nullable(attemptSchema),
  /** The centre before, the move from there, and how often the search has gone back. */
  previous: z.nullable(probeSchema),
  move: numbers,
  retreats: count,
  /** The gains of merit on the latest moves. */
  gains: numbers,
  iterations: count,
  /** Centres in a row from which nothing, or next to nothing, was gained. */
  stalls: count,
  spread: number,
});
export type Sqp = z.infer<typeof stateSchema>;

export const noteSchema = z.object({
  /** Answers about an earlier centre come too late to be judged. */
  iteration: count,
  /** For a step: the change of merit that the models expect, and its length. */
  step: z.nullable(z.object({ change: number, length: number })),
  repair: z.nullable(repairSchema),
});
export type Note = z.infer<typeof noteSchema>;
export type Forecast = NonNullable<Note['step']>;

/** What a stage asks for: points, another stage, or the end of the search. */
export type Next = Aim<Note>[] | Sqp['stage'] | { ending: Ending };
