import { sameVector } from '../../../../numerics/algebra/vector';
import { valueOf } from '../../../trial';
import type { Probe, Vertex } from '../../local/probe';
import { coefficientCount, complexSize, viewOf, type View } from '../../local/site';
import type { World } from '../search';
import type { Descent } from './state';

/** Up to this many axes, dropped vertices are kept until they and the complex fix a quadratic. */
const MOST_AXES_FOR_WHOLE_FITS = 16;

export function retiredSize(world: World, search: Descent): number {
  if (search.frame.axes.length > MOST_AXES_FOR_WHOLE_FITS) return 0;
  return Math.max(0, Math.ceil(1.1 * coefficientCount(search)) - complexSize(search, world.batch));
}

/** Drops the vertices that matter least, and returns the view of the rest. The centre comes first. */
export function trimComplex(world: World, search: Descent): View {
  const { vertices, centre } = search;
  const view = viewOf(search, vertices, complexSize(search, world.batch) - 1);
  const kept: Vertex[] = [{ x: centre.x, f: centre.f as number }];
  for (const index of view.indices) kept.push(vertices[index]);
  const most = retiredSize(world, search);
  if (most > 0 && view.dropped.length > 0)
    search.retired = search.retired
      .concat(view.dropped.map((index) => vertices[index]))
      .slice(-most);
  search.vertices = kept;
  return view;
}

/** Adds a point to the complex. A value that came with an infeasible one is as good for the model. */
export function addVertex(search: Descent, { x, f }: Probe): void {
  if (f !== null && !search.vertices.some((vertex) => sameVector(vertex.x, x)))
    search.vertices = search.vertices.concat([{ x, f }]);
}

/** Adds the point, and makes it the centre if it is the best. */
export function admit(search: Descent, probe: Probe): void {
  addVertex(search, probe);
  if ((valueOf(probe) ?? Infinity) < (valueOf(search.centre) ?? Infinity))
    search.centre = { ...probe, residuals: null };
}
