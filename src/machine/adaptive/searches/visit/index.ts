// Visiting given points: a survey of the whole box, lattice points, or known points to be checked.
import * as z from 'zod/mini';
import { mostProjections } from '../../local/linear';
import type { Search } from '../search';

const stateSchema = z.object({});

export const visit: Search<z.infer<typeof stateSchema>, null> = {
  skill: 'sampling',
  stateSchema,
  noteSchema: z.null(),
  begin: () => ({}),
  propose(world) {
    const { brief, proposed, pending, room, isRolling } = world;
    const most = isRolling ? room : Math.max(room, mostProjections(world));
    const points = brief.points.slice(proposed, proposed + most);
    if (points.length > 0 || pending.length > 0) return points.map((x) => ({ x, note: null }));
    return { ending: 'converged', x: brief.origin, radius: brief.radius };
  },
  // What came back is in the archive, where the next pass finds it.
  learn: () => undefined,
  appetite: () => Infinity,
  show: () => ({ ijk: 2, vertices: [] }),
};
