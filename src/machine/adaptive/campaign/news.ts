// What the campaign does when the archive changes under it.
import type { Machine } from '../../state';
import { propose, valueOf } from '../../trial';
import type { Entry } from '../archive/archive';
import { skillOf } from '../searches';
import { MOST_NEWS, RADIUS } from '../constants';
import { tell } from './dispatch';
import { noteGain } from './review';
import { descendAt, SLOPES } from './starts/polish';
import { checksFor, freshCampaign, isLeading, type AdaptiveState } from './state';

/** Drops the searches' own memory, so that they begin again from the archive. Open trials stay open. */
export function beginAgain(state: Machine): void {
  state.trials = state.trials.map((trial) => ({ ...trial, owner: null }));
  state.search = freshCampaign(state);
}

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
  noteGain(state);
  // The first pass sets out from the best point anyway.
  if (search.turns.first === 0 || state.options.noise || state.spec.objectives) return;
  const due = state.spec.residuals ? [descendAt(RADIUS.near), SLOPES] : [descendAt(RADIUS.near)];
  if (!search.passes.some((pass) => isLeading(pass) && skillOf(pass) === 'rippled'))
    search.due = [...due, ...search.due];
}
