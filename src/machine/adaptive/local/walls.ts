// Hidden constraints: planes between the points near a search that are barred, and those that are not.
import { separatingPlanes, type Plane, type Sided } from '../../../numerics/fits/separating-planes';
import type { Limit } from '../../../numerics/steps/trust-step';
import { dot, norm, scaled, type Vector } from '../../../numerics/algebra/vector';
import { entriesOf, type Archive } from '../archive/archive';
import type { World } from '../searches/search';
import { flatBreaches, isBarred, readProbe } from './failures';
import { liesInFrame, offsetOf, type Frame } from './frame';
import { UNLIMITED, type Probe } from './probe';

/** With more axes, a plane takes more failures to learn than it saves. */
const MOST_AXES = 30;
const MOST_WALLS = 5;
/** For each axis: the nearest points that are looked at, and the latest among which one must be barred. */
const NEAREST = 10;
const LATEST = 3;
/** One failure, or this share of the nearest points failing, may be chance. */
const CHANCE = 0.1;
/** A border may bend by this much at one unit from the centre, and by three times that round good points. */
const BEND = 0.5;
/** The share of the barred points that is tried next, when no plane keeps them all out. */
const KEPT = 0.7;
/** Steps keep inside every plane this much in doubt: at the least, and more while all points are barred. */
const DOUBT = { least: 0.5, more: 3 };

interface Near {
  probe: Probe;
  offset: number[];
  distance: number;
}

const marginAt = ({ value, gradient }: Plane, { offset }: Near): number =>
  value + dot(gradient, offset);
const slackAt = ({ distance }: Near, unit: number): number =>
  BEND * distance * distance + 1e-4 * unit;

/** The planes against as many of the barred points as one can keep out, and the points that it lets through. */
function wallAgainst(inside: Near[], barred: Near[], doubt: number): [Plane[], Near[]] {
  for (let group = barred; group.length > 0;) {
    const unit = group[group.length >> 1].distance;
    const sided = (near: Near, isInside: boolean): Sided => ({
      offset: scaled(near.offset, 1 / unit),
      isInside,
      slack: slackAt(near, unit) / unit,
    });
    const points = [
      ...inside.map((near) => sided(near, true)),
      ...group.map((near) => sided(near, false)),
    ];
    const planes = separatingPlanes(points, doubt).map(({ value, gradient }) => ({
      value: value * unit,
      gradient,
    }));
    if (planes.length === 0) break;
    const depth = (near: Near): number => marginAt(planes[0], near) / slackAt(near, unit);
    if (inside.every((near) => depth(near) > -3) && group.every((near) => depth(near) < 1))
      return [planes, barred.filter((near) => depth(near) >= 1)];
    const lean = (near: Near): number => marginAt(planes[0], near) / near.distance;
    const kept = group
      .toSorted((a, b) => lean(a) - lean(b))
      .slice(0, Math.floor(KEPT * group.length));
    group = group.filter((near) => kept.includes(near));
  }
  return [[], barred];
}

/** Each wall keeps out at least `least` of the barred points that the ones before it let through. */
function wallsBetween(inside: Near[], barred: Near[], least: number, doubt: number): Limit[] {
  const walls: Limit[] = [];
  for (let left = barred, count = 0; left.length >= least && count < MOST_WALLS; count++) {
    const [planes, through] = wallAgainst(inside, left, doubt);
    if (left.length - through.length < least) break;
    for (const { value, gradient } of planes)
      walls.push({ value: Math.max(0, value), gradient, curvature: null, room: UNLIMITED });
    left = through;
  }
  return walls;
}

function fitWalls(world: World, frame: Frame, centre: Vector): Limit[] {
  const nearest = entriesOf(world.archive)
    .flatMap((entry) => {
      if (entry.verdict === 'outside' || !liesInFrame(frame, entry.x, centre)) return [];
      const offset = offsetOf(frame, entry.x, centre);
      return [{ entry, offset, distance: norm(offset) }];
    })
    .sort((a, b) => a.distance - b.distance)
    .slice(0, NEAREST * (frame.axes.length + 1))
    .map(({ entry, ...place }): Near => ({
      probe: readProbe(world, entry, world.brief),
      ...place,
    }));
  const where = (holds: (probe: Probe) => boolean): Near[] =>
    nearest.filter(({ probe }) => holds(probe));
  const doubt = DOUBT.least + DOUBT.more * world.signs.share * world.signs.share;
  const [valued, failed] = [
    where(({ f }) => f !== null),
    where(({ verdict }) => verdict === 'failed'),
  ];
  const sides = [...new Set(nearest.flatMap(({ probe }) => flatBreaches(world, probe)))];
  return [
    ...wallsBetween(valued, failed, Math.max(2, CHANCE * nearest.length), doubt),
    ...sides.flatMap((side) => {
      const kept = where(({ margins }) => margins[side] >= 0 && margins[side] < UNLIMITED);
      return wallsBetween(
        kept,
        where(({ margins }) => margins[side] < 0),
        1,
        doubt,
      );
    }),
  ];
}

/** A search asks several times for each step. */
const latest = new WeakMap<Archive, { frame: Frame; centre: Vector; walls: Limit[] }>();

/** The walls round a point that has a value, as margins. There are none unless points are being barred. */
export function wallsAround(world: World, frame: Frame, { x: centre, f }: Probe): Limit[] {
  const { archive, signs } = world;
  const { length } = frame.axes;
  const isHeldUp = (signs.sinceBarred ?? Infinity) < LATEST * (length + 1);
  if (!isHeldUp || f === null || length > MOST_AXES) return [];
  const known = latest.get(archive);
  if (known?.frame === frame && known.centre === centre) return known.walls;
  const walls = fitWalls(world, frame, centre);
  latest.set(archive, { frame, centre, walls });
  return walls;
}

/** Whether the probe was barred, and the walls now keep steps from the centre away from it. */
export function isWalledOff(
  world: World,
  { frame, centre }: { frame: Frame; centre: Probe },
  probe: Probe,
): boolean {
  if (!isBarred(world, probe)) return false;
  const offset = offsetOf(frame, probe.x, centre.x);
  return wallsAround(world, frame, centre).some(
    ({ value, gradient }) => value + dot(gradient, offset) < 0,
  );
}
