// The stencil: a point a short arm from the centre in each direction, and the slopes that they give.
import { shortestInto } from '../../../../numerics/steps/projection';
import { normals as normalDraws, uniform } from '../../../../numerics/random';
import { roundShape } from '../../../../numerics/algebra/shape';
import { Span } from '../../../../numerics/algebra/span';
import { halfForm } from '../../../../numerics/algebra/triangle';
import {
  addScaled,
  dot,
  norm,
  scaled,
  zeros,
  type Vector,
} from '../../../../numerics/algebra/vector';
import { entriesOf, KNOWN } from '../../archive/archive';
import { boundsAround, liesInFrame } from '../../local/frame';
import { linearLimits } from '../../local/linear';
import { probeOf, roomOn, UNLIMITED, type Probe } from '../../local/probe';
import { offsetFromCentre, pointFromCentre } from '../../local/site';
import type { World } from '../search';
import type { Sqp, Derivatives } from './state';

/** A point adds a direction if it goes this many arms that way. */
const OUT_OF_LINE = 0.1;

/** A known point within this many arms serves the stencil. */
const RECALLED = 100;

function inSteps({ differenceSteps }: Sqp, offset: Vector): number[] {
  const move = offset.slice();
  for (let axis = 0; axis < move.length; axis++) move[axis] /= differenceSteps[axis];
  return move;
}

const timesSteps = ({ differenceSteps }: Sqp, vector: Vector): number[] =>
  vector.map((entry, axis) => entry * differenceSteps[axis]);

const hasMargins = ({ margins, verdict }: Probe): boolean =>
  margins.length > 0 && verdict !== 'outside';

const hasValue = ({ f }: Probe): boolean => f !== null;

function spanOfPoints(search: Sqp, points: readonly Vector[]): Span {
  const span = new Span(search.differenceSteps.length);
  for (const x of points) span.add(inSteps(search, offsetFromCentre(search, x)), OUT_OF_LINE);
  return span;
}

/**
 * The gradients that explain how several functions change over the points. `change(probe, k)` is
 * that of function k, without its curvature. A direction that no point covers has no slope.
 */
function gradientsOver(
  search: Sqp,
  probes: readonly Probe[],
  count: number,
  change: (probe: Probe, offset: Vector, k: number) => number,
): number[][] {
  const span = new Span(search.differenceSteps.length);
  const gradients = Array.from({ length: count }, () => zeros(search.differenceSteps.length));
  for (const probe of probes) {
    const offset = offsetFromCentre(search, probe.x);
    const move = inSteps(search, offset);
    if (!span.add(move, OUT_OF_LINE)) continue;
    const reach = dot(span.newest, move);
    for (let k = 0; k < count; k++)
      addScaled(
        gradients[k],
        span.newest,
        (change(probe, offset, k) - dot(gradients[k], move)) / reach,
      );
  }
  return gradients.map((slope) => scaled(inSteps(search, slope), 1));
}

export function knowsNormals(search: Sqp): boolean {
  return spanOfPoints(
    search,
    search.probes.filter(hasMargins).map(({ x }) => x),
  ).isFull;
}

export function normalsOf(search: Sqp): number[][] {
  const { centre, watched, limitCurvatures } = search;
  if (watched.length === 0) return [];
  const over = (probes: readonly Probe[]): number[][] =>
    gradientsOver(search, probes, watched.length, ({ margins }, offset, j) => {
      const [margin, bend] = [margins[watched[j]], limitCurvatures[j]];
      if (margin >= UNLIMITED) return 0;
      return margin - centre.margins[watched[j]] - (bend ? halfForm(bend, offset) : 0);
    });
  const probes = search.probes.filter(hasMargins);
  // Where one constraint ruled a point out, the others may not have been read.
  const whole = probes.filter(({ margins }) => watched.every((side) => margins[side] < UNLIMITED));
  const normals = over(probes);
  if (whole.length === probes.length) return normals;
  return over(whole).map((normal, j) =>
    probes.every(({ margins }) => margins[watched[j]] < UNLIMITED) ? normals[j] : normal,
  );
}

export function derivativesOf(search: Sqp): Derivatives {
  const { centre, hessian } = search;
  const { f, residuals } = centre;
  const valued = search.probes.filter(hasValue);
  const derivatives = { normals: normalsOf(search), gradient: null, jacobian: null };
  if (f === null) return derivatives;
  // A known point may have only their sum, and a list may change its length.
  if (residuals === null || valued.some((probe) => probe.residuals?.length !== residuals.length)) {
    const [gradient] = gradientsOver(
      search,
      valued,
      1,
      (probe, offset) => (probe.f as number) - f - (hessian ? halfForm(hessian, offset) : 0),
    );
    return { ...derivatives, gradient };
  }
  const jacobian = gradientsOver(
    search,
    valued,
    residuals.length,
    (probe, _, k) => (probe.residuals as number[])[k] - residuals[k],
  );
  const gradient = zeros(search.differenceSteps.length);
  jacobian.forEach((row, k) => addScaled(gradient, row, 2 * residuals[k]));
  return { ...derivatives, gradient: scaled(gradient, 1), jacobian };
}

/** Moves, in arms, that lie as near to a wish as the bounds and the given tangents allow. */
type Admit = (wish: Vector) => number[] | null;

