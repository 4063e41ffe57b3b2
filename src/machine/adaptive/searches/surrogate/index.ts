// The global surrogate: a Gaussian process on the archive chooses the experiments with the most to
// gain. It makes the most of few readings, noisy or not, and needs no order among a category's values.
import * as z from 'zod/mini';
import { anticipate } from '../../../../numerics/gaussian-process/posterior';
import { sameVector, type Vector } from '../../../../numerics/algebra/vector';
import { count, number, numbers, rows } from '../../../schemas';
import { valueOf } from '../../../trial';
import { entryAt, isAllDiscrete, isFinal, KNOWN } from '../../archive/archive';
import { vertexSchema } from '../../local/probe';
import type { Finding, Report, Search, World } from '../search';
import { choosePoints } from './choice';
import { failureHazard, hasFailed, limitHazard } from './hazards';
import { isRepeated } from './exactness';
import { constraintSpots } from './noisy-limits';
import { outlookOf, type Outlook } from './outlook';
import { decode, encode, spaceOf, spreadPoints, type Space } from './space';
import { likelyBest, outcomesOf, spotsOf, type Spot } from './spots';

const fitted = z.nullable(numbers);

const stateSchema = z.object({
  /** Points that are chosen and not yet proposed. */
  queue: rows,
  /** The parameters of the last kernels. A constraint has one of its own if it is noisy. */
  kernels: z.object({
    objectives: rows,
    constraints: z.array(fitted),
    limits: fitted,
    failures: fitted,
  }),
  /** The most promising points, with the values expected there. */
  leaders: z.array(vertexSchema),
  /** The lowest value, the spread of the values, and the trials since a clear gain. */
  record: z.nullable(number),
  spread: number,
  idle: count,
  /** The latest trials in a row that broke an exact constraint. */
  misses: rows,
  /** The latest aims that were moved or dropped, and so are not in the archive. */
  lost: rows,
});
type Surrogate = z.infer<typeof stateSchema>;

/** Each pending point adds a row to the model. Other passes fill a larger batch. */
const MOST_AT_ONCE = 100;
const MOST_LOST = 20;
const MOST_FAILED = 30;
/** A gain of less than this share of the spread is left to the local searches. */
const CLEAR_GAIN = 0.01;

/** A long run has cheap experiments, so one fit serves several. */
function pointsPerFit({ archive }: World): number {
  let own = 0;
  for (const { entries } of archive.blocks.slice(-40))
    for (const { source } of entries) if (source !== KNOWN) own++;
  return Math.max(1, Math.floor(own / 30) - 2);
}

/** The first points are spread evenly: one for each variable, and this many more. */
const FIRST_POINTS = 3;
const MOST_FIRST_POINTS = 30;
/** With noise, a few points often show nothing, and the model settles on the first slope it meets. */
const NOISY_FIRST_POINTS = 1.5;

function firstPoints({ noise }: World, { ordered, categories }: Space): number {
  const usual = FIRST_POINTS + ordered.length + categories.length;
  return Math.min(MOST_FIRST_POINTS, noise ? Math.ceil(NOISY_FIRST_POINTS * usual) : usual);
}

/** A point is measured so often, at most, to learn which quantities are exact. */
const MOST_TRIES = 3;

/** Only a repeat shows which of several quantities are exact, so the best point gets one early. */
function firstRepeat({ space, ranked }: Outlook, spots: Spot[], pending: Vector[]): number[][] {
  const { constraints, objectives } = space.spec;
  const lacksRepeat = (read: Spot[]): boolean => read.length > 0 && !read.some(isRepeated);
  const isWanted =
    (objectives && lacksRepeat(spots)) ||
    constraints.some((_, index) => lacksRepeat(constraintSpots(space, spots, index)));
  const isUnderWay = (spot: Spot): boolean => pending.some((x) => sameVector(x, spot.x));
  const hasTried = spots.some(({ outcomes }) => outcomes.length >= MOST_TRIES);
  return isWanted && !hasTried && !spots.some(isUnderWay)
    ? ranked.slice(0, 1).map(({ spot }) => spot.x)
    : [];
}

