// Whether the other points bear a stencil's Jacobian out. Rounding or noise spoils it by one share at
// every distance, and curvature only far away. So the points that it explains best show its error.
import { Span } from '../../numerics/algebra/span';
import { addScaled, combination, norm, scaled } from '../../numerics/algebra/vector';
import { lengthInSizes, type Linearization } from './linearization';
import { OUT_OF_LINE, USUAL, type Difference } from './stencil-slopes';

export type Check = 'confirmed' | 'open' | 'refuted';

/** A point that is nearer than this many steps may share the stencil's own rounding. */
const LEAST_STEPS = 3;
/** The error that is tolerated, as a share of the weakest mode, or of a change far beyond a short step. */
const TOLERATED = 0.05;

/** `weakest` is the strength of the Jacobian's weakest mode. */
export function checkStencil(model: Linearization, weakest: number): Check {
  const { stencil, columns } = model;
  const step = Math.max(0, ...stencil.map(({ move }) => norm(move)));
  const isOffAxes = ({ move }: Difference): boolean =>
    move.length < 2 || move.filter((entry) => entry !== 0).length > 1;
  const witnesses = model
    .others()
    .filter((each) => isOffAxes(each) && norm(each.move) > LEAST_STEPS * step)
    .filter(({ change }) => norm(change) > 0)
    .map(({ move, change }) => {
      const miss = norm(addScaled(combination(columns, move), change, -1));
      return { move, share: miss / norm(change), error: miss / Math.max(norm(move), norm(change)) };
    })
    .sort((a, b) => a.error - b.error);
  // Over steps this short, any roughness would leave nothing of the slopes.
  const isShort = stencil.every(({ move }) => lengthInSizes(model, move) < USUAL.longest);
  if (isShort && witnesses.some(({ share }) => share < TOLERATED)) return 'confirmed';

  const span = new Span(columns.length);
  const doubts = witnesses
    .filter(({ move }) => span.add(scaled(move, 1 / norm(move)), OUT_OF_LINE))
    .filter(({ error }) => error >= TOLERATED * weakest);
  if (span.isFull && doubts.length === 0) return 'confirmed';
  const isFlat = stencil.every(({ change }) => norm(change) === 0);
  const isRough = doubts.some(({ move, error }) => error > lengthInSizes(model, move));
  return isFlat || isRough ? 'refuted' : 'open';
}
