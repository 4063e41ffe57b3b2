import { fitQuadratic, prepareDesign, type Design } from '../../../numerics/fits/quadratic-fit';
import type { Limit } from '../../../numerics/steps/trust-step';
import { withoutCliffs } from '../../../numerics/fits/cliffs';
import { sameVector, scaled } from '../../../numerics/algebra/vector';
import type { World } from '../searches/search';
import { hasSlope, mayJump } from './failures';
import { roomOn, sidesHit, sidesOf, UNLIMITED, type Probe } from './probe';
import { complexSize, viewOf, type Site, type View } from './site';

/** Entries of all the limits' curvatures above which they are modelled as linear. */
const MOST_CURVATURE_ENTRIES = 100_000;

/** A fall this many times the typical one is a cliff. */
const CLIFF = 100;

export function hasLimits({ spec }: World, site: Site): boolean {
  return spec.constraints.length > 0 || site.hitBounds.length > 0;
}

export function noteHitBounds(world: World, site: Site, probe: Probe): void {
  const hit = sidesHit(world, probe);
  if (hit.length > 0) site.hitBounds = [...new Set([...site.hitBounds, ...hit])];
}

/** Keeps what a point showed about the limits, for their models. */
export function keepProbe(world: World, site: Site, probe: Probe): void {
  if (probe.margins.length === 0) return;
  noteHitBounds(world, site, probe);
  const others = site.probes.filter(({ x }) => !sameVector(x, probe.x));
  site.probes = [...others, { ...probe, residuals: null }];
}

/** Drops the probes that matter least, and returns the view of the rest. */
export function trimProbes(world: World, site: Site): View {
  const { probes } = site;
  const most = Math.ceil((site.frame.axes.length > 40 ? 1 : 1.5) * complexSize(site, world.batch));
  const view = viewOf(site, probes, most);
  site.probes = [...view.indices.map((index) => probes[index]), site.centre];
  return view;
}

/** The margins worth a model: those that the probes show could reach zero nearby. */
function marginsToWatch(world: World, { centre, probes, hitBounds }: Site): number[] {
  return sidesOf(world, centre, hitBounds).filter((side) => {
    const own = centre.margins[side];
    if (!hasSlope(world, side, own)) return false;
    let swing = 0;
    for (const { margins } of probes) {
      if (margins[side] < UNLIMITED) swing = Math.max(swing, Math.abs(margins[side] - own));
    }
    return swing > 0 && own < 30 * swing;
  });
}

/** How much of each value a fit may put down to jumps. */
const smoothingAt = (world: World, { radius }: Site): number => (mayJump(world, radius) ? 0.3 : 0);

/** Models of the margins near the centre, one for each of `site.watched`. */
export function fitLimits(world: World, site: Site, noise = smoothingAt(world, site)): Limit[] {
  if (!hasLimits(world, site)) {
    if (site.probes.length > 0) site.probes = site.probes.slice(-complexSize(site, world.batch));
    return [];
  }
  const { offsets, balls } = trimProbes(world, site);
  const sides = marginsToWatch(world, site);
  const size = site.frame.axes.length;
  const curved = sides.length * size * size <= MOST_CURVATURE_ENTRIES;
  const { margins } = site.centre;
  const designs = new Map<string, Design>();
  const fitted = sides.flatMap((side) => {
    const rises: number[] = [];
    const unread: number[] = [];
    offsets.forEach((_, i) => {
      const margin = site.probes[i].margins[side];
      if (margin < UNLIMITED) rises.push(margin - margins[side]);
      else unread.push(i);
    });
    // Margins that were read at the same points share a design.
    const read = (rows: number[][]): number[][] => rows.filter((_, i) => !unread.includes(i));
    const key = unread.join();
    const design =
      designs.get(key) ?? prepareDesign(read(offsets), read(balls), site.shape, site.radius, noise);
    designs.set(key, design);
    const earlier = curved ? (site.limitCurvatures[site.watched.indexOf(side)] ?? null) : null;
    // Points next to those that are barred often have wild margins.
    const capped = mayJump(world, site.radius)
      ? scaled(withoutCliffs(scaled(rises, -1), read(balls), CLIFF), -1)
      : rises;
    const model = fitQuadratic(design, margins[side], capped, earlier, curved);
    return model ? [{ side, limit: { ...model, room: roomOn(margins, side) } }] : [];
  });
  site.watched = fitted.map(({ side }) => side);
  site.limitCurvatures = fitted.map(({ limit }) => limit.curvature);
  return fitted.map(({ limit }) => limit);
}
