import { indexOfGreatest, meanOf } from '../../numerics/algebra/vector';
import type { Next, Phase } from './phase';
import { propose, type Trial } from '../trial';
import { drawSmaller } from './complex';
import type { ClassicSearch, ClassicState } from './search';

function checkConstraints(state: ClassicState): Next {
  if (state.spec.constraints.length === 0) return 'reflect';
  return [propose(state, state.centroid, 'constraints')];
}

/** The guide's IFLG = 1: the one request whose integer and discrete values are not rounded. */
function checkBounds(state: ClassicState): Trial[] {
  return [{ ...propose(state, state.centroid, 'bounds'), x: state.centroid, centroid: true }];
}

/** IJK 3: find the centroid without the worst vertex. If it is infeasible, draw a smaller complex. */
export const centroid: Phase<ClassicSearch> = {
  ijk: 3,
  enter(state) {
    state.search.worst = indexOfGreatest(state.FF);
    state.centroid = meanOf(state.H, state.search.worst);
    return state.spec.movingBounds ? checkBounds(state) : checkConstraints(state);
  },
  settle(state, [trial]) {
    if (trial.verdict !== 'feasible') return drawSmaller(state);
    return trial.centroid ? checkConstraints(state) : 'reflect';
  },
};
