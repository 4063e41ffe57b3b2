import { idleAt } from '../../problem/variables/conditions';
import { clamp } from '../../problem/variables/domain';
import type { Values } from '../../problem/forms';
import { valuesOf } from '../../problem/variables/inputs';
import { OPEN } from '../../problem/limits';
import { linearAt } from '../../problem/linear';
import type {
  AnyVariable,
  DeclaredVariable,
  OpenIntegerVariable,
  Sense,
  Strategy,
  Variable,
} from '../../problem/types';
import { foundIn, type Found } from '../adaptive/campaign/record';
import {
  likeliest,
  type LimitVerdict,
  type Verdict,
} from '../adaptive/searches/surrogate/estimate';
import { explain } from './explain';
import { fitOf, type Fit } from './fit';
import { limitHint } from '../noise-hint';
import { currentRow } from '../passes';
import type { Counters, EvopState, Failure, RestartRow, StopReason } from '../protocol';
import { signed, type Machine } from '../state';
import { checkState } from '../step';
import { frontOf, reportedBest, type FrontPoint } from './trade-offs';
import type { Measure } from '../trial';

/** `aborted` and `deadline` come from a host; the state of such a run is still `running`. */
export type Status = StopReason | 'running' | 'aborted' | 'deadline';

/** A variable or constraint at the best point. A limit is null where that side is open. */
export interface LimitedValue {
  name: string;
  value: number;
  min: number | null;
  max: number | null;
  /** The limit that the value sits on, if any. */
  active: 'min' | 'max' | 'equals' | null;
  /** For a noisy constraint, whose `value` is the mean reading: the likely true value, and its standard error. */
  estimate?: { value: number; error: number };
  /** For a noisy constraint: the chance that its true value keeps the limits. */
  chance?: number;
}

export interface Result {
  status: Status;
  /** Why the run stopped, and what to do next. */
  message: string;
  /** The best feasible point evaluated. It, `f` and `values` are null until there is one. */
  x: number[] | null;
  f: number | null;
  /** `x` by variable name. A category is its label: see `ResultFor`. */
  values: Record<string, number> | null;
  /** Each variable with its bounds at `x`. */
  bounds: LimitedValue[];
  /** Each constraint with its limits at `x`, and then each linear limit. */
  constraints: LimitedValue[];
  /** The guide's error flag, for a classic run that ended by itself. */
  ier: number | null;
  counters: Counters;
  /** Points at which the objective or the constraints were asked. */
  points: number;
  firstFailure: Failure | null;
  /** A row for each pass, the one under way included. Adaptive keeps the latest hundred. */
  restarts: RestartRow[];
  strategy: Strategy;
  sense: Sense;
  seed: number;
  /** For an adaptive run with one objective and no `noise`, once it has a best point. */
  found?: Found;
  /** With several objectives. `x` is then a balanced choice from it, and `f` its first objective. */
  front?: FrontPoint[];
  /** With residuals: how well each parameter is known. */
  fit?: Fit;
  /** With `noise`: the likely true value at `x`, and its standard error. `f` is the mean reading there. */
  estimate?: { value: number; error: number };
  /** With noisy constraints: the chance that `x` truly keeps them all. */
  chance?: number;
}

/** A result for variables of this kind. With categories, `values` holds labels too. */
export type ResultFor<Kind extends DeclaredVariable = AnyVariable, Base = Result> = [Kind] extends [
  Variable | OpenIntegerVariable,
]
  ? Base
  : Omit<Base, 'values' | 'front'> & {
      values: Values<Kind> | null;
      front?: FrontPoint<Values<Kind>>[];
    };

/** A value this near to a limit, relative to its size, is reported as sitting on it. */
const ACTIVE_WITHIN = 1e-4;

function limited(name: string, { value, min, max }: Measure, scale: number): LimitedValue {
  const span = min !== null && max !== null ? max - min : Infinity;
  const sitsOn = (limit: number | null): boolean =>
    limit !== null &&
    Math.abs(value - limit) <= ACTIVE_WITHIN * Math.min(span, Math.abs(limit) || scale);
  return { name, value, min, max, active: sitsOn(min) ? 'min' : sitsOn(max) ? 'max' : null };
}

