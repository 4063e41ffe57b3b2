// Each axis's scale: the length over which the functions change much.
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

/** The scales, cut down where a variable's size overstates it, as with a time since 1970. */
export function belowCliffs(search: Sqp, now: Derivatives, scales: number[]): number[] {
  const slopes = scales.map((_, axis) => slopeAlong(now, axis));
  const effects = slopes.map((slope, axis) => slope * scales[axis]).sort((a, b) => a - b);
  // The objective may be all but zero here, and may have been huge at the start.
  const usual = Math.min(sizeAt(search, search.spread), effects[(effects.length - 1) >> 1]);
  return scales.map((scale, axis) => {
    const reach = Math.max(sizeAt(search), usual) / slopes[axis];
    return reach > 0 && scale > SCALE.steep * reach ? Math.max(1e-140, SCALE.cut * reach) : scale;
  });
}

/** Scales follow the variables' sizes, but not through zero, and not down into the noise. */
export function followSizes({ box }: World, search: Sqp): void {
  const { frame, centre, move } = search;
  search.scales = search.scales.map((scale, axis) => {
    if (frame.logs.includes(axis)) return scale;
    const [i, unit] = [frame.axes[axis], frame.units[axis]];
    const size = Math.abs(centre.x[i]) / unit;
    const least = size < 0.01 * scale || isNoisy(search) ? scale : SCALE.kept * scale;
    const most = Math.min(scale + Math.abs(move[axis]), (box.max[i] - box.min[i]) / unit, 1e100);
    return Math.max(1e-140, clamp(size, least, Math.max(scale, most)));
  });
}

/** Whether a fit has stepped onto a plateau, where nothing shows some parameter the way back. */
export function hasLostParameter(search: Sqp, now: Derivatives): boolean {
  const { derivatives: before, previous, scales, watched } = search;
  if (!before?.jacobian || !now.jacobian || !previous) return false;
  const share = (SCALE.lost * sizeAt(search)) / sizeAt(search, previous.f);
  const isLost = (axis: number): boolean =>
    slopeAlong(now, axis) < share * slopeAlong(before, axis);
  return before.normals.length === watched.length && scales.some((_, axis) => isLost(axis));
}

/**
 * A slow fit whose parameter has drifted by orders of magnitude is in an exponential valley, which
 * is straight in that parameter's logarithm. Returns whether any axis became logarithmic.
 */
export function takeLogarithms({ brief }: World, search: Sqp): boolean {
  const { frame, centre, iterations } = search;
  if (centre.residuals === null || iterations % SCALE.driftEvery !== 0) return false;
  const drifted = frame.axes.flatMap((i, axis) => {
    const ratio = centre.x[i] / brief.origin[i];
    const isPlain = !frame.logs.includes(axis) && !frame.stepped.includes(axis);
    const hasDrifted = ratio > 0 && ratio < Infinity && Math.max(ratio, 1 / ratio) > SCALE.drift;
    return isPlain && hasDrifted ? [axis] : [];
  });
  if (drifted.length === 0) return false;
  // The unit's sign keeps a negative variable rising with its offset.
  const units = frame.units.map((unit, axis) =>
    drifted.includes(axis) ? Math.sign(centre.x[frame.axes[axis]]) : unit,
  );
  search.frame = { ...frame, logs: [...frame.logs, ...drifted], units };
  search.scales = search.scales.map((scale, axis) => (drifted.includes(axis) ? 1 : scale));
  search.derivatives = null;
  return true;
}
