// What a run with several objectives has found.
import type { Vector } from '../../numerics/algebra/vector';
import { valuesOf } from '../../problem/variables/inputs';
import { balancedChoice, frontWith, partsOf } from '../adaptive/archive/front';
import { valuesAt, type Verdict } from '../adaptive/searches/surrogate/estimate';
import { signed, type Machine } from '../state';
import type { Outcome } from '../trial';

/** A feasible design that no other evaluated one beats in every objective. */
export interface FrontPoint<Values = Record<string, number>> {
  x: number[];
  /** `x` by variable name. */
  values: Values;
  /** In the order of the problem's `objectives`, each with its own sign. With `noise`, the likely true values. */
  objectives: number[];
  /** With `noise`: their standard errors, which are 0 for an exact objective. */
  errors?: number[];
  /** With noisy constraints: the chance that the design truly keeps them all. */
  chance?: number;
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

export function frontOf(state: Machine, verdict: Verdict | null): FrontPoint[] {
  const pointAt = (x: Vector, parts: Vector): FrontPoint => ({
    x: [...x],
    values: valuesOf(state.spec.variables, x) as FrontPoint['values'],
    objectives: parts.map((part, k) => signed(state, part, k)),
  });
  if (verdict === null) return membersOf(state).map((each) => pointAt(each.x, partsOf(each)));
  return verdict.finalists.map((member) => ({
    ...pointAt(member.spot.x, valuesAt(member)),
    errors: member.estimates.map(({ error }) => error),
    ...(verdict.limits.length > 0 && { chance: member.chance }),
  }));
}

/** The point to report: with several objectives, the balanced choice from the front. */
export function reportedBest(state: Machine): Machine['best'] {
  const members = state.spec.objectives ? membersOf(state) : [];
  if (members.length === 0) return state.best;
  const { x, ids, f, box, measures } = members[balancedChoice(members.map(partsOf))];
  return { id: ids[ids.length - 1], x, f: f as number, box, measures };
}
