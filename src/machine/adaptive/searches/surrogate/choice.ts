// Choosing the next experiments: those with the most to gain, given the ones that are under way.
import { logShortfall } from '../../../../numerics/gaussian-process/normal';
import { anticipate, forecastAt, refresh } from '../../../../numerics/gaussian-process/posterior';
import type { Forecast } from '../../../../numerics/gaussian-process/posterior';
import { hashNumbers } from '../../../../numerics/hash';
import { logarithm } from '../../../../numerics/portable';
import { permutation, type RandomSource } from '../../../../numerics/random';
import type { Vector } from '../../../../numerics/algebra/vector';
import { boundsWith } from '../../../../numerics/upper-bounds';
import { isFinal } from '../../archive/archive';
import { extentOf } from '../../archive/front';
import { quickly, type Belief } from './belief';
import { moveFrom, oneChangeFrom } from './candidates';
import type { Hazard } from './hazards';
import { breaksOthers, logChanceOfKeeping } from './noisy-limits';
import { SURE, type Outlook, type Rated } from './outlook';
import { decode, encode, spreadPoints } from './space';
import { isEligible, type Spot } from './spots';
import { twinAmong } from './twins';

export interface Situation extends Outlook {
  dice: RandomSource;
  spots: Map<number, Spot>;
  hazards: Hazard[];
  isNoisy: boolean;
}

interface Candidate {
  x: number[];
  key: number;
  point: Vector;
  /** One for each objective. */
  forecasts: Forecast[];
  /** The logarithm of the chance that it gives a feasible value. */
  chance: number;
  score: number;
}

/** The candidates so far, and what they are up against. */
interface Pool extends Situation {
  candidates: Candidate[];
  seen: Set<number>;
  /** A point gains if it is below one of these in every objective. With one, it is the best value. */
  bars: Vector[];
  underWay: Candidate[];
}

/** A front's volume counts up to this far beyond its worst values, in its ranges and in the models' units. */
const BEYOND = { ranges: 0.3, units: 0.3 };

/** There are none until a point is sure to be feasible. */
function barsOf({ ranked }: Outlook): Vector[] {
  const front = ranked.filter(({ chance }) => chance >= SURE).map(({ values }) => values);
  if (front.length === 0) return [];
  const { ideal, ranges } = extentOf(front);
  const corner = ideal.map((best, k) => best + (1 + BEYOND.ranges) * ranges[k] + BEYOND.units);
  return front.reduce(boundsWith, [corner]);
}

/** The bar under which the forecasts have most room, by a quick likeness of the expected shortfall. */
function roomiest(bars: readonly Vector[], forecasts: readonly Forecast[]): Vector {
  let [best, most] = [bars[0], 0];
  for (const bar of bars) {
    let room = 1;
    forecasts.forEach(({ means, variance }, k) => {
      const gap = bar[k] - means[0];
      room *= gap + Math.sqrt(gap * gap + 0.3 * variance);
    });
    if (room > most) [best, most] = [bar, room];
  }
  return best;
}

/** The logarithm of the expected gain in value, or in a front's volume. A reading that noise would drown counts for less. */
function scoreOf({ objectives, bars, isNoisy }: Pool, { forecasts, chance }: Candidate): number {
  forecasts.forEach((forecast, k) => refresh(objectives[k].posterior, forecast));
  if (bars.length === 0) return chance + logarithm(forecasts[0].variance) / 2;
  const bar = roomiest(bars, forecasts);
  let [score, size, telling] = [chance, 1, 0];
  forecasts.forEach(({ means, variance }, k) => {
    const { noise } = objectives[k].posterior.kernel;
    score += logShortfall((bar[k] - means[0]) / Math.sqrt(variance));
    size *= Math.sqrt(variance);
    telling = Math.max(telling, isNoisy ? 1 - Math.sqrt(noise / (noise + variance)) : 1);
  });
  return score + logarithm(size * (telling + 1e-12));
}

function candidateAt(pool: Pool, x: number[]): Candidate {
  const { space, spots, objectives, limits, hazards } = pool;
  const [key, point] = [hashNumbers(x), encode(space, x)];
  const spot = spots.get(key);
  const isSafe = spot !== undefined && isEligible(spot);
  let chance = isSafe ? 0 : hazards.reduce((sum, { escape }) => sum + escape(point), 0);
  for (const limit of limits) chance += logChanceOfKeeping(limit, quickly(limit.belief, point));
  const forecasts = objectives.map(({ posterior }) => forecastAt(posterior, point));
  const candidate = { x, key, point, forecasts, chance, score: 0 };
  candidate.score = scoreOf(pool, candidate);
  return candidate;
}

