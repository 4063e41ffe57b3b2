// What a journal's later lines say of its earlier ones, so that each answer is told once, as it stands.
import type { Entry } from '../../machine/adaptive/archive/archive';
import { faultIn, hasValue, type Reported } from '../../machine/changes/judge';
import { heldBy } from '../../machine/changes/refile';
import type { Machine } from '../../machine/state';
import { changeOfProblem } from '../../problem/changes/difference';
import type { CheckedSpec } from '../../problem/spec';
import { printOf } from '../../problem/variables/labels';
import { reportsOf } from '../answers';
import { canonicalJson } from '../json';
import { specAfter, type Line } from '../journal-reader';

/** An answer or a known point, as line `at` of the journal recorded it, under the problem `spec`. */
export interface Recorded {
  id: number;
  at: number;
  spec: CheckedSpec;
  reported: Reported;
}

export interface Standing {
  reported: Reported;
  isAmended: boolean;
  /** Why it no longer counts, if it does not. */
  fate: 'withdrawn' | 'retried' | 'stale' | null;
}

interface Correction {
  at: number;
  /** Null withdraws. */
  to: Reported | null;
}

/** A state that was changed outside the journal, and outranks the lines before it. */
interface Restatement {
  at: number;
  reports: Map<number, Reported>;
  /** Whether nothing has aged out of it, so that what it lacks was withdrawn. */
  isWhole: boolean;
}

/** `now`, with each category that only `was` has at the end of its list. */
function withRetiredLabels(now: CheckedSpec, was: CheckedSpec): CheckedSpec {
  const variables = now.variables.map((variable, i) => {
    const old = was.variables[i];
    if (variable.type !== 'categorical' || old.type !== 'categorical') return variable;
    const kept = new Set(variable.values.map(printOf));
    const retired = old.values.filter((label) => !kept.has(printOf(label)));
    return { ...variable, values: [...variable.values, ...retired] };
  });
  return { ...now, variables };
}

/** An amendment keeps the parts that it leaves out, unless it reports an error. */
function amended({ constraints, outputs, ...value }: Reported, to: Reported): Reported {
  const kept = to.error === undefined && { constraints, ...(!hasValue(to) && value) };
  const both = (outputs ?? to.outputs) && { outputs: { ...outputs, ...to.outputs } };
  return { ...kept, error: undefined, ...to, ...both };
}

function restatementOf(state: Machine, at: number): Restatement {
  const held = heldBy(state);
  const reports = new Map(held.flatMap((outcome) => reportsOf(state.spec, outcome)));
  const filed = held.filter((each): each is Entry => 'source' in each);
  return { at, reports, isWhole: filed.length >= state.archive.added };
}

export class Hindsight {
  latest: CheckedSpec;
  /** The latest problem, with a label for every category that the run ever had. */
  shown: CheckedSpec;
  private readonly corrections = new Map<number, Correction[]>();
  private restatement: Restatement | null = null;
  private retriedAt = 0;
  private staleAt = 0;

  constructor(readonly first: CheckedSpec) {
    this.latest = this.shown = first;
  }

  /** Returns whether line number `at` changes the lines before it. */
  take(line: Line, at: number): boolean {
    const spec = specAfter(line);
    const isRevised = spec !== null && changeOfProblem(this.latest, spec) !== null;
    if (isRevised) [this.latest, this.shown] = [spec, withRetiredLabels(spec, this.shown)];
    if ('amend' in line) {
      const earlier = this.corrections.get(line.amend) ?? [];
      this.corrections.set(line.amend, [...earlier, { at, to: line.to }]);
    } else if ('retryFailed' in line) this.retriedAt = at;
    else if ('stale' in line) this.staleAt = at;
    else if ('checkpoint' in line && line.isOpening && line.checkpoint.state.changes > 0)
      this.restatement = restatementOf(line.checkpoint.state, at);
    else return isRevised;
    return true;
  }

  private correctionsOf({ id, at, spec, reported }: Recorded): Correction[] {
    const journalled = this.corrections.get(id) ?? [];
    const { restatement } = this;
    if (restatement === null || restatement.at <= at || faultIn({ spec }, reported) !== null)
      return journalled;
    const to = restatement.reports.get(id) ?? (restatement.isWhole ? null : reported);
    const isSame = to && canonicalJson(amended(reported, to)) === canonicalJson(reported);
    if (isSame && journalled.every((each) => each.at > restatement.at)) return journalled;
    return [{ at: restatement.at, to }, ...journalled.filter((each) => each.at > restatement.at)];
  }

  standingOf(recorded: Recorded): Standing {
    let { reported, at } = recorded;
    let isAmended = false;
    for (const correction of this.correctionsOf(recorded)) {
      if (correction.to === null) return { reported, isAmended, fate: 'withdrawn' };
      [reported, at, isAmended] = [amended(reported, correction.to), correction.at, true];
    }
    const isRetried = at < this.retriedAt && faultIn(recorded, reported) !== null;
    const isStale = recorded.at < this.staleAt || recorded.reported.isStale;
    return { reported, isAmended, fate: isRetried ? 'retried' : isStale ? 'stale' : null };
  }
}
