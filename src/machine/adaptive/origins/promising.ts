// The designs that would add most to the front, as a sketch of the archive has it.
import { DominatedVolume } from '../../../numerics/dominated-volume';
import { guessAt } from '../../../numerics/fits/interpolant';
import { exponential } from '../../../numerics/portable';
import { normals, uniform, uniforms } from '../../../numerics/random';
import { squareBetween, type Vector } from '../../../numerics/algebra/vector';
import { snap } from '../../../problem/variables/domain';
import type { Box } from '../../../problem/types';
import type { Machine } from '../../state';
import { entryAt } from '../archive/archive';
import { unwarp, warp } from '../local/frame';
import { intoLinear } from '../local/linear';
import { valueAtShare } from './ranges';
import { CLOSEST, sketchOf, type Sketch } from './sketch';
import { halfway, prominence, type Chart } from './trade-offs';

/** So many designs are drawn, and the best few of them improved by so many random moves. */
const CANDIDATES = 120;
const CLIMBERS = 3;
const CLIMBS = 60;
/** Volume counts up to this corner of the chart, and now and then to a far one, which favours the ends. */
const CORNER = 1.3;
const FAR_CORNER = 4;
const FAR_SHARE = 0.2;
/** The shares of its doubt by which a guess flatters an objective, and keeps clear of a limit. */
const OPTIMISM = 0.1;
const CAUTION = 0.1;

interface Candidate {
  x: number[];
  /** Its objectives on the chart, or null if it is not expected to have any. */
  values: number[] | null;
  /** What it would add; if nothing, less than 0 by how far it is from adding anything. */
  worth: number;
}

/** The design with some variables moved by about `reach` of their ranges. */
function varied(state: Machine, { min, max }: Box, from: Vector, reach: number): number[] {
  const { variables } = state.spec;
  const [draws, chances] = [normals(state, from.length), uniforms(state, from.length + 1)];
  const surely = Math.floor(chances[from.length] * from.length);
  return from.map((value, i) => {
    if (i !== surely && chances[i] > 0.3) return value;
    if (variables[i].type === 'categorical')
      return uniform(state) < 3 * reach
        ? valueAtShare(state, { min, max }, i, uniform(state))
        : value;
    const width = warp(variables[i], max[i]) - warp(variables[i], min[i]);
    return unwarp(variables[i], warp(variables[i], value) + draws[i] * reach * width);
  });
}

function expectedAt(state: Machine, sketch: Sketch, wish: Vector): Candidate {
  const { objectives, margins, failed } = sketch;
  const allowed = snap(state.spec.variables, state.box, wish);
  const x = intoLinear(state, allowed);
  if (x === null) return { x: allowed, values: null, worth: -1e300 };
  const point = sketch.place(x);
  if (margins !== null) {
    const { values, distance } = guessAt(margins, point);
    const breach = values.reduce(
      (sum, margin, j) =>
        sum + Math.max(0, 1e-4 + CAUTION * distance * margins.fits[j].doubt - margin),
      0,
    );
    if (!(breach === 0)) return { x, values: null, worth: -1e3 - (breach || 0) };
  }
  const { values, distance } = guessAt(objectives, point);
  const isSpent =
    distance < CLOSEST / 3 ||
    failed.some((other) => squareBetween(other, point) < distance * distance);
  if (isSpent || !values.every(Number.isFinite)) return { x, values: null, worth: -1e2 };
  const hope = OPTIMISM * Math.min(distance, 1);
  return { x, values: values.map((value, k) => value - hope * objectives.fits[k].doubt), worth: 0 };
}

/** Up to `count` designs, each chosen as if the earlier ones had come out as expected. */
export function promisingDesigns(state: Machine, chart: Chart, count: number): number[][] {
  const { members, ranges } = chart;
  const sketch = sketchOf(state, chart);
  const corner = uniform(state) < FAR_SHARE ? FAR_CORNER : CORNER;
  const volume = new DominatedVolume(
    state,
    ranges.map(() => corner),
    ranges.length > 2 ? 512 : 256,
  );
  const places: Vector[] = [];
  const expect = (values: Vector): void => {
    places.push(values);
    volume.gainOf(values, true);
  };
  chart.places.forEach(expect);
  for (const { x, needs } of state.trials)
    if (needs !== null) expect(guessAt(sketch.objectives, sketch.place(x)).values);

  const weigh = (candidate: Candidate): Candidate => {
    const { values } = candidate;
    if (values === null) return candidate;
    const lead = prominence(places, values);
    return {
      ...candidate,
      worth: lead > 0 ? volume.gainOf(values) + 1e-6 * Math.min(lead, 1) : lead,
    };
  };
  const judge = (wish: Vector): Candidate => weigh(expectedAt(state, sketch, wish));
  const reach = (): number => exponential(-5 * uniform(state));
  const climb = (from: Candidate): Candidate => {
    let best = from;
    for (let turn = 0; turn < CLIMBS; turn++) {
      const next = judge(varied(state, sketch.box, best.x, reach()));
      if (next.worth > best.worth) best = next;
    }
    return best;
  };
  const member = (): number[] => members[Math.floor(uniform(state) * members.length)].x;
  let pool = Array.from({ length: CANDIDATES }, (_, c) =>
    judge(
      c % 4 === 0
        ? halfway(state, member(), member())
        : varied(state, sketch.box, member(), Math.sqrt(reach())),
    ),
  );
  const designs: number[][] = [];
  while (designs.length < count) {
    pool = pool
      .sort((a, b) => b.worth - a.worth || 0)
      .map((each, rank) => (rank < CLIMBERS ? climb(each) : each));
    const { x, values, worth } = pool.reduce((a, b) => (b.worth > a.worth ? b : a));
    if (values === null || !(worth > 0) || entryAt(state.archive, x)) break;
    designs.push(x);
    expect(values);
    pool = pool.map(weigh);
  }
  return designs;
}
