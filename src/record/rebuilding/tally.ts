// Joining a journal's answers into points, without the moves that asked for them.
import { absorbForeign } from '../../machine/changes/handover';
import { isBlank, verdictOf } from '../../machine/changes/judge';
import type { Request } from '../../machine/protocol';
import type { Machine } from '../../machine/state';
import type { Outcome } from '../../machine/trial';
import { LIMITS } from '../../problem/limits';
import type { JournalEntry } from '../journal-reader';

/** Whether this kind of answer would say again what the outcome says already. */
function repeats(
  { spec }: Machine,
  { f, measures, verdict }: Outcome,
  kind: Request['kind'],
): boolean {
  if (verdict === 'failed') return true;
  return kind === 'objective'
    ? f !== null
    : kind === 'constraints' && spec.combined && measures.length > 0;
}

export class Tally {
  /** The recent points that may get another answer, by place. */
  private readonly open = new Map<string, Outcome>();

  /** `file` gets each point once its answers are in. `earlierAt` finds one that was filed. */
  constructor(
    private readonly file: (outcome: Outcome) => void,
    private readonly earlierAt: (x: number[]) => Outcome | undefined,
  ) {}

  openAt(x: readonly number[]): Outcome | undefined {
    return this.open.get(x.join());
  }

  /** Changes the state's counters and best point. */
  take(state: Machine, { request, evaluation, asked }: JournalEntry): void {
    const { x, kind } = request;
    const place = x.join();
    let earlier = this.open.get(place) ?? this.earlierAt(x);
    if (earlier && repeats(state, earlier, kind))
      earlier = {
        ...earlier,
        ids: earlier.ids.slice(0, kind === 'objective' ? 1 : 0),
        f: null,
        parts: null,
      };
    const trial = absorbForeign(state, request, evaluation, { earlier, asked });
    // A request for bounds may have moved the point.
    const outcome: Outcome = { ...trial, x };
    this.open.delete(place);
    if (
      kind === 'bounds' &&
      trial.verdict !== 'failed' &&
      (trial.x !== x || trial.verdict === 'outside')
    )
      return;
    if (trial.verdict !== 'failed') outcome.verdict = verdictOf(state, outcome);
    const mayGoOn =
      outcome.verdict === 'unchecked' || (outcome.verdict === 'feasible' && outcome.f === null);
    if (mayGoOn) this.open.set(place, outcome);
    else this.file(outcome);
    if (this.open.size > 2 * LIMITS.vertices) this.close(this.open.keys().next().value as string);
  }

  private close(place: string): void {
    const outcome = this.open.get(place) as Outcome;
    this.open.delete(place);
    if (!isBlank(outcome)) this.file(outcome);
  }

  /** Files the points that are still open. */
  flush(): void {
    for (const place of this.open.keys()) this.close(place);
  }
}
