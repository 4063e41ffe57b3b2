// Seeking feasibility: it walks from an infeasible point to a feasible one with constraint calls
// alone, on models fitted to points that lie a step apart.
import * as z from 'zod/mini';
import { lengthOf, slopeOf } from '../../../../numerics/algebra/shape';
import {
  norm,
  sameVector,
  scaled,
  unitVector,
  type Vector,
} from '../../../../numerics/algebra/vector';
import { uniform } from '../../../../numerics/random';
import { OPEN } from '../../../../problem/limits';
import { count, numbers } from '../../../schemas';
import { fillGaps, NEAR, spanOf } from '../../local/gaps';
import { fitLimits, keepProbe, trimProbes } from '../../local/limit-models';
import { nearbyProbes } from '../../local/nearby';
import { marginsBeside, type Probe } from '../../local/probe';
import {
  complexSize,
  offsetFromCentre,
  pointFromCentre,
  siteAt,
  siteSchema,
  surroundingsOf,
} from '../../local/site';
import { stepTowardLimits } from '../../local/toward-limits';
import { ENDINGS, type Aim, type Finding, type Search, type World } from '../search';

const stateSchema = z.extend(siteSchema, {
  ending: z.nullable(z.enum(ENDINGS)),
  /** Whether the directions round the centre are to be probed before the next step. */
  isBlind: z.boolean(),
  steps: count,
  /** Steps without real progress. */
  stalls: count,
  /** Whether no broken limit has a slope, and the points polled for want of one. */
  isOnPlateau: z.boolean(),
  polls: count,
});
type Seek = z.infer<typeof stateSchema>;

/** For a step, the slope of each watched margin where it began. */
const noteSchema = z.nullable(z.object({ slopes: numbers }));
type Note = z.infer<typeof noteSchema>;

/** Stalls after which this starting point is given up. */
const PATIENCE = 8;
const MOST_STEPS = 60;

function check(world: World, search: Seek, offset: Vector, note: Note): Aim<Note> {
  return { x: pointFromCentre(world, search, offset), note, checkOnly: true };
}

/** Constraint probes in every direction that the nearby ones leave out. */
function probeGaps(world: World, search: Seek): Aim<Note>[] {
  const span = spanOf(world, search, trimProbes(world, search).balls);
  const around = surroundingsOf(world, search, [], search.radius);
  const offsets = fillGaps(world, search, span, { around, most: Infinity });
  return offsets.map((offset) => check(world, search, offset, null));
}

function takeStep(world: World, search: Seek): Aim<Note> | null {
  if (search.stalls >= PATIENCE || search.steps++ >= MOST_STEPS) return null;
  const limits = fitLimits(world, search);
  if (search.steps === 1) search.radius = Math.max(search.radius, 0.5);
  // What is broken reads the same all round.
  search.isOnPlateau = !limits.some(({ value }) => value < 0);
  if (search.isOnPlateau) return null;
  const around = surroundingsOf(world, search, limits, search.radius);
  const offset = stepTowardLimits(world, search, around, search.radius);
  const slopes = limits.map(({ gradient }) => Math.min(OPEN, slopeOf(search.shape, gradient)) || 0);
  return offset && check(world, search, offset, { slopes });
}

/** The lengths of the polls, in units. */
const POLLS = [0.3, 0.6];

/** As a pattern search does, it polls both ways along each axis, and then further out. */
function poll(world: World, search: Seek): Aim<Note>[] {
  const { length } = search.frame.axes;
  const aims: Aim<Note>[] = [];
  for (; search.polls < 2 * length * POLLS.length && aims.length < world.room; search.polls++) {
    const { polls } = search;
    const reach =
      POLLS[Math.floor(polls / (2 * length))] *
      (polls % 2 === 0 ? 1 : -1) *
      (0.85 + 0.3 * uniform(world.dice));
    aims.push(check(world, search, scaled(unitVector(length, (polls >> 1) % length), reach), null));
  }
  return aims;
}

const breaches = (margins: Vector): number => margins.filter((margin) => margin < 0).length;