/** At least `room` points beside those that are queued, if so many can be found. */
function plan(world: World, search: Surrogate, room: number): number[][] {
  const { brief, dice, noise, underWay } = world;
  const pending = [...underWay.slice(-MOST_AT_ONCE).map(({ x }) => x), ...search.queue];
  const outcomes = outcomesOf(world, noise !== undefined);
  const spots = spotsOf(outcomes);
  const all = [...spots.values()];
  const centre = (noise && search.leaders[0]?.x) || (likelyBest(all)?.x ?? brief.origin);
  const space = spaceOf(world, centre);
  const { kernels } = search;
  const lacking = firstPoints(world, space) - outcomes.length;
  const outlook = lacking > 0 ? null : outlookOf(space, all, { noise, centre, earlier: kernels });
  if (outlook === null) {
    const points = spreadPoints(space, dice, Math.max(lacking - pending.length, room));
    return points.map((point) => decode(space, point)).filter((x) => x !== null);
  }
  const { objectives, ranked } = outlook;
  const noisy = outlook.limits.map(({ index }) => index);
  const limits = limitHazard(space, all, centre, kernels.limits, noisy);
  const failures = failureHazard(space, all, centre, kernels.failures);
  search.kernels = {
    objectives: objectives.map(({ logs }) => logs),
    constraints: world.spec.constraints.map(
      (_, index) => outlook.limits[noisy.indexOf(index)]?.belief.logs ?? null,
    ),
    limits: limits?.logs ?? null,
    failures: failures?.logs ?? null,
  };
  search.spread = objectives[0].unit;
  search.leaders = ranked
    .slice(0, space.ordered.length + 1)
    .map(({ spot }) => ({ x: spot.x, f: spot.mean + 0 }));
  // Nothing will be learned where evaluations fail, so the doubt there is no reason to go back.
  const failed = isAllDiscrete(world) ? [] : all.filter(hasFailed).slice(-MOST_FAILED);
  for (const { posterior } of objectives)
    for (const { x } of failed) anticipate(posterior, encode(space, x));
  const hazards = [limits, failures].filter((hazard) => hazard !== null);
  const situation = { ...outlook, dice, spots, hazards, isNoisy: noise !== undefined };
  const repeat = noise ? firstRepeat(outlook, all, pending) : [];
  const wanted = Math.max(room, pointsPerFit(world)) - repeat.length;
  return [...repeat, ...choosePoints(situation, [...search.lost, ...pending, ...repeat], wanted)];
}

function learn({ noise }: World, search: Surrogate, findings: readonly Finding<null>[]): void {
  for (const { probe, aim } of findings) {
    const value = valueOf(probe);
    const isGain =
      value !== null && value < (search.record ?? Infinity) - CLEAR_GAIN * search.spread;
    if (isGain) search.record = value;
    search.idle = isGain && !noise ? 0 : search.idle + 1;
    if (probe.verdict === 'outside' || !sameVector(probe.x, aim))
      search.lost = [...search.lost.slice(1 - MOST_LOST), aim];
    const isMiss =
      probe.verdict === 'infeasible' &&
      probe.margins.some((margin, side) => margin < 0 && !search.kernels.constraints[side >> 1]);
    if (probe.verdict !== 'outside')
      search.misses = isMiss ? [...search.misses.slice(-9), probe.x] : [];
  }
}

/** Models of the constraints do not hit a narrow band, so the campaign is asked to seek it. */
function ending({ spec, brief }: World, { misses, idle, leaders }: Surrogate): Report | null {
  const { origin, radius } = brief;
  const patience = brief.steps ?? Infinity;
  const hasEquality = spec.constraints.some(({ equals }) => equals !== undefined);
  if (misses.length >= (hasEquality ? 1 : 6) && brief.frame.axes.length > 0)
    return { ending: 'infeasible', x: misses[misses.length - 1], radius };
  return idle < patience ? null : { ending: 'outclassed', x: leaders[0]?.x ?? origin, radius };
}

export const surrogate: Search<Surrogate, null> = {
  skill: 'global',
  stateSchema,
  noteSchema: z.null(),
  begin({ archive, brief }) {
    const known = entryAt(archive, brief.origin);
    return {
      queue: known && isFinal(known) ? brief.points : [brief.origin],
      kernels: { objectives: [], constraints: [], limits: null, failures: null },
      leaders: [],
      record: brief.toBeat?.f ?? null,
      spread: 0,
      idle: 0,
      misses: [],
      lost: [],
    };
  },
  propose(world, search) {
    const { archive, brief, noise, pending, room } = world;
    const report = ending(world, search);
    if (report !== null) return report;
    const lacking = room - search.queue.length;
    const queue = search.queue.concat(lacking > 0 ? plan(world, search, lacking) : []);
    search.queue = queue.slice(room);
    if (queue.length === 0 && pending.length === 0)
      return { ending: 'stranded', x: brief.origin, radius: brief.radius };
    // A point whose constraints alone were checked needs only its objective.
    const isRepeat = (x: number[]): boolean => {
      const known = entryAt(archive, x);
      return known === undefined || known.f !== null || isFinal(known);
    };
    return queue.slice(0, room).map((x) => ({ x, note: null, again: !!noise && isRepeat(x) }));
  },
  learn,
  appetite: () => MOST_AT_ONCE,
  show: ({ leaders }) => ({ ijk: leaders.length > 0 ? 5 : 2, vertices: leaders }),
};
