// Every point that a journal records, as its changes have left it. A state keeps only so many.
import {
  compareOutcomes,
  prevailing,
  entryOf,
  hasPlace,
  type Entry,
} from '../../machine/adaptive/archive/archive';
import { frontWith, type Front } from '../../machine/adaptive/archive/front';
import { amending } from '../../machine/changes/amend';
import { isBlank, verdictOf, type Rewrite } from '../../machine/changes/judge';
import { entryFor } from '../../machine/changes/observe';
import { heldBy } from '../../machine/changes/refile';
import { retrying } from '../../machine/changes/retry';
import { revising } from '../../machine/changes/revise';
import { init } from '../../machine/init';
import { readingOf } from '../../machine/answers/measure';
import { machineOf, signed, type Machine } from '../../machine/state';
import type { Outcome, Setting, Trial } from '../../machine/trial';
import { outerBox } from '../../problem/variables/domain';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation } from '../../problem/types';
import { knownOf, openJournal, type JournalSource, type Line } from '../journal-reader';
import { Tally } from './tally';

/** How many of the best points come back into a state that had let them go. */
const MOST_RECALLED = 100;

const settingOf = (spec: CheckedSpec): Setting => ({ spec, box: outerBox(spec.variables) });

export class Ledger {
  /** Only counts the answers. */
  private scratch: Machine;
  private filed: Entry[] = [];
  private readonly byPlace = new Map<string, Entry>();
  /** Points whose category a revision removed, in their own terms, in case it comes back. */
  private shelved: { setting: Setting; entries: Entry[] }[] = [];
  private readonly tally = new Tally(
    (outcome) => this.file(entryOf(outcome, 'earlier')),
    (x) => this.byPlace.get(x.join()),
  );

  constructor(journal: JournalSource) {
    const { header, lines } = openJournal(journal);
    this.scratch = machineOf(init(header.spec, { maxEvaluations: 0 }));
    this.take(knownOf(header));
    for (const { line } of lines) this.take(line);
    this.tally.flush();
  }

  get spec(): CheckedSpec {
    return this.scratch.spec;
  }

  /** Oldest first. */
  get entries(): readonly Entry[] {
    return this.filed;
  }

  private file(entry: Entry): void {
    this.filed.push(entry);
    const place = entry.x.join();
    this.byPlace.set(place, prevailing(this.byPlace.get(place), entry));
  }

  private refile(entries: readonly Entry[]): void {
    this.filed = [];
    this.byPlace.clear();
    for (const entry of entries) {
      const verdict = verdictOf(this.scratch, entry);
      if (verdict === 'failed' || !isBlank(entry)) this.file({ ...entry, verdict });
    }
  }

  private rewrite(rewrite: Rewrite): void {
    this.tally.flush();
    const each = (entries: Entry[]): Entry[] => entries.flatMap((entry) => rewrite(entry) ?? []);
    this.refile(each(this.filed));
    for (const shelf of this.shelved) shelf.entries = each(shelf.entries);
  }

  revise(spec: CheckedSpec): void {
    this.tally.flush();
    const now = settingOf(spec);
    const kept: Entry[] = [];
    this.shelved = [...this.shelved, { setting: settingOf(this.spec), entries: this.filed }].map(
      ({ setting, entries }) => {
        const rewrite = revising(setting, now);
        const gone: Entry[] = [];
        for (const entry of entries) {
          const revised = rewrite(entry);
          (revised ? kept : gone).push(revised ?? entry);
        }
        return { setting, entries: gone };
      },
    );
    this.scratch = { ...this.scratch, ...now };
    this.refile(kept);
  }

  /** A state that was changed outside the journal outranks the lines before it. */
  private beginWith(state: Machine): void {
    this.tally.flush();
    if (state.changes === 0 && this.filed.length > 0) return;
    this.scratch = { ...this.scratch, ...settingOf(state.spec) };
    this.shelved = [];
    const entryFrom = (held: Entry | Trial): Entry | [] =>
      'source' in held ? held : held.wasAsked ? entryOf(held, 'earlier') : [];
    this.refile(heldBy(state).flatMap(entryFrom));
  }

  take(line: Line): void {
    const { scratch } = this;
    if ('request' in line) this.tally.take(scratch, line);
    else if ('observe' in line)
      line.observe.forEach((row, index) => this.file(entryFor(scratch, line.firstId + index, row)));
    else if ('amend' in line) this.rewrite(amending(scratch, line));
    else if ('revise' in line) this.revise(line.revise);
    else if ('retryFailed' in line) this.rewrite(retrying(scratch));
    else if ('checkpoint' in line && line.isOpening) this.beginWith(line.checkpoint.state);
  }

  /** What the state no longer holds, and may need to work out its best: always the answer `id`. */
  recallFor(state: Machine, id?: number): Entry[] {
    const held = new Set(heldBy(state).flatMap(({ ids }) => ids));
    const isHeld = ({ ids }: Outcome): boolean => ids.every((each) => each === 0 || held.has(each));
    const isAmended = ({ ids }: Outcome): boolean => id !== undefined && ids.includes(id);
    const others = this.filed.filter((entry) => !isAmended(entry) && hasPlace(this.scratch, entry));
    const best = others.filter(({ verdict }) => verdict !== 'failed').sort(compareOutcomes);
    const empty: Front = { members: [], cells: null };
    const { members } = others.reduce(
      (front, entry) => frontWith(this.scratch, front, entry),
      empty,
    );
    const wanted = new Set([...best.slice(0, MOST_RECALLED), ...members]);
    return this.filed.filter((entry) => (wanted.has(entry) || isAmended(entry)) && !isHeld(entry));
  }
}

export function observationOf(
  spec: CheckedSpec,
  { x, verdict, measures, f, parts }: Entry,
): Observation {
  if (verdict === 'failed') return { x, error: 'failed in the earlier run' };
  const observation: Observation = { x };
  if (measures.length > 0)
    observation.constraints = measures.map((each, j) => readingOf(spec.constraints[j], each));
  if (parts && spec.objectives)
    observation.objectives = parts.map((part, k) => signed({ spec }, part, k));
  else if (parts) observation.residuals = parts;
  else if (f !== null) observation.objective = signed({ spec }, f);
  return observation;
}

/** Whether a later outcome holds all the answers of this one, and more. */
function supersededAmong(entries: readonly Entry[]): (entry: Entry) => boolean {
  const whole = entries.filter(({ ids: [first = 0, second = 0] }) => first > 0 && second > 0);
  const joined = new Set(whole.flatMap(({ ids }) => ids));
  return ({ ids: [first = 0, second = 0] }) =>
    (first === 0) !== (second === 0) && joined.has(first + second);
}

/** A run's points after all its amendments, in the terms of its latest problem. */
export function recordedPoints(journal: JournalSource): {
  spec: CheckedSpec;
  observations: Observation[];
  /** For each, the ids of the answers that gave its constraints and its objective, or 0. */
  ids: number[][];
} {
  const { spec, entries } = new Ledger(journal);
  const isSuperseded = supersededAmong(entries);
  const standing = entries.filter((entry) => !isSuperseded(entry));
  const observations = standing.map((entry) => observationOf(spec, entry));
  return { spec, observations, ids: standing.map(({ ids }) => ids) };
}
