// What the campaign does when the archive changes under it.
import type { Machine } from '../../state';
import { propose, valueOf } from '../../trial';
import type { Entry } from '../archive/archive';
import { FIRST_RADIUS } from '../origins/plan';
import { tell } from './dispatch';
import { due } from './choices/follow-ups';
import { checksFor, freshCampaign, isLeading, type AdaptiveState } from './state';

/** Drops the searches' own memory, so that they begin again from the archive. Open trials stay open. */
export function beginAgain(state: Machine): void {
  state.trials = state.trials.map((trial) => ({ ...trial, owner: null }));
  state.search = freshCampaign(state);
}

/** More points than this, at once, change the picture too much for the passes under way. */
const MOST_NEWS = 10;

/** Call it after adding `entries` to the archive and offering them as the best point. */
export function hearOf(machine: Machine, entries: readonly Entry[]): void {
  const state = machine as AdaptiveState;
  if (entries.length > MOST_NEWS) return beginAgain(state);
  tell(
    state,
    entries.map((entry) => ({ ...propose(state, entry.x, 'objective'), ...entry })),
  );
  const { search, best } = state;
  search.checksLeft = checksFor(state.spec);
  search.idlePasses = search.barrenPoints = 0;
  if (!entries.some((entry) => best !== null && valueOf(entry) === best.f)) return;
  search.gainedAt = { restart: state.restart, calls: state.counters.objective };
  search.confirmed = [];
  // The first pass sets out from the best point anyway.
  if (search.firsts === 0) return;
  if (!search.passes.some((pass) => isLeading(pass) && pass.search === 'descent'))
    search.due = [due('polish', FIRST_RADIUS / 3), ...search.due];
}
