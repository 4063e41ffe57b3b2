// Choosing the next experiments: those with the most to gain, given the ones that are under way.
import { logShortfall } from '../../../../numerics/gaussian-process/normal';
import {
  anticipate,
  covarianceLeft,
  forecastAt,
  refresh,
} from '../../../../numerics/gaussian-process/posterior';
import type { Forecast } from '../../../../numerics/gaussian-process/posterior';
import { hashNumbers } from '../../../../numerics/hash';
import { logarithm } from '../../../../numerics/portable';
import type { RandomSource } from '../../../../numerics/random';
import type { Vector } from '../../../../numerics/algebra/vector';
import { isFinal } from '../../archive/archive';
import { moveFrom, oneChangeFrom } from './candidates';
import type { Hazard } from './hazards';
import type { Belief } from './objective';
import { decode, encode, spreadPoints, type Space } from './space';
import { isEligible, type Spot } from './spots';

export interface Situation {
  space: Space;
  dice: RandomSource;
  spots: Map<number, Spot>;
  belief: Belief;
  hazards: Hazard[];
  isNoisy: boolean;
}

interface Candidate {
  x: number[];
  key: number;
  forecast: Forecast;
  /** The logarithm of the chance that it gives a feasible value. */
  chance: number;
  score: number;
}

/** The candidates so far, and what they are up against. */
interface Pool extends Situation {
  candidates: Candidate[];
  seen: Set<number>;
  /** The value to beat, and the points that are under way. */
  bar: number;
  underWay: Candidate[];
}

/** The logarithm of the expected gain. A reading that noise would drown counts for less. */
function scoreOf({ belief, bar, isNoisy }: Pool, { forecast, chance }: Candidate): number {
  const { means, variance } = refresh(belief.posterior, forecast);
  const { noise } = belief.posterior.kernel;
  if (bar === Infinity) return chance + logarithm(variance) / 2;
  const deviation = Math.sqrt(variance);
  const telling = isNoisy ? 1 - Math.sqrt(noise / (noise + variance)) : 1;
  return (
    chance + logShortfall((bar - means[0]) / deviation) + logarithm(deviation * (telling + 1e-12))
  );
}

function candidateAt(pool: Pool, x: number[]): Candidate {
  const { space, spots, belief, hazards } = pool;
  const [key, point] = [hashNumbers(x), encode(space, x)];
  const spot = spots.get(key);
  const isSafe = spot !== undefined && isEligible(spot);
  const chance = isSafe ? 0 : hazards.reduce((sum, { escape }) => sum + escape(point), 0);
  const candidate = { x, key, forecast: forecastAt(belief.posterior, point), chance, score: 0 };
  candidate.score = scoreOf(pool, candidate);
  return candidate;
}

function offer(pool: Pool, x: number[] | null): void {
  if (x === null) return;
  const key = hashNumbers(x);
  if (pool.seen.has(key)) return;
  pool.seen.add(key);
  const spot = pool.spots.get(key);
  if (spot && isFinal(spot.outcome) && !(pool.isNoisy && isEligible(spot))) return;
  const candidate = candidateAt(pool, x);
  if (candidate.score > -Infinity) pool.candidates.push(candidate);
}

function leaders({ candidates }: Pool, count: number): Candidate[] {
  return candidates.sort((a, b) => b.score - a.score).slice(0, count);
}

/** The logarithm of the shortest move, as a share of the longest. */
const shortest = ({ belief }: Pool): number =>
  Math.max(-12, Math.min(-4, logarithm(belief.posterior.kernel.noise || 1) / 2));

function offerAround(pool: Pool, point: Vector, moves: number, isSwept: boolean): void {
  const { space, dice } = pool;
  const points = isSwept ? oneChangeFrom(space, dice, point) : [];
  for (let k = 0; k < moves; k++) points.push(moveFrom(space, dice, point, shortest(pool)));
  for (const each of points) offer(pool, decode(space, each));
}

function climb(pool: Pool, rounds: number): void {
  for (let round = 0; round < rounds; round++) {
    leaders(pool, 3).forEach(({ forecast }, rank) =>
      offerAround(pool, forecast.point, 10, rank === 0 && round % 3 === 0),
    );
  }
}

/** Takes the point to be under way, so that the next choice differs from it. */
function commit(pool: Pool, chosen: Candidate): void {
  anticipate(pool.belief.posterior, chosen.forecast.point);
  if (chosen.chance > -1 && pool.bar < Infinity)
    pool.bar = Math.min(pool.bar, chosen.forecast.means[0]);
  pool.underWay.push(chosen);
  pool.seen.add(chosen.key);
  pool.candidates = pool.candidates.filter(({ key }) => key !== chosen.key);
  for (const candidate of pool.candidates) candidate.score = scoreOf(pool, candidate);
}

/** A step counts as too small if it changes the value by less than this share of the noise. */
const TELLING = 0.4;

/** A point that was or is being measured, if the readings could not tell the candidate from it. */
function twinOf(pool: Pool, { forecast }: Candidate): number[] | undefined {
  const { posterior, ranked } = pool.belief;
  const { ordered, weights, noise, signal } = posterior.kernel;
  const distance = ({ point }: Forecast): number =>
    point.reduce((sum, value, a) => {
      const gap = value - forecast.point[a];
      return sum + (a < ordered ? weights[a] * gap * gap : gap && Infinity);
    }, 0);
  const others = [
    ...ranked.map(({ spot, forecast }) => ({ x: spot.x, forecast, count: spot.readings.length })),
    ...pool.underWay.map(({ x, forecast }) => ({ x, forecast, count: 1 })),
  ].filter((other) => distance(other.forecast) < 0.1);
  return others
    .sort((a, b) => distance(a.forecast) - distance(b.forecast))
    .slice(0, 3)
    .find(({ forecast: other, count }) => {
      refresh(posterior, other);
      const gap = forecast.means[0] - other.means[0];
      const doubt =
        forecast.variance + other.variance - 2 * covarianceLeft(posterior, forecast, other);
      // What the model calls roughness would make even the shortest step look worth taking.
      const smooth = (5 / 3) * signal * distance(other);
      return Math.min(gap * gap + doubt, smooth) < (TELLING * TELLING * noise) / Math.sqrt(count);
    })?.x;
}

/** With noise, a measured point stands in for one that is too near to it. */
function withNoise(pool: Pool, best: Candidate | undefined, place: number): number[] | undefined {
  const { ranked } = pool.belief;
  return best ? (twinOf(pool, best) ?? best.x) : ranked[place % ranked.length]?.spot.x;
}

const SPREAD_CANDIDATES = 100;
const CLIMBS = 8;

/** Up to `count` points. Without noise there are fewer if no new point can be found. */
export function choosePoints(
  situation: Situation,
  pending: readonly Vector[],
  count: number,
): number[][] {
  const { space, dice, belief, isNoisy } = situation;
  const bar = belief.ranked[0]?.forecast.means[0] ?? Infinity;
  const pool: Pool = { ...situation, candidates: [], seen: new Set(), bar, underWay: [] };
  for (const x of pending) commit(pool, candidateAt(pool, x.slice()));
  for (const point of spreadPoints(space, dice, SPREAD_CANDIDATES))
    offer(pool, decode(space, point));
  belief.ranked.slice(0, 5).forEach(({ spot, forecast }, rank) => {
    offer(pool, spot.x);
    offerAround(pool, forecast.point, rank === 0 ? 60 : 20, rank < 3);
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
