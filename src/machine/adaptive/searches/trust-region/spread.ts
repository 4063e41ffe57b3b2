import { comingSpanOf, fillGaps, spanOf } from '../../local/gaps';
import { fitLimits, hasLimits, trimProbes } from '../../local/limit-models';
import { aimAt } from '../../local/mending';
import { surroundingsOf } from '../../local/site';
import type { World } from '../search';
import { roundWidth } from './companions';
import { trimComplex } from './complex';
import { slopeAtCentre } from './objective-model';
import type { Descent, Next } from './state';

/** IJK 7: where the complex has flattened, add vertices in the directions it has lost. */
export function spread(world: World, search: Descent): Next {
  const otherwise = search.mayShrink ? 'shrink' : 'model';
  // Gaps that will not close, as beside a region that fails, must not hold the search up.
  if (search.attempts > 2 * search.frame.axes.length + 2) return otherwise;
  // In a batch the next model round fills gaps as it goes.
  if (world.batch > 1 && (!search.mayShrink || search.attempts > 0)) return otherwise;
  const span = comingSpanOf(world, search, trimComplex(world, search).balls);
  if (span.isFull) return otherwise;
  const filling = {
    around: surroundingsOf(world, search, [], search.radius),
    most: roundWidth(world, search),
    slope: slopeAtCentre(search),
  };
  // The limits' own gaps come first: a model that is blind in a direction cannot rule it out.
  const blind = hasLimits(world, search)
    ? fillGaps(world, search, spanOf(world, search, trimProbes(world, search).balls), filling)
    : [];
  const limits = fitLimits(world, search);
  const around = surroundingsOf(world, search, limits, search.radius);
  const offsets = blind.length > 0 ? blind : fillGaps(world, search, span, { ...filling, around });
  if (offsets.length === 0) return otherwise;
  search.attempts += offsets.length;
  const note = { stage: 'spread', forecast: null } as const;
  return offsets.map((offset) => aimAt(world, search, limits, offset, note));
}
