// What each change of one variable is expected to do, from the points seen round the centre.
import { dot, median, type Vector } from '../../../../numerics/algebra/vector';
import { evidenceOf, fitEffects, type Sum } from '../../../../numerics/fits/additive-fit';
import { uniforms } from '../../../../numerics/random';
import type { Link, Margin } from '../../../../numerics/integer/ejection-chains';
import { linearAt, rangeOf } from '../../../../problem/linear';
import { clamp, valueAtIndex, valueCount } from '../../../../problem/variables/domain';
import { liesInFrame } from '../../local/frame';
import { probeOf, sidesOf, UNLIMITED, type Probe } from '../../local/probe';
import type { World } from '../search';
import { latestOutcomes } from '../surrogate/spots';

/** The variable at `axis` takes `value`. */
export interface Change {
  axis: number;
  value: number;
}

/** A probe, and the changes that lead there from the centre. */
interface Sighting {
  probe: Probe;
  terms: number[];
}

/** The model is fitted to this many of the latest points for each change. */
const SIGHTINGS = 3;
/** A rise of more than this many usual ones is cut short, so that a penalty does not swamp the rest. */
const OUTLIER = 10;
/** A change that nothing is known of is taken to gain this many usual rises. */
const OPTIMISM = 1;

export function changesFrom({ spec, brief }: World, x: Vector): Change[] {
  return brief.frame.axes.flatMap((axis) => {
    const variable = spec.variables[axis];
    const values = Array.from({ length: valueCount(variable) }, (_, k) =>
      valueAtIndex(variable, k),
    );
    return values.filter((value) => value !== x[axis]).map((value) => ({ axis, value }));
  });
}

export function sightingsOf(world: World, centre: Vector, changes: readonly Change[]): Sighting[] {
  const { frame, goal } = world.brief;
  return latestOutcomes(world)
    .slice(-SIGHTINGS * (changes.length + 10))
    .filter(({ x }) => liesInFrame(frame, x, centre))
    .map((outcome) => {
      const terms: number[] = [];
      for (let k = 0; k < changes.length; k++)
        if (outcome.x[changes[k].axis] === changes[k].value) terms.push(k);
      return { probe: probeOf(world, outcome, goal), terms };
    })
    .filter(({ terms }) => terms.length > 0);
}

/** The rises from the centre that are known, in units of the usual rise for one change. */
function risesOf(
  sightings: readonly Sighting[],
  centre: Probe,
  read: (probe: Probe) => number | null,
): { sums: Sum[]; unit: number } {
  const sums: Sum[] = [];
  for (const { probe, terms } of sightings) {
    const value = read(probe);
    if (value === null) continue;
    // Changes interact, so a far point says less about each of them.
    const weight = 1 / (terms.length * terms.length);
    sums.push({ terms, value: value / 2 - (read(centre) as number) / 2, weight });
  }
  const sizes = sums.map(({ value, terms }) => Math.abs(value) / Math.sqrt(terms.length));
  const half = median(sizes.filter((size) => size > 0)) || 1;
  for (const sum of sums) {
    const most = OUTLIER * sum.terms.length;
    sum.value = clamp(sum.value / half, -most, most);
  }
  return { sums, unit: 2 * half };
}

/** Each change with a hopeful guess at what it adds to the height. Chance breaks ties. */
export function linksOf(
  world: World,
  centre: Probe,
  changes: readonly Change[],
  sightings: readonly Sighting[],
  heightOf: (probe: Probe) => number | null,
): Link[] {
  const { sums } = risesOf(sightings, centre, heightOf);
  const effects = fitEffects(sums, changes.length);
  const evidence = evidenceOf(sums, changes.length);
  const draws = uniforms(world.dice, changes.length);
  return changes.map(({ axis }, k) => ({
    axis,
    cost: effects[k] - (OPTIMISM * (0.5 + draws[k])) / (1 + 20 * evidence[k]),
  }));
}

export function linearMargins({ spec }: World, x: Vector, changes: readonly Change[]): Margin[] {
  return (spec.linear ?? []).flatMap((row) => {
    const { sum } = linearAt(row, x);
    const { min, max } = rangeOf(row);
    const rises = changes.map(({ axis, value }) => row.coefficients[axis] * (value - x[axis]));
    const rounding = 1e-12 * (Math.abs(sum) + Math.sqrt(dot(rises, rises)));
    return [
      { value: sum - min + rounding, changes: rises },
      { value: max - sum + rounding, changes: rises.map((rise) => -rise) },
    ].filter(({ value }) => value < Infinity);
  });
}

/** Models of the constraints that have ruled out a point. */
export function modelledMargins(
  world: World,
  centre: Probe,
  changes: readonly Change[],
  sightings: readonly Sighting[],
): Margin[] {
  return sidesOf(world, centre, [])
    .filter((side) => sightings.some(({ probe }) => probe.margins[side] < 0))
    .map((side) => {
      const read = ({ margins }: Probe): number | null =>
        margins[side] < UNLIMITED ? margins[side] : null;
      const { sums, unit } = risesOf(sightings, centre, read);
      // The fit is not exact, and a chain that ends on the limit must not be ruled out.
      return {
        value: centre.margins[side] / unit + 0.05,
        changes: fitEffects(sums, changes.length),
      };
    });
}
