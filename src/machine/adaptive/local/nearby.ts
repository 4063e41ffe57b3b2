import { dot } from '../../../numerics/algebra/vector';
import { entriesOf } from '../archive/archive';
import type { World } from '../searches/search';
import { readProbe } from './failures';
import { liesInFrame, offsetOf } from './frame';
import type { Probe } from './probe';
import { ballOf, type Site } from './site';

/** Points nearer than this to each other, in radii, tell a model no more than one of them does. */
const HUDDLE = 0.02;

/** What the archive has within `reach` radii of the centre: at most `most`, the nearest last. */
export function nearbyProbes(world: World, site: Site, reach: number, most: number): Probe[] {
  const { frame, centre } = site;
  const found = [];
  // The last entry of a ball depends on the last axis alone, which rules out most points cheaply.
  const last = frame.axes.length - 1;
  const i = last < 0 || frame.logs.includes(last) ? -1 : frame.axes[last];
  const furthest =
    i < 0
      ? 0
      : (reach * site.radius * frame.units[last]) / (site.shape.factor[last].at(-1) as number);
  for (const entry of entriesOf(world.archive)) {
    if (i >= 0 && Math.abs(entry.x[i] - centre.x[i]) > furthest) continue;
    const isTelling = entry.f !== null || entry.measures.length > 0;
    if (!isTelling || !liesInFrame(frame, entry.x, centre.x)) continue;
    const ball = ballOf(site, offsetOf(frame, entry.x, centre.x));
    const square = dot(ball, ball);
    if (square > HUDDLE * HUDDLE && square <= reach * reach) found.push({ entry, ball, square });
  }
  // Of two at one point, the later knows more.
  found.reverse().sort((a, b) => a.square - b.square);
  const chosen: typeof found = [];
  for (const each of found) {
    if (chosen.length >= most) break;
    const isHuddled = chosen.some(
      ({ ball, square }) =>
        square + each.square - 2 * dot(ball, each.ball) < HUDDLE * HUDDLE * each.square,
    );
    if (!isHuddled) chosen.push(each);
  }
  return chosen.reverse().map(({ entry }) => readProbe(world, entry, world.brief));
}
