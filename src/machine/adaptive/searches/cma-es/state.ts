import * as z from 'zod/mini';
import { count, number, numbers, rows } from '../../../schemas';
import { vertexSchema } from '../../local/probe';
import { repairSchema } from '../../local/repair';
import { siteSchema } from '../../local/site';
import { ENDINGS } from '../search';

/** A vertex that has come back: where it was drawn, and its value if it has one. */
const drawnSchema = z.object({
  x: numbers,
  drawn: numbers,
  f: z.nullable(number),
  role: z.enum(['origin', 'random', 'reflection', 'guess']),
});
export type Drawn = z.infer<typeof drawnSchema>;

export const stateSchema = z.extend(siteSchema, {
  ending: z.nullable(z.enum(ENDINGS)),
  /** The running averages that steer the complex. */
  mean: numbers,
  shapePath: numbers,
  sizePath: numbers,
  /** Directions of the worst vertices, to reflect in the next complex. */
  reflections: rows,
  /** How many vertices of the next complex are asked for, and those that are back. */
  asked: count,
  returned: z.array(drawnSchema),
  /** The last whole complex, and the latest vertices, for the smoothed model. */
  vertices: z.array(vertexSchema),
  retired: z.array(vertexSchema),
  curvature: z.nullable(rows),
  generation: count,
  /** The best value of each recent complex, and for how many that has not fallen. */
  history: numbers,
  stalls: count,
  spread: number,
});
export type Redraw = z.infer<typeof stateSchema>;

export const noteSchema = z.object({
  role: drawnSchema.shape.role,
  repair: z.nullable(repairSchema),
});
export type Note = z.infer<typeof noteSchema>;
