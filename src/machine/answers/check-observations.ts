import { quote, shorten } from '../../problem/errors';
import { LIMITS, OPEN } from '../../problem/limits';
import type { CheckedSpec } from '../../problem/spec';
import { likelyMeant } from '../../problem/spelling';
import type { Observation } from '../../problem/types';
import {
  checkList,
  checkObjectives,
  checkReadings,
  checkResiduals,
  copyOfReading,
  isFields,
  refuseEvaluation,
  refuseValue,
} from './check-evaluation';

const KEYS = ['x', 'objective', 'constraints', 'residuals', 'objectives', 'error'];

export function checkPoint({ variables }: CheckedSpec, given: unknown, field: string): number[] {
  const x = checkList(given, variables.length, field, 'variable');
  return variables.map((variable, i) => {
    const value = x[i];
    if (variable.type === 'categorical') {
      const last = variable.values.length - 1;
      if (typeof value !== 'number' || !Number.isInteger(value) || value < 0 || value > last) {
        const fix = `must be the index of a value of ${quote(variable.name)}, from 0 to ${last}, not ${quote(value)}.`;
        refuseEvaluation(`${field}[${i}]`, fix);
      }
    } else if (typeof value !== 'number' || !(Math.abs(value) <= OPEN)) {
      const fix = `must be a finite number within ±${OPEN} for ${quote(variable.name)}, not ${quote(value)}.`;
      refuseEvaluation(`${field}[${i}]`, fix);
    }
    return value + 0;
  });
}

export function checkObservation(
  spec: CheckedSpec,
  given: Record<string, unknown>,
  field: string,
): Observation {
  const { objective, constraints, residuals, objectives, error } = given;
  const observation: Observation = { x: checkPoint(spec, given.x, `${field}.x`) };
  if (given.isStale === true) observation.isStale = true;
  // A row may have a column of its own by this name.
  const outputs = Object.entries(isFields(given.outputs) ? given.outputs : {}).filter(
    (pair): pair is [string, number] => typeof pair[1] === 'number',
  );
  if (outputs.length > 0) observation.outputs = Object.fromEntries(outputs);
  const goal = spec.objectives ? 'objectives' : spec.residuals ? 'residuals' : 'objective';
  const refuseOther = (key: string): never =>
    refuseEvaluation(`${field}.${key}`, `does not fit this problem. Give ${goal}.`);
  if (error !== undefined) {
    if (typeof error !== 'string') {
      refuseEvaluation(`${field}.error`, `must be text, not ${quote(error)}. Pass the message.`);
    }
    return { ...observation, error: shorten(error, LIMITS.messageLength) };
  }
  if (objective !== undefined) {
    if (spec.objectives) refuseOther('objective');
    if (typeof objective !== 'number') refuseValue(`${field}.objective`, 'a number', objective);
    observation.objective = objective + 0;
  }
  if (residuals !== undefined) {
    if (!spec.residuals) refuseOther('residuals');
    observation.residuals = checkResiduals(residuals, `${field}.residuals`).slice();
  }
  if (objectives !== undefined) {
    const { length } = spec.objectives ?? refuseOther('objectives');
    observation.objectives = checkObjectives(objectives, length, `${field}.objectives`).slice();
  }
  if (constraints !== undefined) {
    const readings = checkReadings(constraints, spec.constraints.length, `${field}.constraints`);
    if (readings.length > 0) observation.constraints = readings.map(copyOfReading);
  }
  if ((objective ?? residuals ?? objectives ?? observation.constraints) === undefined) {
    refuseEvaluation(field, `holds no result. Give ${goal}, constraints or error.`);
  }
  return observation;
}

/**
 * Checks points from elsewhere, and returns copies with only their known parts. A point may lie
 * out of range or off the grid, and a result may be NaN. One with an `error` keeps no result.
 */
export function checkObservations(
  spec: CheckedSpec,
  observations: unknown,
  field: string,
): Observation[] {
  if (!Array.isArray(observations)) {
    refuseEvaluation(
      field,
      `must be a list of points, not ${quote(observations)}. Wrap a single one in [ ].`,
    );
  }
  // Rows may carry the user's own columns, so only a likely misspelling is refused.
  const harmless = new Set(KEYS);
  return Array.from(observations, (given: unknown, index) => {
    const own = `${field}[${index}]`;
    if (!isFields(given))
      refuseEvaluation(own, `must be an object with x and a result, not ${quote(given)}.`);
    for (const key in given) {
      if (harmless.has(key)) continue;
      const meant = likelyMeant(key, KEYS.slice(1));
      if (meant !== undefined && !(meant in given)) {
        refuseEvaluation(`${own}.${key}`, `is not a known key. Did you mean "${meant}"?`);
      }
      harmless.add(key);
    }
    return checkObservation(spec, given, own);
  });
}
