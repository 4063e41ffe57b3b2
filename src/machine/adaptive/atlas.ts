// Passes at neighbouring integer and discrete values each see one slice of the space. Their coarse
// points together fix a model across the slices, which can move several such variables at once.
import { sameVector } from '../../numerics/vector';
import { isStepped } from '../../problem/domain';
import { valueOf, type Trial } from '../trial';
import { MOST_AXES_FOR_WHOLE_FITS } from './complex';
import { freeVariables } from './passes';
import type { AdaptiveState, Vertex } from './search';

export function keepsAtlas(state: AdaptiveState): boolean {
  const { variables } = state.spec;
  if (!variables.some(isStepped)) return false;
  const free = freeVariables(state);
  const stepped = free.filter((i) => isStepped(variables[i]));
  return stepped.length > 1 && free.length <= MOST_AXES_FOR_WHOLE_FITS;
}

const isCoarse = ({ search }: AdaptiveState): boolean => search.resolution >= search.firstRadius;

/** Keeps the latest coarse points: twice as many as a quadratic has coefficients. */
export function addToAtlas(state: AdaptiveState, trials: readonly Trial[]): void {
  if (!isCoarse(state) || !keepsAtlas(state)) return;
  const { search } = state;
  const n = freeVariables(state).length;
  const found = trials.flatMap((trial) => {
    const f = valueOf(trial);
    return f === null ? [] : [{ x: trial.x, f }];
  });
  search.atlas = [...search.atlas, ...found].slice(-(n + 1) * (n + 2));
}

/** The points that a leap adds to its fits while it is coarse, or null in any other pass. */
export function atlasPoints(state: AdaptiveState): Vertex[] | null {
  if (state.search.kind !== 'leap' || !isCoarse(state)) return null;
  return state.search.atlas.filter(({ x }) => !state.H.some((vertex) => sameVector(vertex, x)));
}
