// What a run has recorded at a point, by the names that a person types.
import { heldBy } from '../../machine/changes/refile';
import { isNotMeasured, readingOf } from '../../machine/answers/measure';
import { signed, type Machine } from '../../machine/state';
import { RESIDUALS, type Output } from '../../problem/outputs';
import { goalsOf } from '../../formulas/plan';
import type { CheckedSpec } from '../../problem/spec';
import type { Reading } from '../../problem/types';
import type { Measurements } from './measuring';
import { refuseTyped } from './typed';

interface Returned {
  objective?: number;
  objectives?: readonly number[];
  residuals?: readonly number[];
  constraints?: readonly Reading[];
}

export function valuesIn(spec: CheckedSpec, reported: Returned): Measurements {
  const { objective, objectives, residuals, constraints = [] } = reported;
  const goals = objectives ?? [spec.residuals ? residuals?.slice() : objective];
  const named: [string, Output | undefined][] = [
    ...spec.constraints.map(({ name }, j): [string, Output | undefined] => [
      name,
      constraints[j] === undefined || isNotMeasured(constraints[j]) ? undefined : constraints[j],
    ]),
    ...goalsOf(spec).map((name, k): [string, Output | undefined] => [name, goals[k]]),
  ];
  return new Map(named.filter((pair): pair is [string, Output] => pair[1] !== undefined));
}

/** The values at the point that has this id. None if it failed, or has aged out of the state. */
export function valuesAt(state: Machine, id: number): Measurements {
  const { spec } = state;
  const outcome = heldBy(state).find(({ ids }) => ids.includes(id));
  if (outcome === undefined) return new Map();
  const { f, parts, measures } = outcome;
  return valuesIn(spec, {
    constraints: measures.map((each, j) => readingOf(spec.constraints[j], each)),
    objective: f === null ? undefined : signed(state, f),
    objectives: spec.objectives && parts?.map((part, k) => signed(state, part, k)),
    residuals: parts ?? undefined,
  });
}

/** A residual that is left out would lower the sum, and so pass for a better fit. */
export function checkResidualCount(state: Machine, typed: Measurements, amendedId?: number): void {
  const given = typed.get(RESIDUALS);
  if (!Array.isArray(given)) return;
  const counts = heldBy(state).flatMap(({ ids, parts }) =>
    parts && !ids.some((id) => id === amendedId) ? parts.length : [],
  );
  if (counts.length === 0 || counts.includes(given.length)) return;
  const fix = 'Give them all, or amend the points that are wrong.';
  refuseTyped('VALUE', `other points have ${counts[0]} residuals, not ${given.length}. ${fix}`);
}
