import { along } from '../../numerics/algebra/vector';
import type { Phase } from './phase';
import { drawSmaller, proposeInside, replaceWorst, vertexOf } from './complex';
import type { ClassicSearch, ClassicState, Vertex } from './search';

/** The reflection, if it beat the worst vertex, though it would be the worst itself. */
function usableReflection({ search, FF }: ClassicState): Vertex | null {
  const { reflection, worst } = search;
  return reflection !== null && reflection.f < FF[worst] ? reflection : null;
}

/** IJK 6: under-reflect after a small gain, or else contract toward the centroid. */
export const contract: Phase<ClassicSearch> = {
  ijk: 6,
  enter(state) {
    const { beta } = state.options.controls;
    const share = usableReflection(state) ? -beta : beta;
    return [proposeInside(state, along(state.centroid, state.H[state.search.worst], share))];
  },
  settle(state, [trial]) {
    const reflection = usableReflection(state);
    const contraction = vertexOf(state, trial);
    const kept =
      reflection && !(contraction && contraction.f < reflection.f) ? reflection : contraction;
    if (kept === null) return drawSmaller(state);
    const next = replaceWorst(state, kept);
    return ++state.search.contractions > 2 * state.H.length ? drawSmaller(state) : next;
  },
};
