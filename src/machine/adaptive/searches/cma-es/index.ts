// The redrawn complex: drawn anew round the weighted centroid of its better half, with its worst
// vertices reflected. Only the order of the values counts, so kinks, steps and noise do no harm.
import { zeros } from '../../../../numerics/algebra/vector';
import { valueOf } from '../../../trial';
import { keepProbe } from '../../local/limit-models';
import { mendOnLimits } from '../../local/mending';
import { siteAt } from '../../local/site';
import type { Finding, Search, World } from '../search';
import { draw, usualCount, vertexCount } from './draw';
import { closeGeneration } from './follow';
import { noteSchema, stateSchema, type Note, type Redraw } from './state';

function learn(world: World, search: Redraw, findings: readonly Finding<Note>[]): void {
  const { axes, stepped } = search.frame;
  const returned = search.returned.slice();
  for (const { probe, aim, note } of findings) {
    const f = valueOf(probe);
    keepProbe(world, search, probe);
    if (note?.role === 'origin' || (f ?? Infinity) < (valueOf(search.centre) ?? Infinity))
      search.centre = { ...probe, residuals: null };
    if (note === null || note.role === 'origin') continue;
    // An integer counts where it was drawn, or rounding would pull the complex flat.
    const drawn = probe.x.slice();
    for (const axis of stepped) drawn[axes[axis]] = aim[axes[axis]] + 0;
    returned.push({ x: probe.x, drawn, f, role: note.role });
  }
  search.returned = returned;
  const isWhole = returned.length >= (world.isRolling ? vertexCount(world, search) : 1);
  if (isWhole) search.ending ??= closeGeneration(world, search);
}

export const redraw: Search<Redraw, Note> = {
  skill: 'jagged',
  stateSchema,
  noteSchema,
  begin: ({ brief }) => ({
    ...siteAt(brief),
    ending: null,
    mean: brief.origin,
    shapePath: zeros(brief.frame.axes.length),
    sizePath: zeros(brief.frame.axes.length),
    reflections: [],
    asked: 0,
    returned: [],
    vertices: [],
    retired: [],
    curvature: null,
    generation: 0,
    history: [],
    stalls: 0,
    spread: brief.spread,
  }),
  propose(world, search) {
    const { centre, radius, spread, frame } = search;
    if (world.proposed === 0) return [{ x: centre.x, note: { role: 'origin', repair: null } }];
    if (valueOf(centre) === null) {
      if (world.pending.length > 0) return [];
      search.ending = centre.verdict === 'infeasible' ? 'infeasible' : 'stranded';
    } else if (frame.axes.length === 0) search.ending = 'converged';
    const { ending } = search;
    return ending
      ? { ending, x: centre.x, radius, metric: search.shape.metric, spread }
      : draw(world, search);
  },
  learn,
  mend: mendOnLimits,
  appetite: (axes) => Math.max(4 * usualCount(axes), axes),
  show: ({ vertices, centre }) => ({ ijk: centre.f === null ? 1 : 4, vertices }),
};
