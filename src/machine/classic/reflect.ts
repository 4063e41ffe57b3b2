import { along } from '../../numerics/algebra/vector';
import { snap } from '../../problem/variables/domain';
import type { Next, Phase } from './phase';
import type { Trial } from '../trial';
import { proposeInside, replaceWorst, vertexOf } from './complex';
import type { ClassicSearch, ClassicState } from './search';

const MOST_HALVINGS = 12;

function settle(state: ClassicState, [trial]: Trial[]): Next {
  const { search, FF } = state;
  const vertex = vertexOf(state, trial);
  search.reflection = vertex;
  if (vertex === null) {
    if (++search.halvings > MOST_HALVINGS) return 'contract';
    return [proposeInside(state, along(state.centroid, trial.aim, 0.5))];
  }
  let beaten = 0;
  for (const f of FF) if (vertex.f < f) beaten++;
  if (beaten <= 1) return 'contract';

  const brokeNothing = search.halvings === 0 && trial.pullbacks === 0;
  if (beaten === FF.length && brokeNothing && search.contractions === 0) return 'expand';
  search.contractions = 0;
  return replaceWorst(state, vertex);
}

/** Whether the bounds put the trial back on the centroid, where keeping it would end all search. */
function isPinned({ spec, box, centroid, options }: ClassicState, trial: Trial): boolean {
  if (trial.pullbacks === 0) return false;
  const place = snap(spec.variables, box, centroid);
  return trial.x.every((value, i) => Math.abs(value - place[i]) <= 2 * options.controls.del);
}

/** IJK 4: reflect the worst vertex through the centroid, halving back while it is infeasible. */
export const reflect: Phase<ClassicSearch> = {
  ijk: 4,
  enter(state) {
    state.search.halvings = 0;
    const worst = state.H[state.search.worst];
    const trial = proposeInside(state, along(state.centroid, worst, -state.options.controls.alpha));
    if (!isPinned(state, trial)) return [trial];
    state.search.reflection = null;
    return 'contract';
  },
  settle,
};
