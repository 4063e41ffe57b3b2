import { toBall } from '../../numerics/shape';
import { dot, indexOfGreatest, meanOf, sameVector, type Vector } from '../../numerics/vector';
import { valueOf, type Trial } from '../trial';
import { probeOf } from './margins';
import { offsetOf } from './offsets';
import type { AdaptiveState, Probe, Vertex } from './search';

/** The number of coefficients of a quadratic along the pass's axes. */
export function coefficientCount({ search }: AdaptiveState): number {
  return ((search.axes.length + 1) * (search.axes.length + 2)) / 2;
}

/** Vertices to keep: enough to fix a quadratic where that is cheap, else about two for each axis. */
export function complexSize(state: AdaptiveState): number {
  const n = state.search.axes.length;
  const coefficients = coefficientCount(state);
  const affordable = n > 40 ? 1.5 * n + 28 : Math.max(22, 2.1 * n);
  const forBatch = Math.min(2 * (state.options.batch - 1), 2 * coefficients, 64);
  return Math.ceil(Math.min(1.3 * coefficients, affordable)) + forBatch;
}

/** Up to this many axes, dropped vertices are kept until they and the complex fix a quadratic. */
export const MOST_AXES_FOR_WHOLE_FITS = 16;

function retiredSize(state: AdaptiveState): number {
  if (state.search.axes.length > MOST_AXES_FOR_WHOLE_FITS) return 0;
  return Math.ceil(1.1 * coefficientCount(state)) - complexSize(state);
}

/** Points as seen from the centre, which is left out. */
export interface View {
  /** Which of the points remain, and which were dropped as too far. */
  indices: number[];
  dropped: number[];
  offsets: number[][];
  /** The offsets in the coordinates where a step's reach is the unit ball. */
  balls: number[][];
}

/** The `most` points nearest to the centre, in their order. The newest is always among them. */
export function viewOf(state: AdaptiveState, points: readonly Vector[], most: number): View {
  const { shape, radius } = state.search;
  const view: View = { indices: [], dropped: [], offsets: [], balls: [] };
  const distances: number[] = [];
  for (let index = 0; index < points.length; index++) {
    const offset = offsetOf(state, points[index]);
    const ball = toBall(shape, offset, 1 / radius);
    const square = dot(ball, ball);
    if (!(square > 0 && square < 1e60)) continue;
    view.indices.push(index);
    view.offsets.push(offset);
    view.balls.push(ball);
    // Points huddled round the centre say as little about this radius as far ones do.
    distances.push(index === points.length - 1 ? 0 : square + 0.01 / square);
  }
  while (distances.length > most) {
    const farthest = indexOfGreatest(distances);
    view.dropped.push(view.indices[farthest]);
    distances.splice(farthest, 1);
    view.indices.splice(farthest, 1);
    view.offsets.splice(farthest, 1);
    view.balls.splice(farthest, 1);
  }
  return view;
}

export function setComplex(state: AdaptiveState, H: number[][], FF: number[]): void {
  state.H = H;
  state.FF = FF;
  state.centroid = meanOf(H);
}

export function retire({ search }: AdaptiveState, vertices: Vertex[], most: number): void {
  if (most > 0 && vertices.length > 0)
    search.retired = search.retired.concat(vertices).slice(-most);
}

/** Drops the vertices that matter least, and returns the view of the rest. The centre comes first. */
export function trimComplex(state: AdaptiveState): View {
  const view = viewOf(state, state.H, complexSize(state) - 1);
  const H = [state.search.centre.x];
  const FF = [state.search.centre.f as number];
  for (const index of view.indices) {
    H.push(state.H[index]);
    FF.push(state.FF[index]);
  }
  retire(
    state,
    view.dropped.map((index) => ({ x: state.H[index], f: state.FF[index] })),
    retiredSize(state),
  );
  setComplex(state, H, FF);
  return view;
}

/** Makes the best of the trials the centre, if it beats it. */
export function moveCentre(state: AdaptiveState, trials: readonly Trial[]): void {
  const { search } = state;
  for (const trial of trials) {
    const f = valueOf(trial);
    if (f !== null && f < (search.centre.f ?? Infinity))
      search.centre = probeOf(state, trial) as Probe;
  }
}

/** Adds the trials that have a value to the complex. */
export function admit(state: AdaptiveState, trials: readonly Trial[]): void {
  const H = state.H.slice();
  const FF = state.FF.slice();
  for (const trial of trials) {
    const f = valueOf(trial);
    if (trial.verdict === 'failed') state.search.setbacks++;
    if (f === null || H.some((vertex) => sameVector(vertex, trial.x))) continue;
    H.push(trial.x);
    FF.push(f);
  }
  state.H = H;
  state.FF = FF;
  moveCentre(state, trials);
}
