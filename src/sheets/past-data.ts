import { measure } from '../machine/answers/measure';
import { excessOf } from '../machine/trial';
import type { Limits, Observation, Reading } from '../problem/types';

/** A point from elsewhere. Its observation has the constraints only if it has them all. */
export interface PastPoint {
  observation: Observation;
  /** The constraints that it has, by name, if it lacks some. */
  someConstraints?: Map<string, Reading>;
  /** Other values that were recorded there, which formulas may read. */
  outputs?: ReadonlyMap<string, number>;
}

export interface PastData {
  points: PastPoint[];
  /** Rows that were left out, since they have no result. */
  blank: number;
  /** Rows that were left out, since they name no point, such as a row of totals. */
  unplaced: number;
  /** Whether it is a table that evop wrote. */
  isHistory?: true;
}

/** `readings` has an item for each of the problem's constraints. */
export function pastPoint(
  observation: Observation,
  constraints: readonly { name: string }[],
  readings: readonly (Reading | undefined)[],
): PastPoint {
  const given = readings.filter((reading) => reading !== undefined);
  if (given.length === 0) return { observation };
  if (given.length === constraints.length)
    return { observation: { ...observation, constraints: given } };
  const named = readings.flatMap((reading, j) =>
    reading === undefined ? [] : [[constraints[j].name, reading] as const],
  );
  return { observation, someConstraints: new Map(named) };
}

/** A broken constraint is why such a point has no result, and is worth knowing. */
export function isRuledOut(
  constraints: readonly Limits[],
  readings: readonly (Reading | undefined)[],
): boolean {
  return (
    !readings.includes(undefined) &&
    constraints.some((limits, j) => {
      const measured = measure(limits, readings[j] as Reading);
      return measured !== null && excessOf(measured) > 0;
    })
  );
}
