// The origin, and a first complex round it.
import { scaled } from '../../../../numerics/algebra/vector';
import { valueOf } from '../../../trial';
import { entryAt, KNOWN } from '../../archive/archive';
import { admissible, comingSpanOf, fillGaps, NEAR } from '../../local/gaps';
import { fitLimits, hasLimits, keepProbe } from '../../local/limit-models';
import { aimAt } from '../../local/mending';
import { nearbyProbes } from '../../local/nearby';
import { complexSize, surroundingsOf, viewOf } from '../../local/site';
import type { Aim, Finding, World } from '../search';
import { addVertex, retiredSize, trimComplex } from './complex';
import type { Descent, Next, Note } from './state';

/** Takes in what the archive already shows round the origin, so that it is not probed again. */
export function recallNearby(world: World, search: Descent): void {
  const most = complexSize(search, world.batch) + retiredSize(world, search);
  // A pass that explores must not be drawn straight back to the best point.
  const reach = world.brief.homing > 0 ? NEAR : 10 * NEAR;
  for (const probe of nearbyProbes(world, search, reach, most)) {
    addVertex(search, probe);
    keepProbe(world, search, probe);
  }
}

/**
 * Points that fill the gaps round the centre. Up to `room` in all, their mirror images follow,
 * which show the curvature.
 */
function firstVertices(world: World, search: Descent, room: number): Aim<Note>[] {
  const hasValue = search.centre.f !== null;
  // The first points go blind. The infeasible ones show the limits, which later ones respect.
  const knowsLimits = search.attempts > 0 || search.probes.length > search.frame.axes.length;
  const limits = hasValue && knowsLimits ? fitLimits(world, search) : [];
  const around = surroundingsOf(world, search, limits, search.radius);
  const known = hasValue ? trimComplex(world, search) : viewOf(search, search.vertices, Infinity);
  const span = comingSpanOf(world, search, known.balls);
  const offsets = fillGaps(world, search, span, { around, most: Infinity });
  const spare = Math.ceil(offsets.length / room) * room - offsets.length;
  const mirrored = offsets
    .slice(0, spare)
    .map((offset) => admissible(world, search, around, scaled(offset, -1)));
  const note = { stage: search.stage, forecast: null };
  return [...offsets, ...mirrored].map((offset) => aimAt(world, search, limits, offset, note));
}

/** IJK 1: try the origin. */
export function start(world: World, search: Descent): Next {
  const { centre } = search;
  if (valueOf(centre) !== null) {
    const value = centre.f as number;
    search.valueUnit = Math.abs(value) || 1;
    search.milestone = { value, trials: world.proposed };
    search.levels = [{ value, error: 0 }];
    return search.frame.axes.length === 0 || world.brief.steps === 0
      ? { ending: 'converged' }
      : 'generate';
  }
  if (centre.verdict === 'infeasible') return { ending: 'infeasible' };
  if (world.proposed > 0) return world.pending.length > 0 ? [] : { ending: 'stranded' };
  // A batch has room for the first vertices too, though the origin may prove infeasible.
  // An origin from elsewhere comes back at once, and must not take a place in the round.
  const isKnown = entryAt(world.archive, centre.x)?.source === KNOWN;
  const room = world.brief.steps === 0 || isKnown ? 0 : world.room - 1;
  const others = room > 0 ? firstVertices(world, search, room).slice(0, room) : [];
  return [{ x: centre.x, note: { stage: 'start', forecast: null, repair: null } }, ...others];
}

function finish(search: Descent): Next {
  const values = search.vertices.map(({ f }) => f);
  const spread = Math.min(1e300, Math.max(...values) - Math.min(...values));
  search.attempts = 0;
  search.spread = Math.max(search.spread, spread);
  search.valueUnit = Math.max(search.valueUnit, spread);
  return 'model';
}

/** IJK 2: add a vertex along each axis. */
export function generate(world: World, search: Descent): Next {
  const isWaiting = world.pending.length > 0 && search.vertices.length <= search.frame.axes.length;
  const aims = search.sweeps > 0 ? firstVertices(world, search, world.room) : [];
  search.sweeps = 0;
  return aims.length > 0 || isWaiting ? aims : finish(search);
}

/** A first vertex that the limits kept from a value earns one more sweep, with their models. */
export function judgeFirstVertices(
  world: World,
  search: Descent,
  findings: readonly Finding<Note>[],
): void {
  const isWhole = findings.every(({ probe }) => valueOf(probe) !== null);
  if (!isWhole && hasLimits(world, search) && search.attempts++ === 0) search.sweeps = 1;
}
