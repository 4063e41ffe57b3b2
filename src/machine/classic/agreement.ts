import { ROUNDING_ERROR } from '../../problem/options';
import type { ClassicState } from './search';

/** The guide's test of two numbers at `phi` or `phicpx`. A smaller `phi` is looser. */
export function agree(a: number, b: number, phi: number): boolean {
  return Math.abs(a - b) <= (ROUNDING_ERROR / phi) * Math.max(Math.abs(a), Math.abs(b));
}

/** Whether all vertices have the same coordinate `i`, at `phi`. */
export function coordinateAgrees({ H }: ClassicState, i: number, phi: number): boolean {
  for (let row = 1; row < H.length; row++) if (!agree(H[0][i], H[row][i], phi)) return false;
  return true;
}

/** Values below this share of the tolerance times the first complex's values count as zero. */
const NEAR_ZERO = 1e-3;
const SMALL_COMPLEX = 1e-3;
const SMALL_SHARE_OF_RANGE = 1e-7;

function isSmall({ H, box }: ClassicState): boolean {
  return H[0].every((value, i) => {
    const range = box.max[i] - box.min[i];
    const width = Math.max(SMALL_COMPLEX * Math.abs(value), SMALL_SHARE_OF_RANGE * range);
    return H.every((row) => Math.abs(row[i] - value) <= width);
  });
}

/**
 * Whether two objective values agree at `phi`. A relative test never passes near zero, so values
 * that are tiny beside the first ones also agree, once the complex is small.
 */
export function valuesAgree(state: ClassicState, a: number, b: number): boolean {
  const { phi } = state.options.controls;
  if (agree(a, b, phi)) return true;
  const floor = NEAR_ZERO * (ROUNDING_ERROR / phi) * (state.search.valueScale ?? 0);
  return Math.max(Math.abs(a), Math.abs(b)) <= floor && isSmall(state);
}