/** `clearance` is how far inside a limit to stay, in arms, for the doubt about its normal. */
function admitter(world: World, search: Sqp, normals: readonly Vector[], clearance: number): Admit {
  const { frame, centre, watched } = search;
  const bounds = boundsAround(world, frame, centre.x, []);
  const [lower, upper] = [inSteps(search, bounds.lower), inSteps(search, bounds.upper)];
  const limits = [
    ...normals.map((gradient, j) => ({
      gradient,
      value: centre.margins[watched[j]],
      room: roomOn(centre.margins, watched[j]),
    })),
    ...linearLimits(world, frame, centre.x).map((limit) => ({ ...limit, room: 0 })),
  ].flatMap(({ gradient, value, room }) => {
    const normal = timesSteps(search, gradient);
    const least = Math.min(room / 4, clearance * norm(normal)) - value;
    return least > -3 * norm(normal) ? [{ normal, least }] : [];
  });
  return (wish) => {
    const isFree =
      wish.every((entry, axis) => entry >= lower[axis] && entry <= upper[axis]) &&
      limits.every(({ normal, least }) => dot(normal, wish) >= least);
    if (isFree) return wish.slice();
    const correction = shortestInto(roundShape(wish.length), {
      halfSpaces: limits.map(({ normal, least }) => ({ normal, least: least - dot(normal, wish) })),
      lower: addScaled(lower.slice(), wish, -1),
      upper: addScaled(upper.slice(), wish, -1),
    });
    return correction && norm(correction) < 5 ? addScaled(correction, wish, 1) : null;
  };
}

/** Moves that fill the gaps in `span`, each by the first of `admitters` that leaves room for one. */
function fill(world: World, search: Sqp, span: Span, admitters: readonly Admit[]): number[][] {
  const moves: number[][] = [];
  while (!span.isFull) {
    const { direction } = span.gap();
    // A second sweep must not ask for the very points that failed.
    const size =
      search.asked === 0 ? 1 : (uniform(world.dice) < 0.5 ? -1 : 1) * (1 + uniform(world.dice) / 4);
    let best = { move: direction, reach: 0 };
    for (const admit of admitters) {
      for (const sign of [size, -size]) {
        const move = best.reach > 0.9 ? null : admit(scaled(direction, sign));
        const reach = move ? Math.abs(dot(move, direction)) : 0;
        if (move && reach > best.reach) best = { move, reach };
      }
      if (best.reach >= 2 * OUT_OF_LINE) break;
    }
    if (best.reach >= 2 * OUT_OF_LINE && span.add(best.move, OUT_OF_LINE)) moves.push(best.move);
    else span.add(direction, 0);
  }
  return moves;
}

/** The moves that the stencil lacks, if the `coming` points all come back with their values. */
function lacking(world: World, search: Sqp, coming: readonly Vector[]): number[][] {
  const { probes, centre, watched, derivatives } = search;
  const covering = (tells: (probe: Probe) => boolean): Span =>
    spanOfPoints(search, [...probes.filter(tells).map(({ x }) => x), ...coming]);
  const bounded = admitter(world, search, [], 0);
  const givesValue = centre.f !== null && centre.verdict === 'feasible';
  const mustBeFeasible = givesValue && (!world.spec.combined || probes.some(({ f }) => f === null));
  if (watched.length > 0) {
    const careful =
      mustBeFeasible && derivatives ? [admitter(world, search, derivatives.normals, 0.2)] : [];
    const moves = fill(world, search, covering(hasMargins), [...careful, bounded]);
    if (moves.length > 0) return moves;
  }
  const span = covering(hasValue);
  if (centre.f === null || span.isFull) return [];
  const isLimited = mustBeFeasible && watched.length > 0;
  return fill(world, search, span, [
    isLimited ? admitter(world, search, normalsOf(search), 0.02) : bounded,
  ]);
}

/** What the archive has a few arms from the centre, as when an earlier run measured there. */
export function recallStencil(world: World, search: Sqp): Probe[] {
  const isNear = ({ x }: { x: Vector }): boolean =>
    liesInFrame(search.frame, x, search.centre.x) &&
    norm(inSteps(search, offsetFromCentre(search, x))) < RECALLED;
  return entriesOf(world.archive)
    .filter((entry) => entry.source === KNOWN && isNear(entry))
    .slice(-3 * search.differenceSteps.length)
    .map((entry) => probeOf(world, entry, world.brief.goal));
}

/** The next points of the stencil; none while it waits, and null once it is whole. */
export function stencilPoints(world: World, search: Sqp): number[][] | null {
  const size = search.differenceSteps.length;
  const coming = world.pending.filter(
    (x) => norm(inSteps(search, offsetFromCentre(search, x))) < 10,
  );
  if (search.asked > 3 * size + 4 * world.batch) return coming.length > 0 ? [] : null;
  let moves = lacking(world, search, []);
  if (moves.length === 0) return null;
  if (coming.length > 0) {
    // Any directions will do, so spare workers race the slow ones.
    const others = lacking(world, search, coming);
    const admit = admitter(
      world,
      search,
      search.centre.f === null ? [] : (search.derivatives?.normals ?? []),
      0.2,
    );
    const lacks = moves;
    const spare = (): number[] => {
      const mix = zeros(size);
      normalDraws(world.dice, lacks.length).forEach((weight, k) =>
        addScaled(mix, lacks[k], weight),
      );
      const move = scaled(mix, 1 / norm(mix));
      return admit(move) ?? move;
    };
    const count = world.room;
    moves = others.length > 0 ? others : Array.from({ length: count }, spare);
  }
  search.asked += moves.length;
  return moves.map((move) => pointFromCentre(world, search, timesSteps(search, move)));
}
