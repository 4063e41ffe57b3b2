// Linear limits are known exactly, so they need no request and no fitted model.
import { shortestInto } from '../../../numerics/steps/projection';
import { roundShape } from '../../../numerics/algebra/shape';
import type { Limit } from '../../../numerics/steps/trust-step';
import { dot, norm, scaled, zeros, type Vector } from '../../../numerics/algebra/vector';
import { finiteBox, snap } from '../../../problem/variables/domain';
import { breaksLinear } from '../../../problem/linear';
import type { Setting } from '../../trial';
import { boundsAround, frameOf, isLogarithmic, pointAt, type Frame } from './frame';
import { solveOnAllowedValues } from './rounding';

/** Each side of each linear limit, as a margin round `x`. */
export function linearLimits({ spec }: Setting, frame: Frame, x: Vector): Limit[] {
  return (spec.linear ?? []).flatMap(({ coefficients, equals, min = equals, max = equals }) => {
    const slope = frame.axes.map(
      (i, a) => coefficients[i] * frame.units[a] * (frame.logs.includes(a) ? x[i] : 1),
    );
    if (norm(slope) === 0) return [];
    const sum = dot(coefficients, x);
    // Without it, the two sides of an equality could exclude each other by a rounding error.
    const rounding =
      1e-14 * x.reduce((size, value, i) => size + Math.abs(value * coefficients[i]), 0);
    const room = 0.4 * ((max ?? Infinity) - (min ?? -Infinity));
    const side = (margin: number, sign: number): Limit => ({
      value: margin + rounding,
      gradient: scaled(slope, sign),
      curvature: null,
      room,
    });
    return [
      ...(min === undefined ? [] : [side(sum - min, 1)]),
      ...(max === undefined ? [] : [side(max - sum, -1)]),
    ];
  });
}

function projected(setting: Setting, x: number[]): number[] | null {
  const { spec, box } = setting;
  const reach = finiteBox(spec.variables, box, x);
  const axes = x.flatMap((_, i) =>
    box.min[i] < box.max[i] && spec.linear?.some(({ coefficients }) => coefficients[i]) ? [i] : [],
  );
  if (axes.length === 0) return null;
  const largest = Math.max(1, ...axes.map((i) => Math.abs(x[i])));
  const units = axes.map((i) =>
    Math.min(
      reach.max[i] - reach.min[i],
      isLogarithmic(spec.variables[i]) ? 10 * x[i] : 1e4 * largest,
    ),
  );
  const frame = { ...frameOf(setting, axes, units), logs: [] };
  const halfSpaces = linearLimits(setting, frame, x).map(({ gradient, value }) => ({
    normal: gradient,
    least: -value,
  }));
  const shape = roundShape(axes.length);
  const within = (held: Vector): number[] | null =>
    solveOnAllowedValues(setting, frame, {
      from: x,
      bounds: boundsAround(setting, frame, x, held),
      solve: (bounds) => shortestInto(shape, { halfSpaces, ...bounds }),
      cost: norm,
    });
  // Continuous variables make the move alone if they can.
  const offset = within(frame.stepped) ?? within(zeros(0));
  return offset && snap(spec.variables, box, pointAt(setting, frame, offset, x));
}

/** An allowed point near `x` that keeps the linear limits, or null if none was found. */
export function intoLinear(setting: Setting, x: number[]): number[] | null {
  let point: number[] | null = x;
  // Later turns take out what rounding left of the first.
  for (let turn = 0; point !== null && breaksLinear(setting.spec, point); turn++)
    point = turn < 4 ? projected(setting, point) : null;
  return point;
}
