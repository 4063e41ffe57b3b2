import { hashNumbers } from '../../numerics/hash';
import type { Observation } from '../../problem/types';
import { offerAsBest, offerAsNearMiss } from '../answers/absorb';
import { entryAt, hasPlace, KNOWN, withEntries, type Entry } from '../adaptive/archive/archive';
import { beginAgain, hearOf } from '../adaptive/campaign/news';
import type { Machine } from '../state';
import type { Outcome, Setting } from '../trial';
import { enter, tidied, verdictOf } from './judge';

/** Lets a judged point compete as the best one, and as the nearest to feasible. */
export function offer(state: Machine, outcome: Outcome): void {
  const { verdict, measures } = outcome;
  if (verdict === 'outside' || verdict === 'unchecked') return;
  if (measures.length > 0) offerAsNearMiss(state, outcome);
  if (verdict === 'feasible') offerAsBest(state, outcome);
}

export function entryFor(state: Setting, id: number, observation: Observation): Entry {
  const entry: Entry = {
    x: tidied(state, observation.x),
    ids: [],
    number: id,
    verdict: 'unchecked',
    box: null,
    measures: [],
    f: null,
    parts: null,
    source: KNOWN,
  };
  enter(state, entry, id, observation);
  entry.verdict = verdictOf(state, entry);
  return entry;
}

/** Tells whether a run is given the same known points that it began with. 0 for none. */
export function hashOfKnown(known: readonly Observation[]): number {
  return known.reduce(
    (hash, { x, objective, residuals = [], objectives = [], constraints = [] }) => {
      const readings = constraints.map((each) => (typeof each === 'number' ? each : each.value));
      const results = [objective ?? NaN].concat(residuals, objectives, readings);
      return hashNumbers(
        [hash].concat(
          x,
          results.map((value) => (Number.isFinite(value) ? value + 0 : 0)),
        ),
      );
    },
    0,
  );
}

/** An open trial at a known point needs only its checks, unless readings vary or come with those. */
function shareValues(state: Machine): void {
  if (state.options.noise || state.spec.combined) return;
  state.trials = state.trials.map((trial) => {
    const isChecking =
      trial.f === null && (trial.needs === 'bounds' || trial.needs === 'constraints');
    const known = isChecking ? entryAt(state.archive, trial.x) : undefined;
    if (!known || known.f === null) return trial;
    return { ...trial, ids: [trial.ids[0] ?? 0, known.ids[1]], f: known.f, parts: known.parts };
  });
}

/** Takes in checked points from elsewhere, each under the next id. */
export function takeObservations(state: Machine, observations: readonly Observation[]): void {
  const entries = observations
    .map((observation) => entryFor(state, state.nextId++, observation))
    .filter((entry, k) => hasPlace(state, entry) && observations[k].isStale !== true);
  state.archive = withEntries(state, state.archive, entries);
  for (const entry of entries) offer(state, entry);
  shareValues(state);
  state.changes++;
  const hasGivenUp = state.stop !== null && state.stop !== 'budget' && state.stop !== 'target';
  if (hasGivenUp) beginAgain(state);
  else hearOf(state, entries);
}
