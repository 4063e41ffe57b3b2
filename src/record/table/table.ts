// The one place where a journal's lines become rows: a fold that holds only the unfinished trials.
import { entriesOf, KNOWN } from '../../machine/adaptive/archive/archive';
import { readMeasures, violationOf } from '../../machine/answers/measure';
import { hasValue, tidied, type Reported } from '../../machine/changes/judge';
import type { BoundsEvaluation } from '../../machine/protocol';
import type { Machine } from '../../machine/state';
import type { Setting } from '../../machine/trial';
import { changeOfProblem } from '../../problem/changes/difference';
import { translation } from '../../problem/changes/revision';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation, Reading } from '../../problem/types';
import { outerBox } from '../../problem/variables/domain';
import { reportOf, reportsOf } from '../answers';
import { specAfter, type JournalEntry, type Line } from '../journal-reader';
import { Numbering, WINDOW } from './numbering';
import { blankRow, isPartlyMeasured, isWithin, statusOf, takeReadings, takeValue } from './row';
import type { Draft, Row } from './row';
import type { Survey } from './survey';

export class Table {
  private points = 0;
  private calls = 0;
  private restart = 0;
  /** The line being read, and the highest id so far. */
  private at = 0;
  private lastId = 0;
  /** The problem as it stood at the line being read, and as it stands at the end. */
  private then: CheckedSpec;
  private readonly latest: Setting;
  private translate: (x: number[]) => number[] | null;
  private readonly numbering = new Numbering();
  /** The trials that may get another answer soon, and those that are known to get one late. */
  private readonly held = new Map<number, Draft>();
  private readonly awaited = new Map<number, Draft>();
  private nextSweep = WINDOW;
  /** The constraints at recent places, which a further objective call there does not ask again. */
  private readonly readingsAt = new Map<string, readonly Reading[]>();

  /** `survey` must have seen every line that this table will get. */
  constructor(private readonly survey: Survey) {
    const { first, latest, shown } = survey.hindsight;
    this.then = first;
    this.latest = { spec: latest, box: outerBox(latest.variables) };
    this.translate = translation(first.variables, shown.variables);
  }

  private begin(id: number, x: number[]): Draft {
    const row = blankRow(id, this.translate(x) ?? x, this.restart);
    const isForeign = this.then !== this.latest.spec;
    return { row, isForeign, lacksBounds: false, lacksConstraints: false, aside: null };
  }

  /** Puts the trial at a point that the run did not choose, and so has not checked. */
  private moveTo(draft: Draft, x: number[]): void {
    const { movingBounds, constraints } = this.latest.spec;
    Object.assign(draft.row, { x: this.translate(x) ?? x, checkId: 0, box: null });
    Object.assign(draft.row, { readings: [], measures: [], outputs: {} });
    draft.isForeign = true;
    draft.lacksBounds = movingBounds;
    draft.lacksConstraints = constraints.length > 0;
  }

  private claim(id: number): Draft | undefined {
    const draft = this.held.get(id) ?? this.awaited.get(id);
    this.held.delete(id);
    this.awaited.delete(id);
    return draft;
  }

  private remember(x: readonly number[], readings: readonly Reading[]): void {
    if (this.readingsAt.size >= WINDOW)
      for (const old of [...this.readingsAt.keys()].slice(0, WINDOW / 2))
        this.readingsAt.delete(old);
    this.readingsAt.set(x.join(), readings);
  }

  /** `isOnlyCheck` if the trial's objective has an answer of its own. */
  private enter(draft: Draft, id: number, recorded: Reported, isOnlyCheck: boolean): void {
    const [{ row }, { spec }] = [draft, this.latest];
    const { reported, isAmended, fate } = this.survey.hindsight.standingOf({
      id,
      at: this.at,
      spec: this.then,
      reported: recorded,
    });
    row.point ||= ++this.points;
    row.ids.push(id);
    row.first = row.goalId > 0 && isOnlyCheck ? row.first : { ...row.first, ...recorded };
    row.change = fate === 'retried' ? fate : isAmended ? 'amended' : row.change;
    if (isOnlyCheck && (fate === 'withdrawn' || fate === 'retried')) {
      draft.lacksConstraints = true;
      return;
    }
    if (!isOnlyCheck && row.goalId > 0) row.error = null;
    draft.aside = fate === 'retried' ? 'withdrawn' : (fate ?? (isOnlyCheck ? draft.aside : null));
    row.error = reported.error ?? row.error;
    if (reported.outputs) row.outputs = { ...row.outputs, ...reported.outputs };
    if (reported.constraints) takeReadings(spec, row, reported.constraints);
    if (reported.constraints && fate === null && !spec.combined)
      this.remember(row.x, reported.constraints);
    if (reported.constraints || isOnlyCheck) [row.checkId, draft.lacksConstraints] = [id, false];
    // An amendment to a failure has taken its constraints away.
    else if (recorded.constraints && !row.isKnown)
      [row.checkId, draft.lacksConstraints] = [id, true];
    if (hasValue(reported)) takeValue(spec, row, reported);
    if (hasValue(reported) || (!isOnlyCheck && reported.error !== undefined)) row.goalId = id;
  }

  /** Holds the trial if it may get more. `id` is that of its latest line. */
  private settle(draft: Draft, id: number, mayGetMore: boolean): Row[] {
    const { row } = draft;
    this.lastId = Math.max(this.lastId, id);
    row.status = statusOf(this.latest, draft);
    const isAwaited = (this.survey.lateUntil.get(row.id) ?? 0) > this.at;
    if (isAwaited || mayGetMore) (isAwaited ? this.awaited : this.held).set(row.id, draft);
    const finished = isAwaited || mayGetMore ? [] : [row];
    if (this.lastId < this.nextSweep) return finished;
    this.nextSweep = this.lastId + WINDOW / 4;
    for (const { row: old } of this.held.values())
      if (old.id < this.lastId - WINDOW && this.held.delete(old.id) && old.point > 0)
        finished.push(old);
    return finished;
  }

