import { uniforms } from '../../numerics/random';
import { along, meanOf } from '../../numerics/algebra/vector';
import { finiteBox } from '../../problem/variables/domain';
import type { Box } from '../../problem/types';
import type { Next, Phase } from './phase';
import { promote, propose, type Trial } from '../trial';
import { pointOf, proposeInside, vertexOf } from './complex';
import type { ClassicSearch, ClassicState, Draft } from './search';

/** Halvings toward the accepted points before a vertex is drawn afresh, nearer to the anchor. */
const HALVINGS = 6;
/** Misses after which the accepted points' centroid is taken to be infeasible itself. */
const CENTROID_MISSES = 8 * HALVINGS;
/** After this many fresh draws the box has shrunk to nothing, and the cycle starts over. */
const REDRAWS = 16;

function randomPoint(state: ClassicState, draft: Draft, box: Box): number[] {
  const { min, max } = finiteBox(state.spec.variables, box, draft.anchor);
  const { anchor } = draft;
  const hasFeasible = draft.evaluated.length + draft.accepted.length > 0;
  let share = 1;
  for (let i = Math.floor(draft.misses / HALVINGS) % REDRAWS; hasFeasible && i > 0; i--) share /= 8;
  return uniforms(state, min.length).map((u, i) => {
    const reach = share * (max[i] - min[i]);
    const low = Math.max(min[i], anchor[i] - reach);
    return low + u * (Math.min(max[i], anchor[i] + reach) - low) + 0;
  });
}

function complete(state: ClassicState, draft: Draft): Next {
  const { search } = state;
  state.H = draft.evaluated.map(({ point }) => point);
  state.FF = draft.evaluated.map(({ f }) => f);
  const sizes = state.FF.map(Math.abs).filter((size) => size > 0);
  search.valueScale ??= sizes.length > 0 ? Math.min(...sizes) : null;
  search.draft = null;
  search.drawn = true;
  search.contractions = 0;
  search.movesSinceDraw = 0;
  return 'converge';
}

function proceed(state: ClassicState, draft: Draft): Next {
  state.search.draft = draft;
  const { k } = state.options.controls;
  if (draft.box === null) return [propose(state, draft.anchor, 'bounds')];
  if (draft.evaluated.length === k) return complete(state, draft);
  if (draft.evaluated.length + draft.accepted.length < k) {
    return [proposeInside(state, randomPoint(state, draft, draft.box), 'constraints')];
  }
  return draft.accepted.map((trial) => promote(state, trial));
}

function retreat(state: ClassicState, draft: Draft, trial: Trial): Next {
  const missed = { ...draft, misses: draft.misses + 1 };
  const feasible = [
    ...draft.evaluated.map(({ point }) => point),
    ...draft.accepted.map((accepted) => pointOf(state, accepted)),
  ];
  if (feasible.length === 0 || missed.misses % HALVINGS === 0) return proceed(state, missed);
  state.search.draft = missed;
  const goal = missed.misses < CENTROID_MISSES ? meanOf(feasible) : draft.anchor;
  return [proposeInside(state, along(goal, trial.aim, 0.5), 'constraints')];
}

function settle(state: ClassicState, trials: Trial[]): Next {
  const draft = state.search.draft as Draft;
  const [trial] = trials;
  if (trial.depth === 'bounds') {
    const box = trial.verdict === 'feasible' ? trial.box : null;
    return proceed(state, { ...draft, box: box ?? state.box });
  }
  if (trial.depth === 'objective') {
    const vertices = trials.flatMap((each) => vertexOf(state, each) ?? []);
    const evaluated = [...draft.evaluated, ...vertices];
    // Where the objective fails, the next draws come nearer to a point where it works.
    const misses = vertices.length === 0 && evaluated.length > 0 ? draft.misses + HALVINGS : 0;
    const anchor = evaluated[0]?.point ?? draft.anchor;
    return proceed(state, { ...draft, anchor, evaluated, accepted: [], misses });
  }
  if (trial.verdict !== 'feasible') return retreat(state, draft, trial);
  const isFirst = draft.evaluated.length + draft.accepted.length === 0;
  return proceed(state, {
    ...draft,
    anchor: isFirst ? trial.x : draft.anchor,
    accepted: [...draft.accepted, trial],
    misses: trial.measures.length > 0 || state.spec.movingBounds ? 0 : draft.misses,
  });
}

/** IJK 2: draw feasible vertices one by one, then evaluate them as one batch. */
export const generate: Phase<ClassicSearch> = {
  ijk: 2,
  enter: (state) => proceed(state, state.search.draft as Draft),
  settle,
};
