import type { Flags } from '../flags';
import { gatherPast, pointsIn } from '../runs/past';
import { reopen } from '../runs/reopen';

export function add(folder: string, paths: string[], flags: Flags): Promise<number> {
  return reopen(folder, flags, (source) => async ({ session }) => {
    const held = pointsIn(folder).observations;
    const { known, notes } = await gatherPast(source, paths, session.state.nextId, held);
    await session.observe(known);
    return notes;
  });
}
