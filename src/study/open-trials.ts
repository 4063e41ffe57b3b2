// The trials that wait for a person. Whatever can be computed rules a point out before it is offered.
import { isRuledOut, labelsOf, namedIn, resultsOf } from './named';
import type { Driving } from '../host/drive';
import type { Evaluate } from '../host/evaluator';
import { isError } from '../machine/answers/check-evaluation';
import { isNotMeasured } from '../machine/answers/measure';
import type { Evaluation, Request } from '../machine/protocol';
import type { Machine } from '../machine/state';
import type { Trial as Pending } from '../machine/trial';
import { EvopError } from '../problem/errors';
import type { Output } from '../problem/outputs';
import { valuesOf } from '../problem/variables/inputs';
import { reportOf, reportsOf } from '../record/answers';
import { encodeEvaluation } from '../record/evaluation-json';
import type { Desk } from './desk';
import type { Trial } from './types';

export type { Pending };

export const isWaiting = (trial: Pending): boolean => trial.needs !== null && Boolean(trial.number);

export const kindOf = ({ needs }: Pending): Request['kind'] => needs as Request['kind'];

/** Also one that the end of the run has cancelled, whose answer is still taken. */
export function pendingTrial({ trials }: Machine, id: number): Pending | undefined {
  const waiting = trials.filter(isWaiting);
  const isNamed = (trial: Pending): boolean => trial.number === id || trial.id === id;
  return waiting.find(isNamed) ?? waiting.find(({ ids }) => ids.includes(id));
}

/** What the trial's earlier answers gave. */
export function heldIn({ spec }: Machine, trial: Pending): Map<string, Output> {
  return new Map(reportsOf(spec, trial).flatMap(([, reported]) => [...namedIn(spec, reported)]));
}

/** Whether some of the constraints of a request that needs a person are computed. */
function needsScreening(
  { model, screened }: Desk,
  { id, kind }: Pick<Request, 'id' | 'kind'>,
): boolean {
  const asked = model.askedFor(kind);
  const isPartlyComputed = model.spec.constraints.some(({ name }) => !asked.includes(name));
  return kind === 'constraints' && isPartlyComputed && !screened.has(id);
}

/** Whether the study can get on with a request by itself. */
export const hasWork = (desk: Desk): boolean =>
  desk.session.state.requests.some(
    (request) => desk.model.askedFor(request.kind).length === 0 || needsScreening(desk, request),
  );

export function openTrials(desk: Desk): Pending[] {
  const { trials, requests, stop, options, counters } = desk.session.state;
  if (stop !== null) return [];
  const pending = new Set(requests.map(({ id }) => id));
  // Each may be told its objective, whatever it asks for first.
  const left = (options.maxEvaluations ?? Infinity) - counters.objective;
  const open = trials.filter((trial) => {
    if (!isWaiting(trial) || desk.model.askedFor(kindOf(trial)).length === 0) return false;
    // One that has passed its constraints need not wait for the rest of its round.
    if (trial.id === null) return trial.needs === 'objective' && left > 0;
    return pending.has(trial.id) && !needsScreening(desk, { id: trial.id, kind: kindOf(trial) });
  });
  return open.sort((a, b) => Number(a.number) - Number(b.number)).slice(0, Math.max(1, left));
}

/** The trials of the pending requests, in their order. Answering just these gives the run of `minimize`. */
export function requestedTrials({ session: { state } }: Desk): Pending[] {
  const byRequest = new Map(state.trials.map((trial) => [trial.id, trial]));
  return state.requests.map(({ id }) => byRequest.get(id) as Pending);
}

export function openTrialOf({ session: { state }, model }: Desk, trial: Pending): Trial {
  const { spec } = model;
  return {
    id: trial.number as number,
    status: 'open',
    values: valuesOf(spec.variables, trial.x),
    results: resultsOf(spec, heldIn(state, trial)),
    measure: labelsOf(spec, model.askedFor(kindOf(trial))),
  };
}

/** The answer that rules the point out, or null if it is for a person to try. */
async function screen(
  desk: Desk,
  request: Request,
  signal: AbortSignal,
): Promise<Evaluation | null> {
  const { model, screened } = desk;
  if (!needsScreening(desk, request)) return null;
  const known = new Map(model.askedFor(request.kind).map((name) => [name, NaN]));
  const answer = (await model.solver.answer(request, { signal, known })) as Evaluation;
  if (isError(answer)) return answer;
  const { constraints = [] } = reportOf(request.kind, answer, model.spec);
  if (isRuledOut(model.spec, namedIn(model.spec, { constraints }))) return answer;
  if (constraints.some((each) => !Number.isFinite(typeof each === 'number' ? each : each.value)))
    return answer;
  screened.set(request.id, answer);
  return null;
}

/** Journals what programs and functions gave for the trials that still wait, so that they run once. */
export async function keepScreened(desk: Desk, before: ReadonlySet<number>): Promise<void> {
  const { session, model, screened } = desk;
  const pending = new Set(session.state.requests.map(({ id }) => id));
  for (const [id, answer] of screened) {
    if (!pending.has(id)) screened.delete(id);
    if (!pending.has(id) || before.has(id) || !('values' in answer)) continue;
    const isCostly = model.spec.constraints.some(
      ({ name }, j) => !model.isFormula(name) && !isNotMeasured(answer.values[j]),
    );
    if (isCostly || answer.outputs)
      await session.remark({ screened: id, answer: encodeEvaluation('constraints', answer) });
  }
}

const MOST_FAILURES_IN_A_ROW = 3;

/**
 * Leaves a person's requests open, and gives the others to `evaluate`. That goes on until a point is
 * fit to try, so a broken program would fail them all: a few failures in a row stop it.
 */
export function byHand(desk: Desk, evaluate: Evaluate): NonNullable<Driving['divert']> {
  let failures = 0;
  return async (request, signal) => {
    const answer = await (desk.model.askedFor(request.kind).length > 0
      ? screen(desk, request, signal)
      : evaluate(request, { signal }));
    const error = answer !== null && isError(answer) ? answer.error : null;
    // A formula with no value in part of the range is not broken.
    if (error?.startsWith('the formula for')) return answer;
    failures = error === null ? 0 : failures + 1;
    if (failures <= MOST_FAILURES_IN_A_ROW || !desk.model.isByHand) return answer;
    const fix = `What you told is recorded. Mend it, then: ${desk.hint('resume', '--retry-failed')}. If only these points are at fault: ${desk.hint('ask')}`;
    const detail = `failed at ${failures} points in a row, the last with: ${error}\n${fix}`;
    throw new EvopError('program', 'a computed value', detail);
  };
}
