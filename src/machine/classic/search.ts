import type { Box } from '../../problem/types';
import type { Machine } from '../state';
import type { Trial } from '../trial';

export interface Vertex {
  point: number[];
  f: number;
}

/** A complex being drawn. `H` keeps the old one until this one is whole. */
export interface Draft {
  /** The point it is drawn round. */
  anchor: number[];
  /** XDN and XUP for a smaller complex; null until the bounds at the anchor are known. */
  box: Box | null;
  evaluated: Vertex[];
  /** Feasible points that wait for the objective. */
  accepted: Trial[];
  /** Infeasible tries at the vertex being placed. */
  misses: number;
}

export interface ClassicSearch {
  draft: Draft | null;
  /** Whether this pass has drawn a whole complex. */
  drawn: boolean;
  /** The row of `H` being replaced: the guide's NG. */
  worst: number;
  reflection: Vertex | null;
  halvings: number;
  contractions: number;
  movesSinceDraw: number;
  /** The centroid at the last collapse. */
  oldcc: number[] | null;
  /** Objective calls at the last convergence test, and the best value then. */
  testedAt: number;
  testedValue: number | null;
  agreements: number;
  /** The size of the values in the first complex: what "near zero" is measured against. */
  valueScale: number | null;
}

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
