import { dot } from '../../../numerics/vector';
import { entriesOf } from '../archive/archive';
import type { World } from '../searches/search';
import { liesInFrame, offsetOf } from './frame';
import { probeOf, type Probe } from './probe';
import { ballOf, type Site } from './site';

/** Points nearer than this to each other, in radii, tell a model no more than one of them does. */
const HUDDLE = 0.02;

/** What the archive has within `reach` radii of the centre: at most `most`, the nearest last. */
export function nearbyProbes(world: World, site: Site, reach: number, most: number): Probe[] {
  const { frame, centre } = site;
  const found = [];
  for (const entry of entriesOf(world.archive)) {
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
  return chosen.reverse().map(({ entry }) => probeOf(world, entry, world.brief.goal));
}
