// The one place where a journal's lines become rows. The page and the CSV know only the rows.
import { entriesOf, KNOWN } from '../machine/adaptive/archive/archive';
import { faultIn, hasValue, isAllowed, tidied, type Reported } from '../machine/changes/judge';
import { readMeasures, violationOf } from '../machine/answers/measure';
import type { BoundsEvaluation } from '../machine/protocol';
import type { Machine } from '../machine/state';
import type { Setting } from '../machine/trial';
import { changeOfProblem } from '../problem/changes/difference';
import { outerBox } from '../problem/variables/domain';
import { translation } from '../problem/changes/revision';
import type { CheckedSpec } from '../problem/spec';
import type { Observation, Reading } from '../problem/types';
import { reportOf } from '../record/answers';
import type { JournalEntry, Line } from '../record/journal-reader';
import { observationOf } from '../record/rebuilding/ledger';
import { Hindsight, specAfter } from './hindsight';
import { amended, statusOf, takeReadings, takeValue, type Draft, type PointRow } from './point-row';

export type { PointRow };

/** How many points later a row may still get its objective: more than a round can hold. */
const WINDOW = 12_000;

/** Joins each point's answers into a row, a line at a time. `hindsight` must have seen any later change. */
export class History {
  private points = 0;
  private calls = 0;
  private retries = 0;
  private restart = 0;
  /** The problem as it stood at the line being read, and as it stands at the end. */
  private then: CheckedSpec;
  private readonly latest: Setting;
  private translate: (x: number[]) => number[] | null;
  /** Rows that wait for their objective, oldest first, and rows that wait for their checks. */
  private readonly open = new Set<Draft>();
  private readonly unchecked = new Set<Draft>();
  /** Both by place. A place may be tried twice. */
  private readonly draftsAt = new Map<string, Draft[]>();
  /** The constraints at recent places, which a repeated objective call does not ask again. */
  private readonly readingsAt = new Map<string, readonly Reading[]>();

  constructor(private readonly hindsight: Hindsight) {
    const { first, latest, shown } = hindsight;
    this.then = first;
    this.latest = { spec: latest, box: outerBox(latest.variables) };
    this.translate = translation(first.variables, shown.variables);
  }

  /** `isForeign` if the run did not choose the point, and so has not checked it. */
  private newDraft(id: number, given: number[], isForeign: boolean): Draft {
    const { spec } = this.latest;
    const x = this.translate(given) ?? given;
    const row: PointRow = {
      point: ++this.points,
      id,
      checkId: null,
      isKnown: false,
      change: null,
      call: null,
      restart: this.restart,
      x,
      status: 'checked',
      objectives: [],
      residuals: [],
      constraints: [],
      measures: [],
      outputs: {},
      error: null,
    };
    return {
      row,
      place: x.join(),
      isOutside: (isForeign || this.then !== spec) && !isAllowed(this.latest, x),
      isWithdrawn: false,
      lacksBounds: isForeign && spec.movingBounds,
      lacksConstraints: isForeign && spec.constraints.length > 0,
    };
  }

  private hold(draft: Draft, among: Set<Draft>): void {
    among.add(draft);
    this.draftsAt.set(draft.place, [...(this.draftsAt.get(draft.place) ?? []), draft]);
  }

  private release(draft: Draft): Draft {
    const others = this.draftsAt.get(draft.place)?.filter((other) => other !== draft) ?? [];
    if (others.length > 0) this.draftsAt.set(draft.place, others);
    else this.draftsAt.delete(draft.place);
    this.open.delete(draft);
    this.unchecked.delete(draft);
    return draft;
  }

  private draftsWaitingAt(x: number[]): Draft[] | undefined {
    return this.draftsAt.size > 0 ? this.draftsAt.get((this.translate(x) ?? x).join()) : undefined;
  }

  /** The latest row at `x` among these, which then waits no longer. */
  private claim(x: number[], among: Set<Draft>): Draft | undefined {
    const draft = this.draftsWaitingAt(x)?.findLast((each) => among.has(each));
    return draft && this.release(draft);
  }

  /** The report as its amendments have left it, and whether it still counts. */
  private corrected(row: PointRow, id: number, recorded: Reported): [Reported, boolean] {
    let [reported, { retries }] = [recorded, this];
    for (const correction of this.hindsight.corrections.get(id) ?? []) {
      if (correction.to === null) return [reported, false];
      [reported, retries, row.change] = [
        amended(reported, correction.to),
        correction.retries,
        'amended',
      ];
    }
    const isRetried =
      retries < this.hindsight.retries && faultIn({ spec: this.then }, reported) !== null;
    if (isRetried) row.change = 'retried';
    return [reported, !isRetried];
  }

  private enter(draft: Draft, id: number, recorded: Reported, isOnlyCheck: boolean): void {
    const [{ row }, { spec }] = [draft, this.latest];
    const [reported, counts] = this.corrected(row, id, recorded);
    if (row.objectives.length === 0) row.id = id;
    if (!counts && isOnlyCheck) {
      draft.lacksConstraints = true;
      return;
    }
    draft.isWithdrawn ||= !counts;
    row.error = reported.error ?? row.error;
    if (reported.constraints) {
      takeReadings(spec, row, reported.constraints);
      [row.checkId, draft.lacksConstraints] = [id, false];
      if (counts && !spec.combined) this.remember(draft.place, reported.constraints);
    }
    if (hasValue(reported)) takeValue(spec, row, reported);
  }

