// When the global surrogate is called on: for a share of a run with categories, and for most of
// one with noise.
import { valueCount } from '../../../../problem/variables/domain';
import type { StopReason } from '../../../protocol';
import { isAllDiscrete } from '../../archive/archive';
import { negligibleGain } from '../../local/progress';
import { drawnStart } from '../../origins/drawn-start';
import { FIRST_RADIUS, planAt } from '../../origins/plan';
import { freeVariables, orderedVariables } from '../../origins/ranges';
import { likeliest } from '../../searches/surrogate/estimate';
import type { AdaptiveState } from '../state';
import type { Choice } from './choice';

/** With more ordered variables than this, a local search gains more from the first calls. */
const MOST_ORDERED = 12;

/** About how many effects there are to learn. */
function effectsOf(state: AdaptiveState): number {
  return freeVariables(state).reduce((sum, i) => {
    const variable = state.spec.variables[i];
    return sum + (variable.type === 'categorical' ? Math.min(30, valueCount(variable) - 1) : 2);
  }, 1);
}

function surrogatePass(state: AdaptiveState, patience: number, points: number[][] = []): Choice {
  const origin = state.best?.x ?? drawnStart(state);
  const plan = { ...planAt(state, origin, FIRST_RADIUS / 3), steps: patience, points };
  return { kind: 'surrogate', search: 'surrogate', plan };
}

/** The surrogate opens the run. It has another turn each time the run has doubled in length. */
function categoricalTurn(state: AdaptiveState): Choice | null {
  const { search, archive, spec } = state;
  const { next } = search.surrogate;
  if (archive.added < next || search.passes.some(({ kind }) => kind === 'surrogate')) return null;
  if (next > 0 && (search.turns.survey === 0 || search.due.length > 0)) return null;
  const patience = isAllDiscrete(state) ? 40 + effectsOf(state) : 5 + effectsOf(state);
  search.surrogate = { ...search.surrogate, next: 2 * (archive.added + 2 * patience) };
  const isLocalFirst = spec.residuals || orderedVariables(state).length > MOST_ORDERED;
  if (next > 0 || !isLocalFirst) return surrogatePass(state, patience);
  if (state.best !== null) return null;
  const start = drawnStart(state);
  return {
    kind: 'check',
    search: 'visit',
    plan: { ...planAt(state, start, 1, []), points: [start] },
  };
}

/** Noise that is less than this share of the values' spread leaves a descent much to do. */
const FAINT = 0.01;
/** A descent stops when its values differ by less than this many deviations of the noise. */
const DROWNED = 6;

/** Failed checks count too, so that a run whose constraints break down still ends. */
const effortOf = ({ counters }: AdaptiveState): number => counters.objective + counters.failures;

/** Each time the run has doubled, it notes whether that gained, and descends if the noise allows. */
function takeStock(state: AdaptiveState): Choice | null {
  const { search, options } = state;
  const verdict = likeliest(state);
  const next = 2 * effortOf(state);
  if (verdict === null) {
    const stalls = state.best === null ? 0 : search.surrogate.stalls + 1;
    search.surrogate = { next, value: null, stalls };
    return null;
  }
  const { best, value, deviation, spread } = verdict;
  const { value: before, stalls } = search.surrogate;
  const least = Math.max(deviation / 4, negligibleGain(options.tolerance, value, spread));
  const isStalled = before !== null && before - value <= least;
  search.surrogate = { next, value, stalls: isStalled ? stalls + 1 : 0 };
  const { length } = orderedVariables(state);
  if (length === 0 || (deviation > FAINT * spread && length <= MOST_ORDERED)) return null;
  const plan = { ...planAt(state, best.x, FIRST_RADIUS / 2), floor: DROWNED * deviation };
  return { kind: 'polish', search: 'coarse', plan };
}

function noisyTurn(state: AdaptiveState): Choice | null {
  const { search, best } = state;
  search.firsts ||= 1;
  // Only a listing can show that a small space has no usable point.
  if (best === null && search.idlePasses > 0) return null;
  const next = search.surrogate.next || 10 + 5 * Math.min(effectsOf(state), 2 * MOST_ORDERED);
  const descent = effortOf(state) >= next ? takeStock(state) : null;
  const patience = Math.max(search.surrogate.next, next) - effortOf(state);
  // A repeat spends some of the budget even if no other feasible point can be found.
  const repeats = best !== null && search.barrenPoints > 0 ? [best.x] : [];
  return descent ?? surrogatePass(state, Math.max(patience, 5), repeats);
}

/** The pass to begin, or null if it is the other searches' turn. */
export function surrogateTurn(state: AdaptiveState): Choice | null {
  const { spec, options } = state;
  if (options.noise) return noisyTurn(state);
  const hasCategories = spec.variables.some(
    (variable) => variable.type === 'categorical' && variable.values.length > 1,
  );
  return hasCategories && !spec.objectives ? categoricalTurn(state) : null;
}

/** So many points for each variable, with no reading, show that not even a repeat can be had. */
const MOST_BARREN = 400;

/** A point can always be measured again, so a noisy run with a budget spends it. */
export function reasonToStopWithNoise(state: AdaptiveState): StopReason | null {
  const { search, options, counters } = state;
  const size = freeVariables(state).length + 1;
  if (search.barrenPoints > MOST_BARREN * size && options.maxPoints === undefined)
    return 'exhausted';
  if (options.maxEvaluations !== undefined || options.maxPoints !== undefined) return null;
  if (search.surrogate.stalls >= 2) return 'converged';
  return counters.objective > 10_000 * size ? 'limit' : null;
}
