// The stencil: a point a difference step from the centre in each direction that the limits allow.
import { combination, norm, scaled, type Vector } from '../../../../numerics/algebra/vector';
import { normals as normalDraws, uniform } from '../../../../numerics/random';
import { admitterOf, fillSpan, type Admit } from '../../../../numerics/steps/spanning-moves';
import { entriesOf, KNOWN } from '../../archive/archive';
import { readProbe } from '../../local/failures';
import { boundsAround, liesInFrame } from '../../local/frame';
import { coverEqualities, linearLimits, mostProjections } from '../../local/linear';
import { roomOn, type Probe } from '../../local/probe';
import { pointFromCentre } from '../../local/site';
import type { World } from '../search';
import { DIFFERENCE } from './constants';
import { inSteps, isWithinSteps, normalsOf, spanOfProbes, TELLS } from './derivatives';
import type { Sqp } from './state';

const timesSteps = ({ differenceSteps }: Sqp, vector: Vector): number[] =>
  vector.map((entry, axis) => entry * differenceSteps[axis]);

/** `clearance` is how far inside a limit to stay, in steps, for the doubt about its normal. */
function admitter(world: World, search: Sqp, normals: readonly Vector[], clearance: number): Admit {
  const { frame, centre, watched } = search;
  const { lower, upper } = boundsAround(world, frame, centre.x, []);
  const halfSpaces = [
    ...normals.map((gradient, j) => ({
      gradient,
      value: centre.margins[watched[j]],
      room: roomOn(centre.margins, watched[j]),
    })),
    ...linearLimits(world, frame, centre.x).map((limit) => ({ ...limit, room: 0 })),
  ].map(({ gradient, value, room }) => {
    const normal = timesSteps(search, gradient);
    return { normal, least: Math.min(room / 4, clearance * norm(normal)) - value };
  });
  return admitterOf({ halfSpaces, lower: inSteps(search, lower), upper: inSteps(search, upper) });
}

/** The moves, in steps, that the stencil lacks, if the `coming` points come back with their values. */
function lacking(world: World, search: Sqp, coming: Vector[]): number[][] {
  const { probes, centre, watched, derivatives } = search;
  // A second sweep must not ask for the very points that failed or were skipped.
  const isRetry =
    search.asked >= search.scales.length ||
    probes.some((probe) => !TELLS.value(probe) && !TELLS.margins(probe));
  const size = (): number =>
    isRetry ? (uniform(world.dice) < 0.5 ? -1 : 1) * (1 + uniform(world.dice) / 4) : 1;
  const linear = linearLimits(world, search.frame, centre.x);
  const fill = (what: keyof typeof TELLS, admitters: Admit[]): number[][] => {
    const span = spanOfProbes(search, what, coming);
    coverEqualities(span, linear, (gradient) => timesSteps(search, gradient));
    return fillSpan(span, admitters, DIFFERENCE.outOfLine, size, mostProjections(world));
  };
  const bounded = admitter(world, search, [], 0);
  const needsFeasibility = !world.spec.combined || !probes.every(TELLS.value);
  const isLimited = centre.verdict === 'feasible' && watched.length > 0 && needsFeasibility;
  const careful =
    isLimited && derivatives ? [admitter(world, search, derivatives.normals, 0.2)] : [];
  const forMargins = watched.length > 0 ? fill('margins', [...careful, bounded]) : [];
  if (forMargins.length > 0 || centre.f === null) return forMargins;
  return fill('value', [isLimited ? admitter(world, search, normalsOf(search), 0.02) : bounded]);
}

/** What the archive has a few steps from the centre, as when an earlier run measured there. */
export function recallStencil(world: World, search: Sqp): Probe[] {
  const isNear = (x: Vector): boolean =>
    liesInFrame(search.frame, x, search.centre.x) && isWithinSteps(search, x, DIFFERENCE.recalled);
  return entriesOf(world.archive)
    .filter(({ source, x }) => source === KNOWN && isNear(x))
    .slice(-3 * search.scales.length)
    .map((entry) => readProbe(world, entry, world.brief));
}

/** Any directions will do, so spare workers race the slow ones with mixtures of their moves. */
function spareMoves(world: World, search: Sqp, awaited: readonly Vector[]): number[][] {
  const normals = search.centre.f === null ? [] : (search.derivatives?.normals ?? []);
  const admit = admitter(world, search, normals, 0.2);
  return Array.from({ length: world.room }, () => {
    const mix = combination(awaited, normalDraws(world.dice, awaited.length));
    const move = scaled(mix, 1 / norm(mix));
    return admit(move) ?? move;
  });
}

/** The next points of the stencil; none while it waits, and null once it is whole. */
export function stencilPoints(world: World, search: Sqp): number[][] | null {
  const coming = world.pending.filter((x) => isWithinSteps(search, x, 10));
  const isHopeless = search.asked > 3 * search.scales.length + 4 * world.batch;
  if (isHopeless) return coming.length > 0 ? [] : null;
  let moves = lacking(world, search, []);
  if (moves.length === 0) return null;
  if (coming.length > 0) {
    const others = lacking(world, search, coming);
    moves = others.length > 0 ? others : spareMoves(world, search, moves);
  }
  // The very first answer shows whether the values are too rough for these steps.
  const isScouting = search.derivatives === null && search.probes.length === 0 && !search.jump;
  if (isScouting) moves = moves.slice(0, world.room);
  search.asked += moves.length;
  return moves.map((move) => pointFromCentre(world, search, timesSteps(search, move)));
}

/** The stencil that a step to `x` will need, if it is taken. */
export function stencilAhead(world: World, search: Sqp, x: number[]): number[][] {
  const centre = { ...search.centre, x };
  const there = { ...search, centre, probes: [], asked: 0, derivatives: null };
  return lacking(world, there, []).map((move) =>
    pointFromCentre(world, there, timesSteps(search, move)),
  );
}
