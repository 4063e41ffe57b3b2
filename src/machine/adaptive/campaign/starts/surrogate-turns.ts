// When the global surrogate is called on: for a share of a run with categories, and for most of
// one with noise.
import { valueCount } from '../../../../problem/variables/domain';
import { isAllDiscrete } from '../../archive/archive';
import { negligibleGain } from '../../local/progress';
import { drawnStart } from '../../origins/drawn-start';
import { planAt } from '../../origins/plan';
import { freeVariables, orderedVariables } from '../../origins/ranges';
import { deviationOf } from '../../searches/surrogate/belief';
import { likeliest, valuesAt } from '../../searches/surrogate/estimate';
import type { Plan } from '../../searches/search';
import { RADIUS } from '../../constants';
import type { AdaptiveState } from '../state';
import { hasGrownTo } from './fronts';

/** With more ordered variables than this, a local search gains more from the first calls. */
const MOST_ORDERED = 12;

/** About how many effects there are to learn. */
function effectsOf(state: AdaptiveState): number {
  return freeVariables(state).reduce((sum, i) => {
    const variable = state.spec.variables[i];
    return sum + (variable.type === 'categorical' ? Math.min(30, valueCount(variable) - 1) : 2);
  }, 1);
}

/** Noise that is less than this share of the values' spread leaves a descent much to do. */
const FAINT = 0.01;
/** A descent stops when its values differ by less than this many deviations of the noise. */
const DROWNED = 6;
/** A noisy limit that is kept with this chance is too far away to mislead it. */
const CLEAR = 1 - 1e-12;

/** Failed checks count too, so that a run whose constraints break down still ends. */
const effortOf = ({ counters }: AdaptiveState): number => counters.objective + counters.failures;

/** With noise, the effort at which the run next takes stock. */
const nextStock = (state: AdaptiveState): number =>
  state.search.surrogate.next || 10 + 5 * Math.min(effectsOf(state), 2 * MOST_ORDERED);

/** Each time a noisy run has doubled, it notes whether that gained, and descends if the noise allows. */
export function takeStock(state: AdaptiveState): void {
  const { search, options, spec } = state;
  if (state.best === null || effortOf(state) < nextStock(state)) return;
  const verdict = likeliest(state);
  const next = 2 * effortOf(state);
  const { value: before, stalls } = search.surrogate;
  search.surrogate = { next, value: null, stalls: stalls + 1 };
  if (verdict === null) return;
  const { best, chosen, finalists, outlook, limits } = verdict;
  const deviations = outlook.objectives.map(deviationOf);
  const [[{ value }], [deviation], [{ unit: spread }]] = [
    chosen.estimates,
    deviations,
    outlook.objectives,
  ];
  const least = Math.max(deviation / 4, negligibleGain(options.tolerance, value, spread));
  const isStalled = spec.objectives
    ? !hasGrownTo(state, finalists.map(valuesAt), deviations)
    : before !== null && before - value <= least;
  search.surrogate = { next, value, stalls: isStalled ? stalls + 1 : 0 };
  const { length } = orderedVariables(state);
  // A descent trusts each reading of a constraint, and knows one objective.
  if (length === 0 || spec.objectives || limits.some(({ chance }) => chance < CLEAR)) return;
  if (deviation > FAINT * spread && length <= MOST_ORDERED) return;
  const floor = DROWNED * deviation;
  search.due = [{ skill: 'noisy', radius: RADIUS.first / 2, from: best.x, floor }];
}

/** With categories it opens the run, and has another turn each time the run has doubled in length. */
export function isSurrogateDue(state: AdaptiveState): boolean {
  const { spec, options, search, archive, best } = state;
  // Only a listing can show that a small space has no usable point.
  if (options.noise) return best === null ? search.idlePasses === 0 : search.due.length === 0;
  const hasCategories = spec.variables.some(
    (variable) => variable.type === 'categorical' && variable.values.length > 1,
  );
  if (!hasCategories || spec.objectives || archive.added < search.surrogate.next) return false;
  if (search.passes.some(({ kind }) => kind === 'surrogate')) return false;
  const isLocalFirst = spec.residuals || orderedVariables(state).length > MOST_ORDERED;
  if (search.turns.surrogate === 0 && !isLocalFirst) return true;
  return search.turns.survey > 0 && search.due.length === 0;
}

/** Its `steps` are the trials for which it goes on without a gain. */
export function surrogateTurn(state: AdaptiveState): Plan {
  const { search, best, archive, options } = state;
  // Its trials are told by the first objective, and chosen by all.
  const weights = state.spec.objectives?.map((_, k) => (k === 0 ? 1 : 0));
  const goal = weights ? { weights, target: null } : null;
  const plan = { ...planAt(state, best?.x ?? drawnStart(state), RADIUS.near), goal };
  if (options.noise) {
    // A repeat spends some of the budget even if no other feasible point can be found.
    const points = best !== null && search.barrenPoints > 0 ? [best.x] : [];
    return { ...plan, points, steps: Math.max(nextStock(state) - effortOf(state), 5) };
  }
  const steps = effectsOf(state) + (isAllDiscrete(state) ? 40 : 5);
  search.surrogate = { ...search.surrogate, next: 2 * (archive.added + 2 * steps) };
  return { ...plan, points: [], steps };
}
