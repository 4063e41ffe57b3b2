import { indexOfLeast } from '../../numerics/algebra/vector';
import { clamp, finiteBox, isStepped, neighbourOf } from '../../problem/variables/domain';
import type { Box } from '../../problem/types';
import { propose, type Trial } from '../trial';
import type { ClassicState, Vertex } from './search';

/** A trial at `aim`, with each coordinate that breaks a fixed bound put `del` inside it. */
export function proposeInside(
  state: ClassicState,
  aim: number[],
  depth: 'constraints' | 'objective' = 'objective',
): Trial {
  const { min, max } = state.box;
  let pulled = false;
  for (let i = 0; i < aim.length; i++) {
    if (aim[i] >= min[i] && aim[i] <= max[i]) continue;
    const del = Math.min(state.options.controls.del, (max[i] - min[i]) / 1000);
    aim[i] = aim[i] < min[i] ? min[i] + del : max[i] - del;
    pulled = true;
  }
  const trial = propose(state, aim, depth);
  if (pulled) trial.pullbacks = 1;
  return trial;
}

/**
 * Where a trial stands in the complex. An integer or discrete coordinate keeps its offset from the
 * allowed value, within the strip, so that the complex keeps its volume (DINTG2, DISCR2).
 */
export function pointOf(state: ClassicState, trial: Trial): number[] {
  const { variables } = state.spec;
  if (!variables.some(isStepped)) return trial.x;
  return trial.x.map((value, i) => {
    const offset = trial.aim[i] - value;
    const gap = Math.abs(neighbourOf(variables[i], value, offset < 0 ? -1 : 1) - value);
    const reach = (state.options.controls.strip * gap) / 2;
    return value + clamp(offset, -reach, reach) + 0;
  });
}

/** The vertex that a settled trial makes, or null if it is infeasible or failed. */
export function vertexOf(state: ClassicState, trial: Trial): Vertex | null {
  if (trial.verdict !== 'feasible' || trial.f === null) return null;
  return { point: pointOf(state, trial), f: trial.f };
}

/** Puts the vertex in the worst one's place, which ends a move. */
export function replaceWorst(state: ClassicState, { point, f }: Vertex): string {
  const { search } = state;
  state.H = state.H.slice();
  state.FF = state.FF.slice();
  state.H[search.worst] = point;
  state.FF[search.worst] = f;
  search.movesSinceDraw++;
  return 'converge';
}

export function bestVertex({ H, FF }: ClassicState): Vertex {
  const best = indexOfLeast(FF);
  return { point: H[best], f: FF[best] };
}

/** Starts a new complex that keeps `vertex`: within `box`, or else within the bounds there. */
export function drawAround(state: ClassicState, vertex: Vertex, box: Box | null): string {
  state.search.draft = { anchor: vertex.point, box, evaluated: [vertex], accepted: [], misses: 0 };
  return 'generate';
}

/** Starts a smaller complex round the best vertex, in a box half as large as this one needs. */
export function drawSmaller(state: ClassicState): string {
  const best = bestVertex(state);
  const { min, max } = finiteBox(state.spec.variables, state.box, best.point);
  // One share of the range for all coordinates gives a collapsed one its width back.
  let share = 0;
  for (const row of state.H) {
    for (let i = 0; i < row.length; i++) {
      if (max[i] > min[i])
        share = Math.max(share, Math.abs(row[i] - best.point[i]) / (max[i] - min[i]));
    }
  }
  const reach = best.point.map((_, i) => (share / 2) * (max[i] - min[i]));
  return drawAround(state, best, {
    min: best.point.map((value, i) => Math.max(min[i], value - reach[i])),
    max: best.point.map((value, i) => Math.min(max[i], value + reach[i])),
  });
}
