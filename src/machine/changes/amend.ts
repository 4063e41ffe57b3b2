import { quote } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import { countFailure } from '../answers/absorb';
import { KNOWN, type Entry } from '../adaptive/archive/archive';
import { checkAnswer, isFields, refuseEvaluation } from '../answers/check-evaluation';
import { checkObservation } from '../answers/check-observations';
import type { Machine } from '../state';
import { immer } from '../step';
import type { Outcome, Setting } from '../trial';
import { enter, erase, failedId, faultIn, type Reported, type Rewrite } from './judge';
import { heldBy, refile } from './refile';

/** What an id stands for: the answer to a request of this kind, or a known point. */
export type Role = 'constraints' | 'objective' | typeof KNOWN;

function refuseId(state: Machine, id: unknown): never {
  const isIssued = Number.isInteger(id) && Number(id) >= 1 && Number(id) < state.nextId;
  const fix = state.trials.some((trial) => trial.id === id && id !== null)
    ? `request ${id} has no answer yet. Answer it instead.`
    : isIssued
      ? `the run no longer holds ${id}: it was withdrawn or taken back, or was a request for bounds. If it has only aged out of the state, amend the stored run, whose journal has it.`
      : `no answer or known point has the id ${quote(id)}.`;
  refuseEvaluation('id', fix);
}

/** The outcomes that the answer `id` had a part in, and what it was. */
export function holdersOf(
  state: Machine,
  id: number,
  recalled: readonly Entry[],
): { role: Role; holders: Outcome[] } {
  const holders = [...recalled, ...heldBy(state)].filter(({ ids }) => id > 0 && ids.includes(id));
  if (holders.length === 0) refuseId(state, id);
  if (holders.some((holder) => 'source' in holder && holder.source === KNOWN))
    return { role: KNOWN, holders };
  const isCheck = state.spec.combined || holders[0].ids[0] === id;
  return { role: isCheck ? 'constraints' : 'objective', holders };
}

/** Checks what came back at a point, in the form of an observation. */
export function checkReported(spec: CheckedSpec, given: object, field: string): Reported {
  const x = spec.variables.map(() => 0);
  const reported: Reported & { x?: number[] } = checkObservation(spec, { ...given, x }, field);
  delete reported.x;
  return reported;
}

/** Checks an evaluation that is to take the place of the one with this id and role. */
export function checkCorrection(
  spec: CheckedSpec,
  id: number,
  role: Role,
  given: unknown,
): Reported {
  const field = 'evaluation';
  if (!isFields(given)) {
    const fix = `must be an object such as { value: 1 }, or null to withdraw, not ${quote(given)}.`;
    refuseEvaluation(field, fix);
  }
  if (given.id !== undefined && given.id !== id)
    refuseEvaluation(`${field}.id`, `must be ${id}, not ${quote(given.id)}. Leave it out.`);
  const { error, residuals, objectives, outputs } = given;
  const [objective, constraints] = [
    given.value ?? given.objective,
    given.values ?? given.constraints,
  ];
  if (role === KNOWN)
    return checkReported(
      spec,
      { error, constraints, objective, residuals, objectives, outputs },
      field,
    );
  checkAnswer(spec, role, { ...given, value: objective, objective, values: constraints }, field);
  const goal = spec.objectives ? { objectives } : spec.residuals ? { residuals } : { objective };
  const parts = role === 'objective' ? goal : { constraints, ...(spec.combined && goal) };
  return checkReported(spec, { error, ...parts, outputs }, field);
}

function uncountFailure(state: Machine, id: number, kind: Exclude<Role, typeof KNOWN>): void {
  state.counters.failures = Math.max(0, state.counters.failures - 1);
  state.failed = { ...state.failed, [kind]: Math.max(0, state.failed[kind] - 1) };
  if (state.firstFailure?.id === id) state.firstFailure = null;
}

export interface Amendment {
  amend: number;
  role: Role;
  /** Null withdraws the answer. */
  to: Reported | null;
}

export function amending(setting: Setting, { amend: id, role, to }: Amendment): Rewrite {
  return (outcome) =>
    !outcome.ids.includes(id)
      ? outcome
      : immer.produce(outcome, (draft: Outcome) => {
          // A known point keeps the parts that the amendment leaves out.
          if (to === null || to.error !== undefined) erase(draft, id);
          if (to?.error !== undefined && role === 'constraints') draft.ids[0] = id;
          else if (to !== null) enter(setting, draft, id, to);
        });
}

/** Puts a checked report in the place of an answer, or withdraws that. */
export function takeAmendment(
  state: Machine,
  amendment: Amendment,
  recalled: readonly Entry[],
): void {
  const { amend: id, role, to } = amendment;
  const { holders } = holdersOf(state, id, recalled);
  if (role !== KNOWN) {
    if (holders.some((holder) => failedId(state, holder) === id)) uncountFailure(state, id, role);
    const message = to && faultIn(state, to);
    if (message !== null) countFailure(state, { id, kind: role, x: holders[0].x, message });
  }
  const rewrite = amending(state, amendment);
  refile(
    state,
    rewrite,
    recalled.flatMap((entry) => rewrite(entry) ?? []),
  );
}
