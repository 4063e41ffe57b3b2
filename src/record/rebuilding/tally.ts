// Counting a journal's answers into a state, without the moves that asked for them.
import { entryAt } from '../../machine/adaptive/archive/archive';
import { absorbForeign, fileForeign } from '../../machine/changes/handover';
import { isBlank, verdictOf } from '../../machine/changes/judge';
import type { Machine } from '../../machine/state';
import type { Outcome } from '../../machine/trial';
import type { JournalEntry } from '../journal-reader';
import { WINDOW } from '../table/numbering';

export class Tally {
  /** The recent trials that may get another answer, by number. */
  private readonly open = new Map<number, Outcome>();

  /** Changes the state's counters and best point, and files each trial once its answers are in. */
  take(state: Machine, { request, evaluation, asked }: JournalEntry, number: number): void {
    const { id, x, kind } = request;
    // What was checked at a point holds for a further objective call there.
    const filed = number !== id || kind === 'objective' ? entryAt(state.archive, x) : undefined;
    const checked = filed && number === id && { ...filed, ids: [], f: null, parts: null };
    const earlier = this.open.get(number) ?? (checked || filed);
    const trial = absorbForeign(state, request, evaluation, { earlier, asked, number });
    this.open.delete(number);
    // A request for bounds may have moved the point.
    const isLeft = trial.x !== x || trial.verdict === 'outside';
    if (kind === 'bounds' && trial.verdict !== 'failed' && isLeft) return;
    // Older journals do not say which bounds were those of a point that the run chose.
    const box = trial.box ?? (state.spec.movingBounds && !asked ? state.box : null);
    const outcome: Outcome = { ...trial, x, box };
    if (trial.verdict !== 'failed') outcome.verdict = verdictOf(state, outcome);
    const mayGoOn =
      outcome.verdict === 'unchecked' || (outcome.verdict === 'feasible' && outcome.f === null);
    if (mayGoOn) this.open.set(number, outcome);
    else fileForeign(state, [outcome]);
    if (this.open.size > WINDOW) this.close(state, this.open.keys().next().value as number);
  }

  private close(state: Machine, number: number): void {
    const outcome = this.open.get(number) as Outcome;
    this.open.delete(number);
    if (!isBlank(outcome)) fileForeign(state, [outcome]);
  }

  /** Files the trials that are still open. */
  flush(state: Machine): void {
    for (const number of this.open.keys()) this.close(state, number);
  }
}