/** Whether the probe keeps a limit that the centre breaks, and breaks no more in all. */
function leavesPlateau({ centre }: Seek, probe: Probe): boolean {
  const margins = marginsBeside(probe.margins, centre.margins);
  return (
    breaches(margins.filter((_, side) => centre.margins[side] < 0)) < breaches(centre.margins) &&
    breaches(margins) <= breaches(centre.margins)
  );
}

/** The distance from feasibility, with each margin scaled by its slope at the centre. */
function shortfall({ centre, watched }: Seek, probe: Probe, slopes: Vector): number {
  const margins = marginsBeside(probe.margins, centre.margins);
  const isNewlyBroken = margins.some(
    (margin, side) => margin < 0 && centre.margins[side] >= 0 && !watched.includes(side),
  );
  if (isNewlyBroken || margins.length === 0) return Infinity;
  return norm(watched.map((side, j) => Math.min(0, margins[side]) / slopes[j] || 0));
}

function judgeStep(search: Seek, probe: Probe, slopes: Vector): void {
  if (sameVector(probe.x, search.centre.x)) search.ending = 'stranded';
  const length = lengthOf(search.shape, offsetFromCentre(search, probe.x));
  const before = shortfall(search, search.centre, slopes);
  const after = probe.verdict === 'infeasible' ? shortfall(search, probe, slopes) : Infinity;
  if (after < before) search.centre = probe;
  search.stalls = after < 0.8 * before ? Math.max(0, search.stalls - 1) : search.stalls + 1;
  search.isBlind = !((before - after) / Math.min(before, length) > 0.25);
  search.radius = search.isBlind
    ? Math.max(search.radius / 10, Math.min(search.radius, length) * (after < before ? 1 : 0.5))
    : Math.min(1, Math.max(search.radius / 2, 2.5 * length));
}

function learn(world: World, search: Seek, findings: readonly Finding<Note>[]): void {
  for (const { probe, note } of findings) {
    keepProbe(world, search, probe);
    if (search.ending !== null) continue;
    if (probe.verdict === 'feasible') [search.centre, search.ending] = [probe, 'feasible'];
    else if (search.centre.verdict === 'unchecked') search.centre = probe;
    else if (note) judgeStep(search, probe, note.slopes);
    else if (search.isOnPlateau && probe.verdict === 'infeasible' && leavesPlateau(search, probe))
      Object.assign(search, {
        centre: probe,
        isOnPlateau: false,
        isBlind: true,
        polls: 0,
        radius: POLLS[0],
      });
  }
}

function nextAims(world: World, search: Seek): Aim<Note>[] | null {
  if (world.proposed === 0) return [{ x: search.centre.x, note: null, checkOnly: true }];
  if (world.pending.length > 0) return [];
  if (search.centre.verdict !== 'infeasible') return null;
  const probes = search.isBlind ? probeGaps(world, search) : [];
  search.isBlind = false;
  if (probes.length > 0) return probes;
  const step = search.isOnPlateau ? null : takeStep(world, search);
  if (!search.isOnPlateau) return step && [step];
  const polls = poll(world, search);
  if (polls.length === 0) search.ending = 'blocked';
  return polls.length > 0 ? polls : null;
}

export const seek: Search<Seek, Note> = {
  skill: 'restoring',
  stateSchema,
  noteSchema,
  begin(world) {
    const search = {
      ...siteAt(world.brief),
      ending: null,
      isBlind: true,
      steps: 0,
      stalls: 0,
      isOnPlateau: false,
      polls: 0,
    };
    for (const probe of nearbyProbes(world, search, NEAR, complexSize(search, 1)))
      keepProbe(world, search, probe);
    return search;
  },
  propose(world, search) {
    const aims = search.ending === null ? nextAims(world, search) : null;
    return (
      aims ?? { ending: search.ending ?? 'stranded', x: search.centre.x, radius: search.radius }
    );
  },
  learn,
  appetite: (axes) => axes + 1,
  show: () => ({ ijk: 3, vertices: [] }),
};
