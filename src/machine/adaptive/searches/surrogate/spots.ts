// The archive as the surrogate reads it: one spot for each point, with all its readings.
import { hashNumbers } from '../../../../numerics/hash';
import type { Vector } from '../../../../numerics/algebra/vector';
import { valueOf, type Outcome, type Setting } from '../../../trial';
import { compareOutcomes, KNOWN, type Archive } from '../../archive/archive';
import { encode, type Space } from './space';

export interface Spot {
  x: number[];
  /** Its latest outcome, or the latest with a feasible value if there is one. */
  outcome: Outcome;
  outcomes: Outcome[];
  /** Of the objective, unless the spot was read anew for another quantity. */
  readings: number[];
  mean: number;
  /** How many more of its outcomes had a feasible value than broke a constraint. */
  votes: number;
}

/** Whether the spot could be the result. */
export const isEligible = ({ votes }: Spot): boolean => votes > 0;

const LATEST_BLOCKS = 64;
const MOST_EARLIER = 100;

type Holder = Setting & { archive: Archive };

/** The model has no coordinate for a fixed variable, so a known point must agree with it. */
function comparable({ box }: Setting, outcomes: Outcome[]): Outcome[] {
  const fixed = box.min.flatMap((min, i) => (min === box.max[i] ? [i] : []));
  return outcomes.filter(({ x }) => fixed.every((i) => x[i] === box.min[i]));
}

const firstLatest = ({ blocks }: Archive): number => Math.max(1, blocks.length - LATEST_BLOCKS);

export function latestOutcomes(holder: Holder): Outcome[] {
  const latest = holder.archive.blocks.slice(firstLatest(holder.archive));
  return comparable(
    holder,
    latest.flatMap(({ entries }) => entries),
  );
}

/**
 * The latest outcomes, and the best of the earlier ones. With noise, the best of the run's own
 * earlier readings are only its luckiest, so they are left out.
 */
export function outcomesOf(holder: Holder, isNoisy: boolean): Outcome[] {
  let earlier: Outcome[] = [];
  for (const { entries } of holder.archive.blocks.slice(0, firstLatest(holder.archive))) {
    const worst = earlier.at(MOST_EARLIER - 1);
    const better = entries.filter(
      (entry) =>
        (!isNoisy || entry.source === KNOWN) && (!worst || compareOutcomes(entry, worst) < 0),
    );
    if (better.length > 0)
      earlier = earlier.concat(better).sort(compareOutcomes).slice(0, MOST_EARLIER);
  }
  return comparable(holder, earlier).concat(latestOutcomes(holder));
}

/** Adds a reading to a spot, unless the answer that gave it has been `counted`. */
function addReading(spot: Spot, value: number | null, id: number, counted: Set<number>): void {
  // A known value comes again once its constraints have been checked. It is still one reading.
  if (value === null || counted.has(id)) return;
  if (id > 0) counted.add(id);
  const count = spot.readings.push(value);
  if (value !== spot.mean) spot.mean += value / count - spot.mean / count;
}

/** By the hash of their points, in the order of their first outcomes. */
export function spotsOf(outcomes: readonly Outcome[]): Map<number, Spot> {
  const spots = new Map<number, Spot>();
  const counted = new Set<number>();
  for (const outcome of outcomes) {
    const { x, f, verdict, ids } = outcome;
    const key = hashNumbers(x);
    const spot = spots.get(key) ?? { x, outcome, outcomes: [], readings: [], mean: 0, votes: 0 };
    spots.set(key, spot);
    spot.outcomes.push(outcome);
    addReading(spot, f, ids[1] ?? 0, counted);
    const hasValue = valueOf(outcome) !== null;
    spot.votes += hasValue ? 1 : verdict === 'infeasible' ? -1 : 0;
    if (hasValue || valueOf(spot.outcome) === null) spot.outcome = outcome;
  }
  return spots;
}

/** The spots that have readings of another quantity, with those. `answer` is its place in `ids`. */
export function reread(
  spots: readonly Spot[],
  answer: 0 | 1,
  valueIn: (outcome: Outcome) => number | null,
): Spot[] {
  const counted = new Set<number>();
  return spots.flatMap((spot) => {
    const read: Spot = { ...spot, readings: [], mean: 0 };
    for (const outcome of spot.outcomes)
      addReading(read, valueIn(outcome), outcome.ids[answer] ?? 0, counted);
    return read.readings.length > 0 ? [read] : [];
  });
}

/** The eligible spot with the lowest mean, once one lucky reading is allowed for. */
export function likelyBest(spots: readonly Spot[]): Spot | undefined {
  const repeated = spots.filter(({ readings }) => readings.length > 1);
  const deviation = Math.sqrt(pooledVariance(repeated));
  const cautious = ({ mean, readings }: Spot): number =>
    mean + (2 * Math.min(deviation, 1e300)) / Math.sqrt(readings.length);
  let best: Spot | undefined;
  for (const spot of spots)
    if (isEligible(spot) && (!best || cautious(spot) < cautious(best))) best = spot;
  return best;
}

/** The variance of the readings round the means at their points; 0 if none was repeated. */
export function pooledVariance(spots: readonly Spot[]): number {
  let [squares, repeats] = [0, 0];
  for (const { readings, mean } of spots) {
    for (const reading of readings) squares += (reading - mean) * (reading - mean);
    repeats += Math.max(0, readings.length - 1);
  }
  return repeats && squares / repeats;
}

/**
 * At most `most` of the spots: the most often measured, those nearest to `centre` if there is one,
 * the best unless the choice `isBlind`, the latest, and the rest evenly from all.
 */
export function chooseSpots(
  space: Space,
  spots: Spot[],
  centre: Vector | null,
  most: number,
  isBlind = false,
): Spot[] {
  if (spots.length <= most) return spots;
  const chosen = new Set<Spot>();
  const take = (share: number, costOf: (spot: Spot, index: number) => number): void => {
    const costs = Float64Array.from(spots, (spot, k) =>
      chosen.has(spot) ? Infinity : costOf(spot, k),
    );
    const limit = Math.min(most, chosen.size + Math.ceil(share * most));
    const cut = costs.slice().sort()[limit - chosen.size - 1];
    costs.forEach((cost, k) => cost < cut && chosen.add(spots[k]));
    costs.forEach(
      (cost, k) => cost === cut && cost < Infinity && chosen.size < limit && chosen.add(spots[k]),
    );
  };
  const distanceFrom =
    (middle: Vector) =>
    ({ x }: Spot): number =>
      encode(space, x).reduce((sum, value, a) => {
        const gap = value - middle[a];
        return sum + (a < space.ordered.length ? gap * gap : gap === 0 ? 0 : 0.1);
      }, 0);
  take(0.3, ({ readings }) => (readings.length > 1 ? -readings.length : Infinity));
  if (centre) take(isBlind ? 0.6 : 0.35, distanceFrom(encode(space, centre)));
  if (!isBlind) take(0.1, (spot) => (isEligible(spot) ? spot.mean : Infinity));
  take(centre ? 0.1 : 0.4, (_, k) => -k);
  // Multiples of the golden ratio spread evenly.
  take(1, (_, k) => (k * 0.6180339887498949) % 1);
  return spots.filter((spot) => chosen.has(spot));
}
