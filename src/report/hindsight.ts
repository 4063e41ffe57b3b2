// What a journal's later lines say of its earlier ones, so that each row is told once, as it stands.
import type { Reported } from '../machine/changes/judge';
import { changeOfProblem } from '../problem/changes/difference';
import { printOf } from '../problem/variables/labels';
import type { CheckedSpec } from '../problem/spec';
import type { Line } from '../record/journal-reader';

export interface Correction {
  /** Null withdraws. */
  to: Reported | null;
  /** How many retries came before it. */
  retries: number;
}

/** The problem that holds after this line, if the line names one. */
export function specAfter(line: Line): CheckedSpec | null {
  return 'revise' in line ? line.revise : 'checkpoint' in line ? line.checkpoint.state.spec : null;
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

export class Hindsight {
  latest: CheckedSpec;
  /** The latest problem, with a label for every category that the run ever had. */
  shown: CheckedSpec;
  retries = 0;
  readonly corrections = new Map<number, Correction[]>();

  constructor(readonly first: CheckedSpec) {
    this.latest = this.shown = first;
  }

  /** Returns whether the line changes the rows before it. */
  take(line: Line): boolean {
    const spec = specAfter(line);
    if (spec && changeOfProblem(this.latest, spec)) {
      [this.latest, this.shown] = [spec, withRetiredLabels(spec, this.shown)];
    } else if ('amend' in line) {
      const earlier = this.corrections.get(line.amend) ?? [];
      this.corrections.set(line.amend, [...earlier, { to: line.to, retries: this.retries }]);
    } else if ('retryFailed' in line) this.retries++;
    else return false;
    return true;
  }
}
