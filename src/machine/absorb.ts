import { allowedWithin, clamp, isStepped } from '../problem/domain';
import { shorten } from '../problem/errors';
import { LIMITS, OPEN } from '../problem/limits';
import type { Box } from '../problem/types';
import { isError } from './check-evaluation';
import { measure, violationOf } from './measure';
import type { BoundsEvaluation, ConstraintsEvaluation, Evaluation, Request } from './protocol';
import { signed, type Machine } from './state';
import { nextNeed, type Measure, type Trial } from './trial';

/** Moving a point moves its bounds, so the two may never meet. */
const MOST_PULLBACKS = 6;

function fail(state: Machine, trial: Trial, request: Request, message: string): void {
  trial.verdict = 'failed';
  state.counters.failures++;
  if (state.firstFailure === null || request.id < state.firstFailure.id) {
    const { id, kind } = request;
    state.firstFailure = { id, kind, x: trial.x, message: shorten(message, LIMITS.messageLength) };
  }
}

/** The point with each coordinate that breaks `box` put `del` inside it; null if there is no room. */
function pullInside(state: Machine, x: readonly number[], box: Box): number[] | null {
  const inside = x.slice();
  for (let i = 0; i < x.length; i++) {
    const [min, max] = [box.min[i], box.max[i]];
    if (x[i] >= min && x[i] <= max) continue;
    const variable = state.spec.variables[i];
    const isClassic = state.options.strategy === 'classic' && !isStepped(variable);
    const del = isClassic ? Math.min(state.options.controls.del, Math.abs(max - min) / 1000) : 0;
    const aim = x[i] < min ? min + del : max - del;
    // A box may be empty at this point and open up nearer to its lower side.
    const moved =
      min > max
        ? allowedWithin(variable, min, state.box.min[i], state.box.max[i])
        : allowedWithin(variable, aim, min, max);
    if (moved === null) return null;
    inside[i] = moved;
  }
  return inside;
}

function absorbBounds(
  state: Machine,
  trial: Trial,
  request: Request,
  answer: BoundsEvaluation,
): void {
  if (answer.min.some(Number.isNaN) || answer.max.some(Number.isNaN)) {
    return fail(state, trial, request, 'a bound is NaN');
  }
  const box: Box = {
    min: answer.min.map((bound, i) => clamp(bound, state.box.min[i], 2 * OPEN) + 0),
    max: answer.max.map((bound, i) => clamp(bound, -2 * OPEN, state.box.max[i]) + 0),
  };
  trial.box = box;
  if (trial.x.every((value, i) => value >= box.min[i] && value <= box.max[i])) {
    trial.needs = nextNeed(state, trial, 'bounds');
    return;
  }
  const mayMove = trial.depth !== 'bounds' && trial.pullbacks < MOST_PULLBACKS;
  const inside = mayMove ? pullInside(state, trial.x, box) : null;
  if (inside === null) {
    trial.verdict = 'outside';
    return;
  }
  trial.x = inside;
  trial.pullbacks++;
  trial.needs = 'bounds';
}

function absorbValue(state: Machine, trial: Trial, request: Request, value: number): void {
  if (!Number.isFinite(value)) return fail(state, trial, request, `the objective is ${value}`);
  const f = signed(state, value);
  trial.f = f;
  const { best } = state;
  if (trial.verdict !== 'feasible') return;
  // Ties go to the earlier request, so that the order of the answers does not matter.
  if (best === null || f < best.f || (f === best.f && request.id < best.id)) {
    state.best = { id: request.id, x: trial.x, f, box: trial.box, measures: trial.measures };
  }
}

function absorbConstraints(
  state: Machine,
  trial: Trial,
  request: Request,
  answer: ConstraintsEvaluation,
): void {
  const measures: Measure[] = [];
  for (const [index, limits] of state.spec.constraints.entries()) {
    const measured = measure(limits, answer.values[index]);
    if (measured === null) {
      return fail(state, trial, request, `the constraint "${limits.name}" is NaN or infinite`);
    }
    measures.push(measured);
  }
  trial.measures = measures;
  const violation = violationOf(measures);
  if (violation > 0) trial.verdict = 'infeasible';
  const { nearMiss: miss } = state;
  const { id } = request;
  if (!miss || violation < miss.violation || (violation === miss.violation && id < miss.id)) {
    state.nearMiss = { id, x: trial.x, measures, violation };
  }
  if (state.spec.combined) {
    // A simulator often has no objective to give where it reports a broken constraint.
    const value = answer.objective ?? NaN;
    if (violation === 0 || Number.isFinite(value)) absorbValue(state, trial, request, value);
  } else if (violation === 0) {
    trial.needs = nextNeed(state, trial, 'constraints');
  }
}

/** Whether a request of this kind is the first costly one at its point. */
export function opensPoint(state: Machine, kind: Request['kind']): boolean {
  return kind === (state.spec.constraints.length > 0 ? 'constraints' : 'objective');
}

export function costsObjectiveCall(state: Machine, kind: Request['kind']): boolean {
  return kind === (state.spec.combined ? 'constraints' : 'objective');
}

/** Takes one checked answer into the state. Any order of a round's answers gives the same state. */
export function absorb(state: Machine, answer: Evaluation): void {
  const index = state.requests.findIndex(({ id }) => id === answer.id);
  const request = state.requests[index];
  const trial = state.trials.find(({ id }) => id === answer.id) as Trial;
  if (state.requests.length === 1) state.requests = [];
  else state.requests = state.requests.toSpliced(index, 1);
  trial.id = null;
  trial.needs = null;

  const { kind } = request;
  if (kind !== 'objective') state.counters[kind]++;
  if (costsObjectiveCall(state, kind)) state.counters.objective++;
  if (opensPoint(state, kind)) state.points++;

  if (isError(answer)) fail(state, trial, request, answer.error);
  else if (kind === 'objective')
    absorbValue(state, trial, request, (answer as { value: number }).value);
  else if (kind === 'bounds') absorbBounds(state, trial, request, answer as BoundsEvaluation);
  else absorbConstraints(state, trial, request, answer as ConstraintsEvaluation);
}
