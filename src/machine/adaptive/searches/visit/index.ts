// Visiting given points: a survey of the whole box, lattice points, or known points to be checked.
import * as z from 'zod/mini';
import type { Search } from '../search';

const stateSchema = z.object({});

export const visit: Search<z.infer<typeof stateSchema>, null> = {
  skill: 'sampling',
  stateSchema,
  noteSchema: z.null(),
  begin: () => ({}),
  propose({ brief, proposed, pending, room, isRolling }) {
    const points = brief.points.slice(proposed, isRolling ? proposed + room : undefined);
    if (points.length > 0 || pending.length > 0) return points.map((x) => ({ x, note: null }));
    return { ending: 'converged', x: brief.origin, radius: brief.radius };
  },
  // What came back is in the archive, where the next pass finds it.
  learn: () => undefined,
  appetite: () => Infinity,
  show: () => ({ ijk: 2, vertices: [] }),
};
