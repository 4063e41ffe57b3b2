// Each axis's scale: the length over which the functions change much.
import { shapeReaching } from '../../../../numerics/algebra/shape';
import { norm } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import type { World } from '../search';
import { SCALE } from './constants';
import { isNoisy, sizeAt } from './noise';
import type { Derivatives, Sqp } from './state';

/** How fast the objective changes along an axis, or the residuals if there are any. */
export function slopeAlong({ gradient, jacobian }: Derivatives, axis: number): number {
  return jacobian ? norm(jacobian.map((row) => row[axis])) : Math.abs(gradient?.[axis] ?? 0);
}

/** The scale, cut down where a variable's size overstates it, as with a time since 1970. */
export function belowCliff(search: Sqp, slope: number, scale: number): number {
  const reach = Math.max(sizeAt(search), sizeAt(search, search.spread)) / slope;
  return reach > 0 && scale > SCALE.steep * reach ? Math.max(1e-140, SCALE.cut * reach) : scale;
}

/** Scales follow the variables' sizes, but not through zero, and not down into the noise. */
export function updateScales({ box }: World, search: Sqp, now: Derivatives): void {
  const { frame, centre, move, derivatives } = search;
  search.scales = search.scales.map((scale, axis) => {
    if (derivatives === null || frame.logs.includes(axis)) return scale;
    const [i, unit] = [frame.axes[axis], frame.units[axis]];
    const size = Math.abs(centre.x[i]) / unit;
    const least = size < 0.01 * scale || isNoisy(search) ? scale : SCALE.kept * scale;
    const most = Math.min(scale + Math.abs(move[axis]), (box.max[i] - box.min[i]) / unit, 1e100);
    const followed = Math.max(1e-140, clamp(size, least, Math.max(scale, most)));
    return now.jacobian ? belowCliff(search, slopeAlong(now, axis), followed) : followed;
  });
  search.shape = shapeReaching(search.scales);
}

/**
 * A slow fit whose parameter has drifted by orders of magnitude is in an exponential valley, which
 * is straight in that parameter's logarithm. Returns whether any axis became logarithmic.
 */
export function takeLogarithms({ brief }: World, search: Sqp): boolean {
  const { frame, centre, iterations } = search;
  if (centre.residuals === null || iterations % SCALE.driftEvery !== 0) return false;
  const drifted = frame.axes.flatMap((i, axis) => {
    const [low, high] = [centre.x[i], brief.origin[i]].sort((a, b) => a - b);
    const isPlain = !frame.logs.includes(axis) && !frame.stepped.includes(axis);
    return isPlain && low > 0 && high > SCALE.drift * low ? [axis] : [];
  });
  if (drifted.length === 0) return false;
  const reset = (value: number, axis: number): number => (drifted.includes(axis) ? 1 : value);
  search.frame = { ...frame, logs: [...frame.logs, ...drifted], units: frame.units.map(reset) };
  Object.assign(search, { scales: search.scales.map(reset), derivatives: null });
  return true;
}
