import type { Phase } from './phase';
import { agree, coordinateAgrees } from './agreement';
import { bestVertex, drawAround, drawSmaller } from './complex';
import type { ClassicSearch, ClassicState } from './search';

function hasCollapsed(state: ClassicState): boolean {
  const { min, max } = state.box;
  for (let i = 0; i < min.length; i++) {
    if (min[i] === max[i]) continue;
    if (coordinateAgrees(state, i, state.options.controls.phicpx)) return true;
  }
  return false;
}

/** IJK 7: redraw a complex that has flattened into a subspace. */
export const collapse: Phase<ClassicSearch> = {
  ijk: 7,
  enter(state) {
    const { search, centroid } = state;
    if (search.movesSinceDraw < state.H.length || !hasCollapsed(state)) return 'centroid';
    const { phicpx } = state.options.controls;
    const samePlace = search.oldcc?.every((value, i) => agree(value, centroid[i], phicpx));
    search.oldcc = centroid;
    return samePlace ? drawSmaller(state) : drawAround(state, bestVertex(state), null);
  },
};
