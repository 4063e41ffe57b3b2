// Which trial an answer belongs to. Lines of formats 1 and 2 do not say, and are joined by position.
import type { Amendment } from '../../machine/changes/amend';
import { hasValue } from '../../machine/changes/judge';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation } from '../../problem/types';
import { labelOf } from '../../problem/variables/labels';
import type { JournalEntry } from '../journal-reader';

/** How many requests later a trial usually gets its next answer, at most: more than a round holds. */
export const WINDOW = 24_000;

/** By labels, since a revision may give a category another index. */
export const placeOf = ({ variables }: CheckedSpec, x: readonly number[]): string =>
  x.map((value, i) => labelOf(variables[i], value)).join('\0');

/** Trials that wait for something, by place. A place may be tried twice. */
class Waiting {
  private readonly byPlace = new Map<string, number[]>();

  constructor(private readonly most = Infinity) {}

  add(place: string, number: number): void {
    if (this.byPlace.size >= this.most)
      for (const old of [...this.byPlace.keys()].slice(0, this.most / 2)) this.byPlace.delete(old);
    this.byPlace.set(place, [...(this.byPlace.get(place) ?? []).slice(-100), number]);
  }

  latest(place: string): number | undefined {
    return this.byPlace.get(place)?.at(-1);
  }

  drop(number: number): void {
    for (const [place, numbers] of this.byPlace)
      if (numbers.includes(number))
        this.byPlace.set(
          place,
          numbers.filter((each) => each !== number),
        );
  }

  claim(place: string): number | undefined {
    const numbers = this.byPlace.get(place);
    if (numbers?.length === 1) this.byPlace.delete(place);
    return numbers?.pop();
  }
}

export class Numbering {
  private readonly forValue = new Waiting(WINDOW);
  private readonly forCheck = new Waiting();

  takeKnown(spec: CheckedSpec, id: number, known: Observation): void {
    if (known.error !== undefined) return;
    if (!hasValue(known)) this.forValue.add(placeOf(spec, known.x), id);
    else if (spec.movingBounds || (spec.constraints.length > 0 && !known.constraints))
      this.forCheck.add(placeOf(spec, known.x), id);
  }

  /** A withdrawn trial waits for no check, so one at its place begins another. */
  takeAmendment({ amend, to }: Amendment): void {
    if (to === null) this.forCheck.drop(amend);
  }

  numberOf(spec: CheckedSpec, { request, evaluation, asked, trial }: JournalEntry): number {
    if (trial !== undefined) return trial;
    const { id, kind, x } = request;
    const hasSeparateChecks = spec.constraints.length > 0 && !spec.combined;
    if (!hasSeparateChecks && !spec.movingBounds) return id;
    const place = placeOf(spec, x);
    if (kind === 'bounds') return this.forCheck.latest(place) ?? id;
    if (asked && (kind === 'objective' || spec.movingBounds)) this.forCheck.add(place, id);
    if (!hasSeparateChecks) return id;
    if (kind === 'objective') return (!asked && this.forValue.claim(place)) || id;
    const checked = asked ? undefined : this.forCheck.claim(place);
    if (checked === undefined && !('error' in evaluation)) this.forValue.add(place, id);
    return checked ?? id;
  }
}
