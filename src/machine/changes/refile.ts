// Going through all that a run holds, after something has changed under it.
import {
  emptyArchive,
  entriesOf,
  entryOf,
  withEntries,
  type Entry,
} from '../adaptive/archive/archive';
import { beginAgain } from '../adaptive/campaign/news';
import type { Machine } from '../state';
import type { Outcome, Trial } from '../trial';
import { identityOf, isBlank, verdictOf, type Rewrite } from './judge';
import { offer } from './observe';

/** The archive's entries, with the members of its front that have aged out. */
function filedIn({ archive }: Machine): Entry[] {
  const entries = entriesOf(archive);
  const held = new Set(entries.map(identityOf));
  const aged = archive.front.members.filter((member) => !held.has(identityOf(member)));
  return [...aged.map((member) => entryOf(member, sourceOf(member))), ...entries];
}

const sourceOf = (outcome: Outcome): string => (outcome as Partial<Entry>).source ?? 'earlier';

/** Every outcome that the state holds, filed or not. */
export function heldBy(state: Machine): (Entry | Trial)[] {
  return [...filedIn(state), ...state.trials];
}

function staysOpen({ needs }: Trial, verdict: Outcome['verdict']): boolean {
  if (needs === null) return false;
  return verdict === 'feasible' || (verdict === 'unchecked' && needs !== 'objective');
}

/**
 * Rewrites every outcome and judges it again, adds the `recalled` ones, withdraws the trials that
 * no longer hold, and works out the best point anew. The searches then begin again from the archive.
 */
export function refile(state: Machine, rewrite: Rewrite, recalled: readonly Entry[] = []): void {
  const entries = [...recalled, ...filedIn(state).flatMap((old) => rewrite(old) ?? [])];
  const open: Trial[] = [];
  for (const old of state.trials) {
    const trial = old.verdict === 'outside' ? null : rewrite(old);
    if (trial === null) continue;
    const verdict = verdictOf(state, trial);
    const isOpen = staysOpen(trial, verdict);
    if (isOpen) open.push(trial.number === 0 ? { ...trial, number: trial.id ?? 0 } : trial);
    // An amendment may have given an open trial the very checks that it waits for.
    const isWhole = verdict === 'feasible' && trial.f !== null;
    if (trial.wasAsked && (!isOpen || isWhole)) entries.push(entryOf(trial, 'late'));
  }
  const judged = entries
    .map((entry) => ({ ...entry, verdict: verdictOf(state, entry) }))
    .filter((entry) => entry.verdict === 'failed' || !isBlank(entry));
  state.archive = withEntries(state, emptyArchive(), judged);
  state.trials = open;
  state.requests = state.requests.flatMap((request) => {
    const trial = open.find(({ id }) => id === request.id);
    return trial ? [{ ...request, x: trial.x.slice() }] : [];
  });
  state.best = state.nearMiss = null;
  for (const entry of judged) offer(state, entry);
  for (const trial of open) offer(state, { ...trial, verdict: verdictOf(state, trial) });
  [state.H, state.FF] = [[], []];
  state.changes++;
  beginAgain(state);
}
