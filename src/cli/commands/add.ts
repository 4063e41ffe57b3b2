import type { Session } from '../../host/keeping/session';
import { KNOWN } from '../../machine/adaptive/archive/archive';
import { heldBy } from '../../machine/changes/refile';
import { sameVector } from '../../numerics/algebra/vector';
import type { Observation } from '../../problem/types';
import { questionsOf } from '../by-hand/questions';
import type { Flags } from '../flags';
import { gatherPast } from '../past/gather';
import { Held } from '../past/held';
import { reopen } from '../runs/reopen';

/** Gives the rows that came without constraint values those that the sheet has gained. */
async function fillIn(session: Session, rows: readonly Observation[]): Promise<string[]> {
  const ids: number[] = [];
  for (const { x, constraints } of rows) {
    const lacking = heldBy(session.state).find(
      (held) =>
        'source' in held &&
        held.source === KNOWN &&
        held.verdict !== 'failed' &&
        held.measures.length === 0 &&
        sameVector(held.x, x),
    );
    if (lacking === undefined) continue;
    const id = Math.max(...lacking.ids);
    await session.amend(id, { constraints });
    ids.push(id);
  }
  return ids.length > 0 ? [`Filled in the constraint values of: point ${ids.join(', ')}.`] : [];
}

export function add(folder: string, paths: string[], flags: Flags): Promise<number> {
  return reopen(folder, flags, (source) => async ({ session }) => {
    const { state } = session;
    const { known, fuller, notes } = await gatherPast(source, paths, state.nextId, Held.of(folder));
    const asked = questionsOf(source, state.requests);
    await session.observe(known);
    const filled = await fillIn(session, fuller);
    const open = asked
      .filter(
        ({ id, x }) =>
          state.requests.some((each) => each.id === id) &&
          known.some((row) => sameVector(row.x, x)),
      )
      .map(
        ({ id }) => `A row has the settings of point ${id}, which stays open until you tell it.`,
      );
    return [...notes, ...filled, ...open];
  });
}
