import * as z from 'zod/mini';
import { box, count, number, numbers } from '../schemas';
import type { Machine } from '../state';
import { trialSchema } from '../trial';

const vertexSchema = z.object({ point: numbers, f: number });
export type Vertex = z.infer<typeof vertexSchema>;

/** A complex being drawn. `H` keeps the old one until this one is whole. */
const draftSchema = z.object({
  /** The point it is drawn round. */
  anchor: numbers,
  /** XDN and XUP for a smaller complex; null until the bounds at the anchor are known. */
  box: z.nullable(box),
  evaluated: z.array(vertexSchema),
  /** Feasible points that wait for the objective. */
  accepted: z.array(trialSchema),
  /** Infeasible tries at the vertex being placed. */
  misses: count,
});
export type Draft = z.infer<typeof draftSchema>;

export const searchSchema = z.object({
  draft: z.nullable(draftSchema),
  /** Whether this pass has drawn a whole complex. */
  drawn: z.boolean(),
  /** The row of `H` being replaced: the guide's NG. */
  worst: count,
  reflection: z.nullable(vertexSchema),
  halvings: count,
  contractions: count,
  movesSinceDraw: count,
  /** The centroid at the last collapse. */
  oldcc: z.nullable(numbers),
  /** Objective calls at the last convergence test, and the best value then. */
  testedAt: count,
  testedValue: z.nullable(number),
  agreements: count,
  /** The size of the values in the first complex: what "near zero" is measured against. */
  valueScale: z.nullable(number),
});
export type ClassicSearch = z.infer<typeof searchSchema>;

export type ClassicState = Machine<ClassicSearch>;

export function freshSearch(): ClassicSearch {
  return {
    draft: null,
    drawn: false,
    worst: 0,
    reflection: null,
    halvings: 0,
    contractions: 0,
    movesSinceDraw: 0,
    oldcc: null,
    testedAt: 0,
    testedValue: null,
    agreements: 0,
    valueScale: null,
  };
}
