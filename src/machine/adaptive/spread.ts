import type { Next } from '../phase';
import type { Trial } from '../trial';
import { roundWidth } from './companions';
import { admit, trimComplex } from './complex';
import { fillGaps, spanOf } from './gaps';
import { fitLimits, surroundingsOf, trimProbes } from './limit-models';
import { hasLimits } from './margins';
import { noteErrors } from './progress';
import { candidateAt, openRound, roundPhase } from './round';
import type { AdaptiveState } from './search';

function enter(state: AdaptiveState): Next {
  const { search } = state;
  const otherwise = search.mayShrink ? 'shrink' : 'model';
  // Gaps that will not close, as beside a region that fails, must not hold the pass up.
  if (search.attempts > 2 * search.axes.length + 2) return otherwise;
  // In a batch the next model round fills gaps as it goes.
  if (state.options.batch > 1 && (!search.mayShrink || search.attempts > 0)) return otherwise;
  const width = roundWidth(state);
  const span = spanOf(state, trimComplex(state).balls);
  if (span.isFull) return otherwise;
  // The limits' own gaps come first: a model that is blind in a direction cannot rule it out.
  const unlimited = surroundingsOf(state, [], search.radius);
  const blind = hasLimits(state)
    ? fillGaps(state, spanOf(state, trimProbes(state).balls), unlimited, width)
    : [];
  const limits = fitLimits(state);
  const offsets = blind.length > 0 ? blind : fillGaps(state, span, { ...unlimited, limits }, width);
  if (offsets.length === 0) return otherwise;
  search.attempts += offsets.length;
  return openRound(
    state,
    offsets.map((offset) => candidateAt(state, limits, offset)),
  );
}

function judge(state: AdaptiveState, trials: Trial[]): Next {
  noteErrors(state, trials);
  admit(state, trials);
  return 'model';
}

/** IJK 7: where the complex has flattened, add vertices in the directions it has lost. */
export const spread = roundPhase(7, enter, judge);
