import type { Controls, Problem } from '../../src';
import type { KnownProblem } from '../known-problem';

/** The [min, max] of variable `index` at a point where it has this value. */
export type BoundRule = (value: number, index: number) => [number, number];

export const UNMOVED: [number, number] = [-Infinity, Infinity];

/** From zero to a little beyond the value, on whichever side of zero it lies. */
export function towardZero(factor = 1.001): BoundRule {
  return (value) => (value > 0 ? [0, factor * value] : value < 0 ? [factor * value, 0] : UNMOVED);
}

/** An upper bound a little above the value. On `floor` itself, the bound is `fallback`. */
export function capAbove(floor: number, fallback: number, factor = 1.001): BoundRule {
  return (value) => [-Infinity, value > floor ? factor * value : fallback];
}

/**
 * The guide's twin of a problem: the same formulas, with bounds that follow the point once the
 * objective has been called twice. The variables' own min and max still hold outside these.
 */
export function movingTwin(
  original: KnownProblem,
  rule: BoundRule,
  controls: Partial<Controls> = {},
): KnownProblem {
  const bounds: Problem['bounds'] = (x, { objectiveCalls }) => {
    const ranges = x.map((value, i) => (objectiveCalls < 2 ? UNMOVED : rule(value, i)));
    return { min: ranges.map(([min]) => min), max: ranges.map(([, max]) => max) };
  };
  return {
    ...original,
    description: `${original.description}, with moving bounds`,
    problem: { ...original.problem, bounds },
    options: { controls: { ...original.options.controls, ...controls } },
  };
}
