import { sameVector } from '../../numerics/algebra/vector';
import { questionsOf } from '../by-hand/questions';
import type { Flags } from '../flags';
import { gatherPast } from '../past/gather';
import { Held } from '../past/held';
import { updateConstraints } from '../past/held-again';
import { reopen } from '../runs/reopen';

export function add(folder: string, paths: string[], flags: Flags): Promise<number> {
  return reopen(folder, flags, (source) => async ({ session }) => {
    const { state } = session;
    const { known, again, notes } = await gatherPast(source, paths, state.nextId, Held.of(folder));
    const asked = questionsOf(source, state.requests);
    await session.observe(known);
    const updated = await updateConstraints(session, source, folder, again);
    const open = asked
      .filter(
        ({ id, x }) =>
          state.requests.some((each) => each.id === id) &&
          known.some((row) => sameVector(row.x, x)),
      )
      .map(
        ({ id }) => `A row has the settings of point ${id}, which stays open until you tell it.`,
      );
    return [...notes, ...updated, ...open];
  });
}