function boundsAtBest({ best, box, spec }: Machine): LimitedValue[] {
  if (best === null) return [];
  const { min, max } = best.box ?? box;
  const closed = (bound: number): number | null => (Math.abs(bound) >= OPEN ? null : bound);
  const idle = idleAt(spec.variables, best.x);
  return spec.variables.map(({ name }, i) => {
    const row = limited(name, { value: best.x[i], min: closed(min[i]), max: closed(max[i]) }, 1);
    return idle.has(i) ? { ...row, active: null } : row;
  });
}

/** A noisy constraint sits on a limit that is within a reading's noise, or three errors, of it. */
function judged(row: LimitedValue, { estimate, deviation, chance }: LimitVerdict): LimitedValue {
  const reach = Math.max(deviation, 3 * estimate.error);
  const gapTo = (side: 'min' | 'max'): number => Math.abs(estimate.value - (row[side] ?? Infinity));
  const nearer = gapTo('min') < gapTo('max') ? 'min' : 'max';
  return { ...row, active: gapTo(nearer) <= reach ? nearer : null, estimate, chance };
}

function constraintsAtBest({ best, spec }: Machine, verdict: Verdict | null): LimitedValue[] {
  return (best?.measures ?? []).map((measured, j) => {
    const { name, equals } = spec.constraints[j];
    const noisy = verdict?.limits.find(({ index }) => index === j);
    const read = limited(name, measured, 1);
    const row = noisy ? judged(read, noisy) : read;
    return equals === undefined ? row : { ...row, active: 'equals' };
  });
}

function doubtsIn(
  state: Machine,
  { chosen, limits }: Verdict,
): Pick<Result, 'estimate' | 'chance'> {
  const [{ value, error }] = chosen.estimates;
  return {
    estimate: { value: signed(state, value), error },
    ...(limits.length > 0 && { chance: chosen.chance }),
  };
}

function linearAtBest({ best, spec }: Machine): LimitedValue[] {
  if (best === null) return [];
  return (spec.linear ?? []).map((limit) => {
    const { name, equals = null, min = equals, max = equals } = limit;
    // The best point is past a limit by no more than rounding.
    const value = clamp(linearAt(limit, best.x).sum, min ?? -Infinity, max ?? Infinity);
    const row = limited(name, { value, min, max }, 1);
    return equals === null ? row : { ...row, active: 'equals' };
  });
}

/** The best point so far and how the run stands. It works at any moment. */
export function result<Kind extends DeclaredVariable = Variable>(state: EvopState): ResultFor<Kind>;
// Once more, since `ReturnType` reads the last signature.
export function result(state: EvopState): Result;
export function result(state: EvopState): Result {
  const checked = checkState(state);
  const verdict = checked.options.noise ? likeliest(checked) : null;
  const machine = { ...checked, best: verdict?.best ?? reportedBest(checked) };
  const { best, spec, stop, firstFailure } = machine;
  const ier =
    stop === 'converged' || stop === 'limit' || stop === 'infeasible' ? machine.ier : null;
  const found = foundIn(checked);
  const bounds = boundsAtBest(machine);
  const constraints = [...constraintsAtBest(machine, verdict), ...linearAtBest(machine)];
  return {
    status: stop ?? 'running',
    message: [...limitHint(machine, verdict), explain(machine)].join(' '),
    x: best && [...best.x],
    f: best && signed(machine, best.f),
    values: best && (valuesOf(spec.variables, best.x) as Result['values']),
    bounds,
    constraints,
    ier,
    counters: { ...machine.counters },
    points: machine.points,
    firstFailure: firstFailure && { ...firstFailure, x: [...firstFailure.x] },
    restarts: [...machine.restarts, currentRow(machine, ier)].map((row) => ({
      ...row,
      x: row.x && [...row.x],
    })),
    strategy: machine.options.strategy,
    sense: spec.sense,
    seed: machine.options.seed,
    ...(found && { found }),
    ...(verdict && doubtsIn(machine, verdict)),
    ...(spec.objectives && { front: frontOf(machine, verdict) }),
    ...(spec.residuals && best && { fit: fitOf(machine, best.x, { bounds, constraints }) }),
  };
}
