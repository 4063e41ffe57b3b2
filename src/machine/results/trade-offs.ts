// What a run with several objectives has found.
import { valuesOf } from '../../problem/variables/labels';
import { balancedChoice, frontWith, partsOf } from '../adaptive/archive/front';
import { signed, type Machine } from '../state';
import type { Outcome } from '../trial';

/** A feasible design that no other evaluated one beats in every objective. */
export interface FrontPoint<Values = Record<string, number>> {
  x: number[];
  /** `x` by variable name. */
  values: Values;
  /** In the order of the problem's `objectives`, each with its own sign. */
  objectives: number[];
}

/** The front with the answers of the round under way, from the best of the first objective on. */
function membersOf(state: Machine): Outcome[] {
  const settled = state.trials.filter(({ needs }) => needs === null);
  const { members } = settled.reduce(
    (front, trial) => frontWith(state, front, trial),
    state.archive.front,
  );
  return members.toSorted((a, b) =>
    partsOf(a).reduce((order, part, k) => order || Math.sign(part - partsOf(b)[k]), 0),
  );
}

export function frontOf(state: Machine): FrontPoint[] {
  return membersOf(state).map((member) => ({
    x: [...member.x],
    values: valuesOf(state.spec.variables, member.x) as FrontPoint['values'],
    objectives: partsOf(member).map((part, k) => signed(state, part, k)),
  }));
}

/** The point to report: with several objectives, the balanced choice from the front. */
export function reportedBest(state: Machine): Machine['best'] {
  const members = state.spec.objectives ? membersOf(state) : [];
  if (members.length === 0) return state.best;
  const { x, ids, f, box, measures } = balancedChoice(members);
  return { id: ids[ids.length - 1], x, f: f as number, box, measures };
}
