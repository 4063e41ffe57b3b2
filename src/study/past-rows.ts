// Trials from elsewhere, made into what the machine takes. They often lack what the problem can compute.
import type { Named } from '../formulas/formula-solver';
import { isNotMeasured, NOT_MEASURED } from '../machine/answers/measure';
import type { Output } from '../problem/outputs';
import type { Limits, Observation, Reading } from '../problem/types';
import type { Model } from './model';
import { isRuledOut, limitsOf, outputsIn, readingsOf, wholeGoalOf } from './named';

export interface PastRow {
  x: number[];
  values: Named;
  error?: string;
  isStale?: boolean;
}

/** A bare number cannot stand for a constraint whose limits move with x. */
const isWhole = ({ min, max, equals }: Limits, reading?: Reading): boolean =>
  reading !== undefined && (typeof reading !== 'number' || (min ?? max ?? equals) !== undefined);

/**
 * All the constraints at a point, if the values have them or they follow. By hand, programs and
 * functions run for them too: left to the run, the check would have a person measure again.
 */
export async function constraintsOf(
  model: Model,
  x: number[],
  given: Named,
  signal: AbortSignal,
): Promise<Reading[] | undefined> {
  const { spec } = model;
  if (spec.constraints.length === 0) return undefined;
  const values = model.withFormulas(x, given);
  let readings = readingsOf(spec, values).map((each, j) =>
    isWhole(spec.constraints[j], each) ? each : undefined,
  );
  const measured = model.measured.filter((name) => limitsOf(spec).includes(name));
  const mayCompute = model.isByHand && measured.every((name) => values.has(name));
  if (mayCompute && readings.includes(undefined)) {
    const open = model.measured.map((name): [string, Output] => [name, NaN]);
    const asking = { signal, known: new Map([...open, ...values]) };
    const answer = await model.solver.answer({ id: 0, kind: 'constraints', x }, asking);
    const computed = 'values' in answer ? answer.values : [];
    readings = readings.map(
      (each, j) =>
        each ?? (computed[j] === undefined || isNotMeasured(computed[j]) ? undefined : computed[j]),
    );
  }
  if (!readings.includes(undefined)) return readings as Reading[];
  return isRuledOut(spec, values) ? readings.map((each) => each ?? NOT_MEASURED) : undefined;
}

/** Null for a row with no result. A broken constraint is why it has none, and is worth knowing. */
export async function observationOf(
  model: Model,
  { x, values, error, isStale }: PastRow,
  signal: AbortSignal,
): Promise<Observation | null> {
  const { spec } = model;
  if (error !== undefined) return { x, error, ...(isStale && { isStale }) };
  // A trial that is only planned has settings, and so may have a formula's value too.
  if (values.size === 0 && model.hasSources) return null;
  const goal = wholeGoalOf(spec, model.withFormulas(x, values));
  if (goal === null && !isRuledOut(spec, values)) return null;
  const constraints = await constraintsOf(model, x, values, signal);
  return {
    x,
    ...goal,
    ...(constraints && { constraints }),
    ...outputsIn(spec, values),
    ...(isStale && { isStale }),
  };
}
