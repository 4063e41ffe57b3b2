import { idleAt } from '../../problem/variables/conditions';
import { allowedWithin, clamp, isStepped, withIdleAtStart } from '../../problem/variables/domain';
import { shorten } from '../../problem/errors';
import { LIMITS, OPEN } from '../../problem/limits';
import { breaksLinear } from '../../problem/linear';
import { isTieElsewhere } from '../adaptive/campaign/record';
import type { Box, Observation } from '../../problem/types';
import { isError } from './check-evaluation';
import { isNotMeasured, readMeasures, readValue, violationOf, type Returned } from './measure';
import type {
  BoundsEvaluation,
  AnyEvaluation,
  ConstraintsEvaluation,
  Failure,
  Request,
} from '../protocol';
import type { Machine } from '../state';
import { nextNeed, type Outcome, type Trial } from '../trial';

type Asked = Pick<Request, 'id' | 'kind'>;

/** An answer with what else was measured in the same trial: the objective, or the constraints. */
export type FullAnswer = AnyEvaluation & {
  alsoMeasured?: Pick<Observation, 'objective' | 'residuals' | 'objectives' | 'constraints'>;
};

/** Moving a point moves its bounds, so the two may never meet. */
const MOST_PULLBACKS = 6;

export function countFailure(state: Machine, { id, kind, x, message }: Failure): void {
  state.counters.failures++;
  state.failed = { ...state.failed, [kind]: state.failed[kind] + 1 };
  if (state.firstFailure === null || id < state.firstFailure.id)
    state.firstFailure = { id, kind, x, message: shorten(message, LIMITS.messageLength) };
}

function fail(state: Machine, trial: Trial, request: Asked, message: string): void {
  trial.verdict = 'failed';
  countFailure(state, { ...request, x: trial.x, message });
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
  return withIdleAtStart(state.spec.variables, inside);
}

function absorbBounds(
  state: Machine,
  trial: Trial,
  request: Asked,
  answer: BoundsEvaluation,
): void {
  const idle = idleAt(state.spec.variables, trial.x);
  const [min, max] = (['min', 'max'] as const).map((side) =>
    answer[side].map((bound, i) => (idle.has(i) ? state.box[side][i] : bound)),
  );
  if (min.some(Number.isNaN) || max.some(Number.isNaN)) {
    return fail(state, trial, request, 'a bound is NaN');
  }
  const box: Box = {
    min: min.map((bound, i) => clamp(bound, state.box.min[i], 2 * OPEN) + 0),
    max: max.map((bound, i) => clamp(bound, -2 * OPEN, state.box.max[i]) + 0),
  };
  trial.box = box;
  if (trial.x.every((value, i) => value >= box.min[i] && value <= box.max[i])) {
    trial.needs = nextNeed(state, trial, 'bounds');
    return;
  }
  const mayMove = trial.depth !== 'bounds' && trial.pullbacks < MOST_PULLBACKS;
  const inside = mayMove ? pullInside(state, trial.x, box) : null;
  if (inside === null || breaksLinear(state.spec, inside)) {
    trial.verdict = 'outside';
    return;
  }
  // What was recalled of the point does not hold where it has moved to.
  Object.assign(trial, { x: inside, ids: [], measures: [], f: null, parts: null });
  trial.pullbacks++;
  trial.needs = 'bounds';
}

/** Makes the point the best one, if it is. It must have passed its bounds and constraints. */
export function offerAsBest(state: Machine, { x, ids, f, box, measures }: Outcome): void {
  const { best } = state;
  const id = ids[1] ?? 0;
  if (f === null) return;
  // Ties go to the earlier request, so that the order of the answers does not matter.
  const isLower = best === null || f < best.f || (f === best.f && id < best.id);
  if (isLower && !isTieElsewhere(state, x, f)) state.best = { id, x, f, box, measures };
}

