import { startingPoint } from '../../problem/variables/domain';
import type { Box } from '../../problem/types';
import type { Next, Phase } from './phase';
import type { Machine } from '../state';
import { propose, type Trial } from '../trial';
import { drawAround, vertexOf } from './complex';
import type { ClassicSearch, ClassicState } from './search';

/** The guide's ier 1 or 2 with its variable, if the start breaks a bound. */
function boundBreach(state: Machine, box: Box): { ier: number; index: number } | null {
  const start = startingPoint(state.spec.variables, state.box);
  const above = start.findIndex((value, i) => value > box.max[i]);
  if (above >= 0) return { ier: 1, index: above };
  const below = start.findIndex((value, i) => value < box.min[i]);
  return below >= 0 ? { ier: 2, index: below } : null;
}

/** Names the bound that the start breaks. */
export function startBreach(state: Machine): string {
  const box = (state.search as ClassicSearch).draft?.box ?? state.box;
  const { ier, index } = boundBreach(state, box) ?? { ier: 1, index: 0 };
  const side = ier === 1 ? `above its max ${box.max[index]}` : `below its min ${box.min[index]}`;
  return `"${state.spec.variables[index].name}" is ${side}`;
}

function refuse(state: ClassicState, ier: number): Next {
  state.ier = ier;
  return { stop: 'infeasible' };
}

function hasOnePoint({ box }: ClassicState): boolean {
  return box.min.every((min, i) => min === box.max[i]);
}

function settle(state: ClassicState, [trial]: Trial[]): Next {
  const vertex = vertexOf(state, trial);
  if (vertex !== null) {
    if (!hasOnePoint(state)) return drawAround(state, vertex, null);
    state.H = [vertex.point];
    state.FF = [vertex.f];
    state.ier = 8;
    return 'converge';
  }
  if (trial.verdict === 'failed' && hasOnePoint(state)) return { stop: 'failed' };
  const box = trial.verdict === 'outside' ? trial.box : null;
  state.search.draft = { anchor: trial.x, box, evaluated: [], accepted: [], misses: 0 };
  // A start that the user did not choose, or that failed, is no fault of theirs: draw others.
  if (hasOnePoint(state) || state.spec.variables.some(({ start }) => start !== undefined)) {
    if (box !== null) return refuse(state, boundBreach(state, box)?.ier ?? 1);
    if (trial.verdict === 'infeasible') {
      const tooHigh = trial.measures.some(({ value, max }) => max !== null && value > max);
      return refuse(state, tooHigh ? 3 : 4);
    }
  }
  state.search.draft = { ...state.search.draft, box: state.box };
  return 'generate';
}

/** IJK 1: check the start, and evaluate it. */
export const start: Phase<ClassicSearch> = {
  ijk: 1,
  enter(state) {
    if (state.counters.failures > 0 && hasOnePoint(state)) return { stop: 'failed' };
    const ier = state.ier ?? boundBreach(state, state.box)?.ier;
    if (ier !== undefined) return refuse(state, ier);
    const trial = propose(state, startingPoint(state.spec.variables, state.box), 'objective');
    // The start is judged where it stands, not moved inside its bounds.
    trial.pullbacks = Number.MAX_SAFE_INTEGER;
    return [trial];
  },
  settle,
};

/** Goes on from the best point of a run that another revision began. */
export const handover: Phase<ClassicSearch> = {
  ijk: 1,
  enter(state) {
    const { best } = state;
    if (state.ier === 8) return 'converge';
    return best ? drawAround(state, { point: best.x, f: best.f }, null) : 'start';
  },
};