  private remember(place: string, readings: readonly Reading[]): void {
    if (this.readingsAt.size >= 2 * WINDOW) {
      for (const old of [...this.readingsAt.keys()].slice(0, WINDOW)) this.readingsAt.delete(old);
    }
    this.readingsAt.set(place, readings);
  }

  /** Holds the row if it may get more, and returns the rows that are finished. */
  private settle(draft: Draft, mayGetObjective = false): PointRow[] {
    const status = (draft.row.status = statusOf(draft));
    const finished: PointRow[] = [];
    if (status === 'unchecked') this.hold(draft, this.unchecked);
    else if (status === 'checked' || mayGetObjective) this.hold(draft, this.open);
    else finished.push(draft.row);
    const [oldest] = this.open;
    if (oldest && oldest.row.point < this.points - WINDOW) finished.push(this.release(oldest).row);
    return finished;
  }

  private takeKnown(id: number, { x, ...reported }: Observation): PointRow[] {
    const draft = this.newDraft(id, tidied({ spec: this.then }, x), true);
    draft.row.isKnown = true;
    this.enter(draft, id, reported, false);
    return this.settle(draft);
  }

  private takeBounds(x: number[], { min, max }: BoundsEvaluation): PointRow[] {
    const draft = this.draftsWaitingAt(x)?.findLast(({ lacksBounds }) => lacksBounds);
    if (!draft) return [];
    const wasOpen = this.open.has(draft);
    this.release(draft);
    draft.lacksBounds = false;
    draft.isOutside ||= x.some((value, i) => value < min[i] || value > max[i]);
    return this.settle(draft, wasOpen);
  }

  private takeAnswer({ request: { id, kind, x }, evaluation, asked }: JournalEntry): PointRow[] {
    if ('min' in evaluation) return this.takeBounds(x, evaluation);
    const { spec } = this.latest;
    const isOnlyCheck = kind === 'constraints' && !spec.combined;
    const among = kind === 'objective' ? this.open : isOnlyCheck && this.unchecked;
    const begun = !asked && among && this.claim(x, among);
    const draft = begun || this.newDraft(id, x, asked !== undefined);
    const { row } = draft;
    const readings = !begun && !asked && kind === 'objective' && this.readingsAt.get(draft.place);
    if (readings) takeReadings(spec, row, readings);
    const reported = reportOf(kind, evaluation, spec);
    this.enter(draft, id, reported, isOnlyCheck);
    row.outputs = { ...row.outputs, ...evaluation.outputs };
    const isCall = kind === (spec.combined ? 'constraints' : 'objective');
    const wasSpared = row.objectives.length === 0 && row.constraints.includes(undefined);
    if (isCall && !wasSpared && row.change !== 'retried') row.call = ++this.calls;
    return this.settle(draft, isOnlyCheck && !begun && this.passedAtTheTime(row, reported));
  }

  /** A point that a later change rules out went on to its objective all the same. */
  private passedAtTheTime({ id }: PointRow, { constraints }: Reported): boolean {
    const isChanged = this.then !== this.latest.spec || this.hindsight.corrections.has(id);
    const measures = isChanged && constraints && readMeasures(this.then, constraints);
    return Array.isArray(measures) && violationOf(measures) === 0;
  }

  /** The known points of a state that a journal begins with. */
  private takeOpening({ spec, archive }: Machine): PointRow[] {
    return entriesOf(archive).flatMap((entry) =>
      entry.source === KNOWN
        ? this.takeKnown(Math.max(...entry.ids), observationOf(spec, entry))
        : [],
    );
  }

  /** The rows that this line finishes. They do not change after that. */
  take(line: Line): PointRow[] {
    if ('request' in line) {
      this.restart = line.restart;
      return this.takeAnswer(line);
    }
    if ('observe' in line)
      return line.observe.flatMap((known, k) => this.takeKnown(line.firstId + k, known));
    if ('retryFailed' in line) this.retries++;
    const spec = specAfter(line);
    if (spec && changeOfProblem(this.then, spec)) {
      this.then = changeOfProblem(spec, this.latest.spec) ? spec : this.latest.spec;
      this.translate = translation(spec.variables, this.hindsight.shown.variables);
    }
    return 'checkpoint' in line && this.points === 0 ? this.takeOpening(line.checkpoint.state) : [];
  }

  /** The rows that may yet get their objective or their checks. */
  waiting(): PointRow[] {
    return [...this.open, ...this.unchecked].map(({ row }) => row);
  }
}

/** A journal's rows in the order of their points, as a stream. */
export function* pointRows(
  spec: CheckedSpec,
  lines: Iterable<Line>,
  hindsight = new Hindsight(spec),
): Generator<PointRow> {
  const history = new History(hindsight);
  const early = new Map<number, PointRow>();
  let next = 1;
  function* inOrder(rows: readonly PointRow[]): Generator<PointRow> {
    for (const row of rows) early.set(row.point, row);
    for (let row = early.get(next); row; row = early.get(next)) {
      early.delete(next++);
      yield row;
    }
  }
  for (const line of lines) yield* inOrder(history.take(line));
  yield* inOrder(history.waiting());
}
