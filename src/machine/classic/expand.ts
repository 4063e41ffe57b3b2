import { along } from '../../numerics/algebra/vector';
import type { Phase } from './phase';
import { proposeInside, replaceWorst, vertexOf } from './complex';
import type { ClassicSearch, Vertex } from './search';

/** IJK 5: go further along a reflection that found a new best point. */
export const expand: Phase<ClassicSearch> = {
  ijk: 5,
  enter(state) {
    const { point } = state.search.reflection as Vertex;
    return [proposeInside(state, along(state.centroid, point, state.options.controls.gama))];
  },
  settle(state, [trial]) {
    const reflection = state.search.reflection as Vertex;
    const expansion = vertexOf(state, trial);
    return replaceWorst(state, expansion && expansion.f < reflection.f ? expansion : reflection);
  },
};
