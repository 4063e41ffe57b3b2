// Another run's points, for a problem whose variables have the same names.
import { isNotMeasured } from '../machine/answers/measure';
import { EvopError, quote } from '../problem/errors';
import { sumOfSquares } from '../problem/goal';
import { indexOfLabel, labelOf } from '../problem/variables/labels';
import type { CheckedSpec } from '../problem/spec';
import type { Observation } from '../problem/types';
import { namedGoals, type Named } from './headings';
import { isRuledOut, pastPoint, type PastData } from './past-data';
import { isSameUnit } from './units';

/** A run's problem and its points as they now stand. */
export interface RunPoints {
  path: string;
  spec: CheckedSpec;
  observations: readonly Observation[];
  /** For each observation. */
  outputs?: readonly ReadonlyMap<string, number>[];
}

const BY_CSV = 'Export it with "evop report --csv", and edit the columns.';

function refuse({ path }: RunPoints, detail: string): never {
  throw new EvopError('problem-changed', path, `${detail} ${BY_CSV} Nothing was recorded.`);
}

/** Where each of `wanted` is among the other run's, or −1. */
function placesOf(run: RunPoints, wanted: readonly Named[], held: readonly Named[]): number[] {
  return wanted.map(({ name, unit }) => {
    const place = held.findIndex((each) => each.name === name);
    const other = held[place]?.unit;
    if (unit && other && !isSameUnit(unit, other))
      refuse(run, `has ${quote(name)} in ${quote(other)}, and this problem in ${quote(unit)}.`);
    return place;
  });
}

/** Gives null for a point with a label that this problem lacks. */
function pointReader(spec: CheckedSpec, run: RunPoints): (x: readonly number[]) => number[] | null {
  const held = run.spec.variables;
  const places = placesOf(run, spec.variables, held);
  const absent = spec.variables.find((_, i) => places[i] < 0);
  if (absent) refuse(run, `has no variable ${quote(absent.name)}.`);
  const extra = held.find((_, i) => !places.includes(i));
  if (extra) refuse(run, `also varies ${quote(extra.name)}, which this problem lacks.`);
  return (x) => {
    const point = spec.variables.map((variable, i) => {
      const label = labelOf(held[places[i]], x[places[i]]);
      return variable.type === 'categorical' ? indexOfLabel(variable, label) : label;
    });
    return point.every((value) => typeof value === 'number') ? point : null;
  };
}

/** Gives null for a point with no result. */
function resultReader(
  spec: CheckedSpec,
  run: RunPoints,
): (point: Observation) => Omit<Observation, 'x'> | null {
  const isNamed = (each: CheckedSpec): boolean =>
    Boolean(each.objectives ?? each.objectiveLabel?.name);
  const [wanted, held] = [namedGoals(spec), namedGoals(run.spec)];
  const isOnlyOne = wanted.length + held.length === 2 && !(isNamed(spec) && isNamed(run.spec));
  const places = placesOf(run, isOnlyOne ? [{ ...wanted[0], name: held[0].name }] : wanted, held);
  const absent = wanted.find((_, k) => places[k] < 0);
  if (absent) refuse(run, `has no objective ${quote(absent.name)}.`);
  return ({ objective, objectives, residuals }) => {
    if (spec.residuals && residuals) return { residuals };
    const all = objectives ?? [residuals ? sumOfSquares(residuals) : objective];
    const values = places.map((k) => all[k]);
    if (!values.every((value) => value !== undefined)) return null;
    return spec.objectives ? { objectives: values } : { objective: values[0] };
  };
}

export function pointsOfRun(spec: CheckedSpec, run: RunPoints): PastData {
  const [pointOf, resultOf] = [pointReader(spec, run), resultReader(spec, run)];
  const places = placesOf(run, spec.constraints, run.spec.constraints);
  const data: PastData = { points: [], blank: 0, unplaced: 0 };
  for (const [i, point] of run.observations.entries()) {
    const [x, result] = [pointOf(point.x), resultOf(point)];
    const held = places.map((j) => point.constraints?.[j]);
    // What was left unmeasured under the other run's limits may matter under these.
    const readings = isRuledOut(spec.constraints, held)
      ? held
      : held.map((each) => (each !== undefined && isNotMeasured(each) ? undefined : each));
    if (x === null) data.unplaced++;
    else if (point.error !== undefined)
      data.points.push({ observation: { x, error: point.error } });
    else if (result === null && !isRuledOut(spec.constraints, readings)) data.blank++;
    else
      data.points.push({
        ...pastPoint({ x, ...result }, spec.constraints, readings),
        outputs: run.outputs?.[i],
      });
  }
  return data;
}