/** With noise a point can be measured again, also if a noisy limit is all that it broke. */
function mayRepeat({ isNoisy, limits }: Pool, spot: Spot): boolean {
  const noisy = limits.map(({ index }) => index);
  const wasUnlucky = spot.outcome.verdict === 'infeasible' && !breaksOthers(spot.outcome, noisy);
  return isNoisy && (isEligible(spot) || wasUnlucky);
}

function offer(pool: Pool, x: number[] | null): void {
  if (x === null) return;
  const key = hashNumbers(x);
  if (pool.seen.has(key)) return;
  pool.seen.add(key);
  const spot = pool.spots.get(key);
  if (spot && isFinal(spot.outcome) && !mayRepeat(pool, spot)) return;
  const candidate = candidateAt(pool, x);
  if (candidate.score > -Infinity) pool.candidates.push(candidate);
}

function leaders({ candidates }: Pool, count: number): Candidate[] {
  return candidates.sort((a, b) => b.score - a.score).slice(0, count);
}

/** The logarithm of the shortest move, as a share of the longest. */
function shortest({ objectives, limits }: Pool): number {
  const beliefs = [...objectives, ...limits.map(({ belief }) => belief)];
  const noise = Math.max(...beliefs.map(({ posterior }) => posterior.kernel.noise));
  return Math.max(-12, Math.min(-4, logarithm(noise || 1) / 2));
}

function offerAround(pool: Pool, point: Vector, moves: number, isSwept: boolean): void {
  const { space, dice } = pool;
  const points = isSwept ? oneChangeFrom(space, dice, point) : [];
  for (let k = 0; k < moves; k++) points.push(moveFrom(space, dice, point, shortest(pool)));
  for (const each of points) offer(pool, decode(space, each));
}

function climb(pool: Pool, rounds: number): void {
  for (let round = 0; round < rounds; round++) {
    leaders(pool, 3).forEach(({ point }, rank) =>
      offerAround(pool, point, 10, rank === 0 && round % 3 === 0),
    );
  }
}

/** Takes the point to be under way, so that the next choice differs from it. */
function commit(pool: Pool, chosen: Candidate): void {
  for (const { posterior } of pool.objectives) anticipate(posterior, chosen.point);
  const expected = chosen.forecasts.map(({ means }) => means[0]);
  if (chosen.chance > -1) pool.bars = boundsWith(pool.bars, expected);
  pool.underWay.push(chosen);
  pool.seen.add(chosen.key);
  pool.candidates = pool.candidates.filter(({ key }) => key !== chosen.key);
  for (const candidate of pool.candidates) candidate.score = scoreOf(pool, candidate);
}

/** With noise, a point that was or is being measured stands in for one that is too near to it. */
function withNoise(pool: Pool, best: Candidate | undefined, place: number): number[] | undefined {
  const { objectives, limits, rated, ranked, underWay } = pool;
  if (best === undefined) return ranked[place % ranked.length]?.spot.x;
  const others = [
    ...rated.map(({ spot, point }) => ({ x: spot.x, point, count: spot.readings.length })),
    ...underWay.map(({ x, point }) => ({ x, point, count: 1 })),
  ];
  const beliefs: Belief[] = [...objectives, ...limits.map(({ belief }) => belief)];
  return (twinAmong(others, best.point, beliefs) ?? best).x;
}

/** The points to look round: the best five, or members from all along a front. */
function startsOf({ objectives, ranked, dice }: Pool): Rated[] {
  if (objectives.length === 1) return ranked.slice(0, 5);
  return permutation(dice, ranked.length)
    .slice(0, 10)
    .map((place) => ranked[place]);
}

const SPREAD_CANDIDATES = 100;
const CLIMBS = 8;

/** Up to `count` points. Without noise there are fewer if no new point can be found. */
export function choosePoints(
  situation: Situation,
  pending: readonly Vector[],
  count: number,
): number[][] {
  const { space, dice, isNoisy } = situation;
  const bars = barsOf(situation);
  const pool: Pool = { ...situation, candidates: [], seen: new Set(), bars, underWay: [] };
  for (const x of pending) commit(pool, candidateAt(pool, x.slice()));
  for (const point of spreadPoints(space, dice, SPREAD_CANDIDATES))
    offer(pool, decode(space, point));
  startsOf(pool).forEach(({ spot, point }, rank) => {
    offer(pool, spot.x);
    offerAround(pool, point, rank === 0 ? 60 : 20, rank < 3);
  });
  const points: number[][] = [];
  while (points.length < count) {
    climb(pool, points.length === 0 ? CLIMBS : count <= 8 ? 3 : 1);
    pool.candidates = leaders(pool, 300);
    const [best] = pool.candidates;
    const x = isNoisy ? withNoise(pool, best, points.length) : best?.x;
    if (x === undefined) break;
    points.push(x);
    commit(pool, x === best?.x ? best : candidateAt(pool, x));
    if (isNoisy) pool.candidates.push(candidateAt(pool, x));
  }
  return points;
}
