import * as z from 'zod/mini';
import { count, number, numbers, rows } from '../../../schemas';
import { vertexSchema } from '../../local/probe';
import { repairSchema } from '../../local/repair';
import { siteSchema } from '../../local/site';
import { ENDINGS, type Aim, type Ending } from '../search';

const stage = z.enum(['start', 'generate', 'model', 'nudge', 'shrink', 'spread']);
export type Stage = z.infer<typeof stage>;

export const stateSchema = z.extend(siteSchema, {
  stage,
  ending: z.nullable(z.enum(ENDINGS)),
  /** The complex: the points that the objective's model is fitted to. */
  vertices: z.array(vertexSchema),
  /** The latest vertices to have left it, and the trials since a fit last took them in. */
  retired: z.array(vertexSchema),
  sinceWholeFit: count,
  /** The scale below which the radius does not fall for now. */
  resolution: number,
  /** The model failed at the finest radius, so only a gap in the complex can excuse it. */
  mayShrink: z.boolean(),
  /** The size of the objective where the search began. Models work in these units. */
  valueUnit: number,
  spread: number,
  /** The latest model of the objective, and the centre that it was fitted round. */
  model: z.nullable(z.object({ value: number, gradient: numbers, curvature: rows })),
  modelCentre: z.nullable(vertexSchema),
  /** The count of trials when the shape last leaned toward the model. */
  leanedAt: count,
  damping: number,
  /** How often the model's steps have been judged. */
  steps: count,
  /** The model's latest errors at this resolution. */
  errors: z.array(z.object({ error: number, rise: number })),
  /** Moves to a neighbouring value tried since the centre last moved by one. */
  nudges: count,
  /** Sweeps along the axes that the first complex is still owed. */
  sweeps: count,
  /** Points spent on gaps since the last success. */
  attempts: count,
  /** The value and the model's error as each finer resolution began. */
  levels: z.array(z.object({ value: number, error: number })),
  /** The value at the last check of progress, and the count of trials then. */
  milestone: z.object({ value: number, trials: count }),
  /** Whether the value has jumped within a short step. */
  hasJumped: z.boolean(),
  /** Steps in a row that were barred. */
  rebuffs: count,
  /** The value when it last sank into the roughness, and whether it had gained nothing since the time before. */
  sunk: z.nullable(z.object({ value: number, wasIdle: z.boolean() })),
});
export type Descent = z.infer<typeof stateSchema>;

export const noteSchema = z.object({
  stage,
  /** For a model's step: the value that it left, the change expected, and its length. */
  forecast: z.nullable(z.object({ from: number, change: number, length: number })),
  repair: z.nullable(repairSchema),
});
export type Note = z.infer<typeof noteSchema>;

/** What a stage asks for: points, another stage, or the end of the search. */
export type Next = Aim<Note>[] | Stage | { ending: Ending };