/** Keeps the point if it is the nearest yet to being feasible, and returns its violation. */
export function offerAsNearMiss(state: Machine, { x, ids, measures }: Outcome): number {
  const violation = violationOf(measures);
  const { nearMiss: miss } = state;
  const [id = 0] = ids;
  if (!miss || violation < miss.violation || (violation === miss.violation && id < miss.id))
    state.nearMiss = { id, x, measures, violation };
  return violation;
}

function absorbValue(state: Machine, trial: Trial, request: Asked, returned: Returned): void {
  const value = readValue(state, returned);
  const isUsable = typeof value !== 'string';
  // A simulator often has no objective to give where it reports a broken constraint.
  if (!isUsable && trial.verdict !== 'feasible') return;
  trial.ids = [trial.ids[0] ?? 0, request.id];
  trial.f = isUsable ? value.f : null;
  trial.parts = isUsable ? value.parts : null;
  if (!isUsable) fail(state, trial, request, value);
}

function absorbConstraints(
  state: Machine,
  trial: Trial,
  request: Asked,
  answer: ConstraintsEvaluation,
): void {
  const measures = readMeasures(state.spec, answer.values);
  if (typeof measures === 'string') return fail(state, trial, request, measures);
  trial.measures = measures;
  if (offerAsNearMiss(state, trial) > 0) trial.verdict = 'infeasible';
  if (state.spec.combined) absorbValue(state, trial, request, answer);
  else if (trial.verdict === 'feasible') trial.needs = nextNeed(state, trial, 'constraints');
}

function absorbAlso(state: Machine, trial: Trial, request: Asked, answer: FullAnswer): void {
  const also = answer.alsoMeasured;
  if (also === undefined || trial.verdict === 'failed') return;
  if (also.constraints) {
    trial.ids = [request.id, request.id];
    absorbConstraints(state, trial, request, { id: request.id, values: also.constraints });
  } else {
    absorbValue(state, trial, request, also);
    // The round's other requests were made before this call was counted.
    if (++state.counters.objective === state.options.maxEvaluations) state.requests = [];
  }
  trial.needs = null;
}

/** Whether a request of this kind is the first costly one at its point. */
export function opensPoint(state: Machine, kind: Request['kind']): boolean {
  return kind === (state.spec.constraints.length > 0 ? 'constraints' : 'objective');
}

export function costsObjectiveCall(state: Machine, kind: Request['kind']): boolean {
  return kind === (state.spec.combined ? 'constraints' : 'objective');
}

/** Takes one checked answer into the state. Any order of a round's answers gives the same state. */
export function absorb(state: Machine, answer: AnyEvaluation): void {
  const trial = state.trials.find(({ id }) => id === answer.id) as Trial;
  const kind = trial.needs as Request['kind'];
  const request = { id: answer.id, kind };
  const { requests } = state;
  const isOnly = requests.length === 1 && requests[0].id === answer.id;
  state.requests = isOnly ? [] : requests.filter(({ id }) => id !== answer.id);
  trial.id = null;
  trial.needs = null;
  trial.wasAsked = true;

  if (kind === 'constraints') trial.ids = [answer.id, ...trial.ids.slice(1)];
  if (kind === 'objective') trial.ids = [trial.ids[0] ?? 0, answer.id];
  if (kind !== 'objective') state.counters[kind]++;
  if (opensPoint(state, kind)) state.points++;

  if (isError(answer)) fail(state, trial, request, answer.error);
  else if (kind === 'objective') {
    const { value, residuals, objectives } = answer as Returned;
    absorbValue(state, trial, request, { value, residuals, objectives });
  } else if (kind === 'bounds') absorbBounds(state, trial, request, answer as BoundsEvaluation);
  else absorbConstraints(state, trial, request, answer as ConstraintsEvaluation);
  absorbAlso(state, trial, request, answer);
  const wasSpared =
    trial.verdict === 'infeasible' && (answer as ConstraintsEvaluation).values?.some(isNotMeasured);
  if (costsObjectiveCall(state, kind) && !wasSpared) state.counters.objective++;
  if (trial.needs === null && trial.verdict === 'feasible') offerAsBest(state, trial);
}
