// The tests by which local searches decide that they are done.
import { reachAlong } from '../../../numerics/algebra/shape';
import { norm } from '../../../numerics/algebra/vector';
import type { World } from '../searches/search';
import { offsetOn } from './frame';
import { frozenAxes, offsetFromCentre, type Site } from './site';

/** Past this radius an open side needs larger units, which the next pass gives it. */
export const RUNAWAY_RADIUS = 1e4;

/** A gain too small to matter: the tolerance, of the value or of its spread if that is less. */
export function negligibleGain(tolerance: number, value: number, spread: number): number {
  const size = Math.abs(value);
  return tolerance * Math.min(size, spread || size);
}

/** A restart that is behind the best point has no use for its last digits. */
const BEHIND = 100;

export function negligibleIn(world: World, site: Site & { spread: number }): number {
  const isBehind = world.brief.homing > 0 && deficit(world, site) > 0;
  const tolerance = isBehind ? BEHIND * world.tolerance : world.tolerance;
  return negligibleGain(tolerance, site.centre.f ?? 0, site.spread);
}

/** Whether the value is vanishing beside the first ones, where no relative test can pass. */
export function isNearZero(
  tolerance: number,
  value: number,
  spread: number,
  length: number,
): boolean {
  return length < 1e-3 * tolerance && Math.abs(value) < tolerance * tolerance * spread;
}

/** How far the search is from beating the best point of earlier passes; negative once it has. */
export function deficit({ brief }: World, { centre }: Site): number {
  return brief.toBeat === null ? -Infinity : (centre.f as number) - brief.toBeat.f;
}

/** Whether the search is heading back to the best point, which it need not find again. */
export function hasReturned(world: World, site: Site): boolean {
  const { toBeat, homing } = world.brief;
  if (toBeat === null || homing === 0 || deficit(world, site) < 0) return false;
  return norm(offsetFromCentre(site, toBeat.x)) < homing;
}

/** Whether a step of this length would hardly change any variable. */
export function isAtPrecision(world: World, site: Site, length: number): boolean {
  const { frame, shape, centre } = site;
  const frozen = frozenAxes(world, site, length);
  return frame.axes.every((i, axis) => {
    const reach = length * reachAlong(shape, axis);
    const rounding = Math.abs(offsetOn(frame, axis, centre.x[i] * (1 + 1e-13), centre.x[i]));
    return frozen.includes(axis) || reach < 1e-17 || reach < rounding;
  });
}
