// What the surrogate has learned, as plain data: effects, a check of its errors, the noise and the runners-up.
import { leftOut } from '../../numerics/gaussian-process/likelihood';
import { covarianceLeft, forecastAt } from '../../numerics/gaussian-process/posterior';
import type { Vector } from '../../numerics/algebra/vector';
import { OBJECTIVE } from '../../problem/outputs';
import { idleAt } from '../../problem/variables/conditions';
import { valueAtIndex, valueCount } from '../../problem/variables/domain';
import { unwarp } from '../adaptive/local/frame';
import { deviationOf, estimateOf, type Estimate } from '../adaptive/searches/surrogate/belief';
import { finalistOf, likeliest } from '../adaptive/searches/surrogate/estimate';
import type { Rated } from '../adaptive/searches/surrogate/outlook';
import { FEW_VALUES, spaceOf, type Space } from '../adaptive/searches/surrogate/space';
import { signed, type Machine } from '../state';
import { predictorsOf, type Prediction, type Predictor } from './predict';

/** A result along one variable, with the others as at the best point. */
export interface Effect {
  variable: number;
  curve: (Prediction & { at: number })[];
  /** From the curve's lowest value to its highest. */
  swing: Estimate;
}

/** The mean reading at a point, and what the other points predict for it. That error has the noise in it. */
export interface Check {
  measured: number;
  predicted: Estimate;
}

export interface Learned {
  /** As inside: a single objective is `objective`. */
  name: string;
  /** The standard deviation of one reading; 0 if it is exact. */
  noise: number;
  effects: Effect[];
  checks: Check[];
}

export interface Rival {
  x: number[];
  estimate: Estimate;
  readings: number;
}

export interface Insight {
  results: Learned[];
  /** Other settings than the best, which the readings cannot tell from it. */
  rivals: Rival[];
}

const STEPS = 24;
const MOST_CONSTRAINTS = 4;
const MOST_VARIABLES = 40;

function sweepsOf({
  spec,
  ordered,
  lows,
  widths,
  categories,
  levels,
}: Space): [number, number[]][] {
  const along = ordered.map((i, axis): [number, number[]] => {
    const [variable, count] = [spec.variables[i], valueCount(spec.variables[i])];
    const at = (k: number): number =>
      count <= FEW_VALUES
        ? valueAtIndex(variable, k)
        : unwarp(variable, lows[axis] + (widths[axis] * k) / STEPS);
    return [i, Array.from({ length: count <= FEW_VALUES ? count : STEPS + 1 }, (_, k) => at(k))];
  });
  const among = categories.map((i, c): [number, number[]] => [
    i,
    levels[c].toSorted((a, b) => a - b),
  ]);
  return [...among, ...along].slice(0, MOST_VARIABLES);
}

function effectOf(predictor: Predictor, x: Vector, [variable, values]: [number, number[]]): Effect {
  const curve = values.map((at) => ({ at, ...predictor.at(x.with(variable, at)) }));
  const sorted = curve.toSorted((a, b) => a.value - b.value);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  // Both ends fall back toward the mean where trials are few, so their misses add up.
  const error = low.error + high.error;
  return { variable, curve, swing: { value: high.value - low.value, error } };
}

function checksOf({ belief, signed: own }: Predictor): Check[] {
  return leftOut(belief.posterior).map(({ miss, variance }, i) => {
    const { value, error } = estimateOf(belief, {
      mean: belief.data.columns[0][i] - miss,
      variance,
    });
    return { measured: own(belief.spots[i].mean), predicted: { value: own(value), error } };
  });
}

const MOST_RIVALS = 5;
/** Settings are other ones if a variable differs by this share of its range. */
const ELSEWHERE = 0.15;

function rivalsOf(state: Machine): Rival[] {
  const verdict = state.options.noise && !state.spec.objectives ? likeliest(state) : null;
  if (verdict === null || verdict.outlook.objectives[0].isExact) return [];
  const { outlook, chosen } = verdict;
  const [{ posterior }] = outlook.objectives;
  const best = forecastAt(posterior, chosen.point);
  const listed: Rated[] = [chosen];
  for (const rated of outlook.ranked) {
    const other = forecastAt(posterior, rated.point);
    const gap = other.means[0] - best.means[0];
    const doubt = best.variance + other.variance - 2 * covarianceLeft(posterior, best, other);
    const isElsewhere = ({ point }: Rated): boolean =>
      point.some((value, axis) => Math.abs(value - rated.point[axis]) > ELSEWHERE);
    if (gap < 2 * Math.sqrt(doubt) && listed.every(isElsewhere)) listed.push(rated);
  }
  return listed.slice(1, 1 + MOST_RIVALS).map((rated) => {
    const [{ value, error }] = finalistOf(outlook, rated).estimates;
    const { x, readings } = rated.spot;
    return {
      x: [...x],
      estimate: { value: signed(state, value), error },
      readings: readings.length,
    };
  });
}

export const noiseOf = ({ belief, isExact }: Predictor): number =>
  isExact ? 0 : deviationOf(belief);

/** For a run with noise or categories, whose result is `x` and has these noisy constraints. Null if it has no model. */
export function insightOf(state: Machine, x: Vector, noisy: readonly string[]): Insight | null {
  const { spec, options } = state;
  if (!options.noise && !spec.variables.some(({ type }) => type === 'categorical')) return null;
  const goals = spec.objectives?.map(({ name }) => name) ?? [OBJECTIVE];
  const names = [...goals, ...noisy.slice(0, MOST_CONSTRAINTS)];
  const idle = idleAt(spec.variables, x);
  const sweeps = sweepsOf(spaceOf(state, x)).filter(([variable]) => !idle.has(variable));
  const results = predictorsOf(state, x, (name) => names.includes(name)).map((predictor) => ({
    name: predictor.name,
    noise: noiseOf(predictor),
    effects: sweeps.map((sweep) => effectOf(predictor, x, sweep)),
    checks: checksOf(predictor),
  }));
  return results.length > 0 ? { results, rivals: rivalsOf(state) } : null;
}
