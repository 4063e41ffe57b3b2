import { lengthOf, reachAlong } from '../../../../numerics/algebra/shape';
import { median, scaled, type Vector } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { offsetOf } from '../../local/frame';
import type { Vertex } from '../../local/probe';
import {
  deficit,
  hasReturned,
  isAtPrecision,
  isNearZero,
  negligibleGain,
  RUNAWAY_RADIUS,
} from '../../local/progress';
import { coefficientCount } from '../../local/site';
import type { Ending, World } from '../search';
import { spreadOf } from './draw';
import { drift } from './drift';
import type { Drawn, Redraw } from './state';

/** The share of the vertices, the worst ones, that are reflected into the next complex. */
const REFLECTED = 0.2;

/** A vertex's offset from the mean in spreads, cut back where a repair took it far out. */
function directionOf(search: Redraw, drawn: Vector): number[] {
  const { shape, frame, mean } = search;
  const direction = scaled(offsetOf(frame, drawn, mean), 1 / spreadOf(search));
  for (const axis of frame.stepped) {
    const reach = 2.5 * reachAlong(shape, axis);
    direction[axis] = clamp(direction[axis], -reach, reach);
  }
  const longest = Math.sqrt(frame.axes.length) + 2;
  const length = lengthOf(shape, direction);
  return length > longest ? scaled(direction, longest / length) : direction;
}

/** Moves, turns and resizes the complex by what the order of its vertices shows. */
function follow(world: World, search: Redraw, ranked: Drawn[], usable: Vertex[]): void {
  const [winner, loser] = [usable[0], usable[usable.length - 1]];
  const from = search.mean;
  search.vertices = usable;
  search.retired = search.retired
    .concat(usable)
    .slice(-Math.min(100, 2 * coefficientCount(search)));
  search.spread ||= Math.min(1e300, loser.f - winner.f);
  // Vertices without a value must not pull the mean, so they stand in the worse half.
  const directions = ranked
    .slice(0, 2 * usable.length)
    .map(({ drawn }) => directionOf(search, drawn));
  const growth = drift(world, search, directions, spreadOf(search));
  const fresh = directions.filter((_, rank) => ranked[rank].role !== 'reflection');
  const reflected = Math.min(fresh.length >> 1, Math.round(REFLECTED * ranked.length));
  search.reflections = fresh.slice(fresh.length - reflected);
  if (ranked[0].role === 'guess') {
    // The model's guess won, so the complex moves there, and closes in if that was near.
    search.mean = winner.x;
    if (lengthOf(search.shape, offsetOf(search.frame, winner.x, from)) < 0.6 * search.radius)
      search.radius *= 0.6;
  }
  const isOnPlateau = winner.f === loser.f && search.radius < world.brief.radius;
  search.radius *= isOnPlateau ? 1.5 : growth;
}

/** `span` is the number of complexes over which progress is judged. */
function verdict(world: World, search: Redraw, span: number): Ending | null {
  const { tolerance, brief } = world;
  const { history, generation, radius, vertices, spread } = search;
  const value = search.centre.f as number;
  const isWide = brief.width > 0;
  if (generation > (brief.steps ?? Infinity)) return 'slow';
  if (radius > RUNAWAY_RADIUS) return 'unfinished';
  if (isAtPrecision(world, search, radius * 10) || isNearZero(tolerance, value, spread, radius))
    return 'converged';
  if (radius < brief.homing / 2 && hasReturned(world, search)) return 'returned';
  if (history.length < span) return generation > 3 * span ? 'stranded' : null;
  const half = span >> 1;
  const recent = history.slice(-half);
  const swing = Math.max(...recent, vertices[vertices.length >> 1].f) - Math.min(...recent);
  if (swing <= negligibleGain(tolerance, value, spread)) return 'converged';
  if (isWide && Math.min(...recent) - (brief.toBeat?.f ?? Infinity) > 5 * swing)
    return 'outclassed';
  const isFalling = median(recent) < median(history.slice(0, half));
  search.stalls = isFalling ? Math.max(0, search.stalls - 1) : search.stalls + 1;
  if (search.stalls <= span && generation <= 100 * span) return null;
  return deficit(world, search) < 0 ? 'converged' : 'outclassed';
}

/** Learns from the vertices that have come back, as one complex. */
export function closeGeneration(world: World, search: Redraw): Ending | null {
  const rank = ({ f }: Drawn): number => f ?? Infinity;
  const ranked = search.returned.toSorted((a, b) =>
    rank(a) < rank(b) ? -1 : rank(a) > rank(b) ? 1 : 0,
  );
  const usable = ranked.flatMap(({ x, f }) => (f === null ? [] : [{ x, f }]));
  const span = 2 * (4 + Math.ceil((10 * search.frame.axes.length) / ranked.length));
  if (usable.length >= 2) {
    follow(world, search, ranked, usable);
    search.history = [...search.history.slice(1 - span), usable[0].f];
  } else {
    search.mean = search.centre.x;
    search.reflections = [];
    search.radius /= 2;
  }
  search.generation++;
  search.returned = [];
  search.asked = 0;
  return verdict(world, search, span);
}
