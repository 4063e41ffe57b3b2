// States of earlier formats, brought to the present one. What they return has yet to be checked.
import { emptyArchive, entriesOf } from '../machine/adaptive/archive/archive';
import { fileForeign } from '../machine/changes/handover';
import type { Machine } from '../machine/state';
import type { Outcome } from '../machine/trial';
import { isObject } from '../problem/schema';

type Data = Record<string, unknown>;

function trialsFrom1(trials: unknown): unknown {
  const added = { ids: [], parts: null, wasAsked: true, isLast: false, owner: null };
  return Array.isArray(trials) ? trials.map((trial: Data) => ({ ...added, ...trial })) : trials;
}

export function stateFrom1(state: unknown): unknown {
  if (!isObject(state)) return state;
  const { counters, firstFailure, search, options } = state as Record<string, Data | null>;
  // Format 1 counted failures only in all. Its journal, where there is one, has the kinds.
  const kind = typeof firstFailure?.kind === 'string' ? firstFailure.kind : 'objective';
  const draft = options?.strategy === 'classic' && search?.draft;
  return {
    ...state,
    trials: trialsFrom1(state.trials),
    failed: { bounds: 0, constraints: 0, objective: 0, [kind]: counters?.failures },
    changes: 0,
    knownHash: 0,
    archive: emptyArchive(),
    ...(isObject(draft) && {
      search: { ...search, draft: { ...draft, accepted: trialsFrom1(draft.accepted) } },
    }),
  };
}

/** Format 1 had no archive. Without a journal, only the best point can fill it. */
export function seedArchive(state: Machine): void {
  if (state.best === null) return;
  const { id, x, f, box, measures } = state.best;
  const ids = [state.spec.combined ? id : 0, id];
  const best: Outcome = { x, ids, verdict: 'feasible', box, measures, f, parts: null };
  fileForeign(state, [best]);
}

/** Before format 3 a trial had no number. It is the earliest id that the trial still holds. */
export function numberTrials({ archive, trials }: Machine): void {
  const earliest = (ids: readonly (number | null)[]): number =>
    Math.min(...ids.map((id) => id || Infinity));
  for (const outcome of [...entriesOf(archive), ...trials]) {
    const number = earliest('needs' in outcome ? [...outcome.ids, outcome.id] : outcome.ids);
    if (number < Infinity) outcome.number = number;
  }
}