  /** Judged as the run did then: a point that a later change rules out went on all the same. */
  private mayGetValue({ constraints, ...value }: Reported): boolean {
    const measures = constraints && !hasValue(value) && readMeasures(this.then, constraints);
    return Array.isArray(measures) && violationOf(measures) === 0;
  }

  private takeKnown(id: number, known: Observation): Row[] {
    this.numbering.takeKnown(this.then, id, known);
    const { x, ...reported } = known;
    const draft = this.begin(id, x);
    this.moveTo(draft, tidied({ spec: this.then }, x));
    draft.row.isKnown = true;
    this.enter(draft, id, reported, false);
    const isUnchecked = draft.lacksBounds || draft.lacksConstraints;
    return this.settle(draft, id, isUnchecked || this.mayGetValue(reported));
  }

  private takeBounds(draft: Draft, x: number[], { id, min, max }: BoundsEvaluation): Row[] {
    const { row } = draft;
    row.ids.push(id);
    // A point of the run's own choice may yet be pulled inside them.
    if (row.point > 0 || isWithin({ min, max }, x)) row.box = { min, max };
    draft.lacksBounds = false;
    return this.settle(draft, id, row.point === 0 || row.goalId === 0 || draft.lacksConstraints);
  }

  private takeAnswer(entry: JournalEntry): Row[] {
    const { request, evaluation, asked } = entry;
    const { id, kind, x } = request;
    const { spec } = this.latest;
    const number = this.numbering.numberOf(this.then, entry);
    const begun = this.claim(number);
    const draft = begun ?? this.begin(id, x);
    const { row } = draft;
    row.isNumbered &&= entry.trial !== undefined;
    if (row.point === 0) row.x = this.translate(x) ?? x;
    if (asked) this.moveTo(draft, x);
    const reported = reportOf(kind, evaluation, spec);
    if ('min' in evaluation && !reported.error) return this.takeBounds(draft, x, evaluation);
    const readings =
      kind === 'objective' && !asked && row.checkId === 0 && this.readingsAt.get(row.x.join());
    if (readings) takeReadings(spec, row, readings);
    const isOnlyCheck = kind !== 'objective' && !spec.combined && !hasValue(reported);
    this.enter(draft, id, reported, isOnlyCheck);
    const wasSpared = row.objectives.length === 0 && isPartlyMeasured(row);
    if (kind !== 'bounds' && !isOnlyCheck && !wasSpared && row.change !== 'retried')
      row.call = ++this.calls;
    const isUnchecked = draft.lacksBounds || draft.lacksConstraints;
    const lacksValue = isOnlyCheck && row.goalId === 0;
    return this.settle(draft, id, isUnchecked || (lacksValue && this.mayGetValue(reported)));
  }

  /** A known point whose check is skipped stays as it was. */
  private takeSkip(id: number, x: number[]): Row[] {
    const draft = this.claim(id) ?? this.begin(id, x);
    draft.row.point ||= ++this.points;
    if (draft.row.goalId === 0 && !draft.row.isKnown) draft.aside = 'skipped';
    return this.settle(draft, id, draft.aside === null);
  }

  /** The points of a state that a journal begins with, or goes on from, which no line has told. */
  private takeOpening({ spec, archive }: Machine): Row[] {
    const { lastId } = this;
    const untold = entriesOf(archive).filter(({ ids }) => ids.every((id) => !id || id > lastId));
    const told = new Set<number>();
    return untold.flatMap((entry) => {
      const reports = reportsOf(spec, entry).filter(([id]) => !told.has(id) && told.add(id));
      if (reports.length === 0) return [];
      const number = entry.number || Math.min(...entry.ids.filter(Boolean));
      if (entry.source === KNOWN) return this.takeKnown(number, { x: entry.x, ...reports[0][1] });
      const draft = this.claim(number) ?? this.begin(number, entry.x);
      Object.assign(draft, { lacksBounds: false }).row.box = entry.box;
      for (const [id, reported] of reports) this.enter(draft, id, reported, id !== entry.ids[1]);
      return this.settle(draft, Math.max(...entry.ids), draft.row.goalId === 0);
    });
  }

  /** The rows that line number `at` finishes. They do not change after that. */
  take(line: Line, at: number): Row[] {
    this.at = at;
    if ('request' in line) {
      this.restart = line.restart;
      return this.takeAnswer(line);
    }
    if ('observe' in line)
      return line.observe.flatMap((known, k) => this.takeKnown(line.firstId + k, known));
    if ('skip' in line) return this.takeSkip(line.skip, line.x);
    if ('amend' in line) this.numbering.takeAmendment(line);
    const spec = specAfter(line);
    if (spec && changeOfProblem(this.then, spec)) {
      this.then = changeOfProblem(spec, this.latest.spec) ? spec : this.latest.spec;
      this.translate = translation(spec.variables, this.survey.hindsight.shown.variables);
    }
    return 'checkpoint' in line && line.isOpening ? this.takeOpening(line.checkpoint.state) : [];
  }

  /** The rows that may yet get another answer. */
  waiting(): Row[] {
    const drafts = [...this.held.values(), ...this.awaited.values()];
    return drafts.flatMap(({ row }) => (row.point > 0 ? row : []));
  }
}
