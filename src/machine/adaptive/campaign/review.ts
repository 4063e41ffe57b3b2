// What the campaign learns from a pass that has ended.
import { clamp, isStepped } from '../../../problem/domain';
import { isNearZero, negligibleGain } from '../local/progress';
import { FIRST_RADIUS } from '../origins/plan';
import { distanceBetween, orderedVariables, unitsOf } from '../origins/ranges';
import type { SearchName } from '../searches';
import type { Report } from '../searches/search';
import { isLeading } from './passes';
import type { AdaptiveState, Due, Kind, Pass, Restart } from './state';

/** Once restarts have gained, this many more get their turn before the last digits are sought. */
const FINER_WAITS = 8;

const USUAL: Partial<Record<Kind, SearchName>> = {
  refine: 'slopes',
  rough: 'redraw',
  stride: 'visit',
};

export function due(kind: Kind, radius = FIRST_RADIUS, more: Partial<Due> = {}): Due {
  return {
    kind,
    search: USUAL[kind] ?? 'descent',
    after: 0,
    radius,
    frame: null,
    metric: null,
    from: null,
    ...more,
  };
}

/** Whether the pass holds the run's best point, and found it clearly better than the last. */
function hasGained(state: AdaptiveState, { best, brief }: Pass): boolean {
  const { toBeat } = brief;
  const { tolerance } = state.options;
  const { spread } = state.search;
  if (best === null || state.best === null) return false;
  const negligible = 10 * negligibleGain(tolerance, best.f, spread);
  if (best.f > state.best.f + negligible) return false;
  if (toBeat === null) return true;
  // Near zero every further digit would count as a large gain.
  const distance = distanceBetween(state, best.x, toBeat.x, unitsOf(state));
  return !isNearZero(tolerance, best.f, spread, 1e-3 * distance) && best.f < toBeat.f - negligible;
}

/** Hops should just clear the best point's basin: longer if they fall back, shorter if they do not. */
function adaptHops(state: AdaptiveState, { kind, brief }: Pass, { ending }: Report): void {
  const { search, best } = state;
  if (best === null) return;
  let length = search.hopLength;
  if (length === 0) length = distanceBetween(state, best.x, brief.origin, unitsOf(state)) || 0.1;
  else if (kind === 'hop') length *= ending === 'returned' ? 2 : 0.7;
  search.hopLength = clamp(length, 1e-9, 0.5);
}

/** After a restart has gained, the run goes as far again the same way, for as long as that gains. */
function strides(pass: Pass, { ending }: Report): Due[] {
  const { origin, toBeat } = pass.brief;
  if (pass.kind === 'stride' || ending === 'unfinished')
    return [due('stride', 1, { from: origin })];
  return toBeat && !isLeading(pass) && pass.kind !== 'check'
    ? [due('stride', 1, { from: toBeat.x })]
    : [];
}

/** The passes that would finish what this one found. */
function followUps(state: AdaptiveState, { kind, search, brief }: Pass, report: Report): Due[] {
  const { ending, radius, metric = null } = report;
  const { frame } = brief;
  const { variables, residuals } = state.spec;
  const ordered = orderedVariables(state);
  const learned = { frame, metric };
  if (ending === 'unfinished') return [due('polish')];
  if (kind === 'neighbour' && ordered.filter((i) => isStepped(variables[i])).length > 1)
    return [due('leap', Math.min(FIRST_RADIUS, 2 * brief.radius))];
  if (kind === 'stride') return [due('polish', FIRST_RADIUS / 10)];
  if (kind === 'check' && state.search.firsts > 0) return [due('polish', FIRST_RADIUS / 3)];
  if (frame.axes.length === 0) return [];
  if (kind === 'slide') return [due('polish', 0.01)];
  if (kind === 'wide') return [due('polish', clamp(radius * 100, 1e-6, 0.01))];
  if (search === 'slopes') {
    if (frame.axes.length < ordered.length) return [due('polish', FIRST_RADIUS / 3)];
    if (ending === 'converged' && residuals && frame.stepped.length === 0) return [];
    if (ending === 'rough' && kind === 'refine') return [due('rough', 0.03)];
    return [due('polish', clamp(2 * radius, 0.01, 1), learned)];
  }
  if (ending === 'converged') {
    const after = state.search.turns.survey > 0 ? state.restart + FINER_WAITS : 0;
    return [due('finer', clamp(100 * radius, 1e-9, 0.01), { ...learned, search, after })];
  }
  if (search === 'redraw' || (ending !== 'rough' && ending !== 'slow')) return [];
  // A restart's coarse points can pass for kinks.
  if (!isLeading({ kind })) return [due('polish', 0.01)];
  const rough = due('rough', clamp(radius * 1000, 0.01, 0.05));
  return state.search.isRough || ending === 'rough' ? [rough] : [due('refine'), rough];
}

export function review(state: AdaptiveState, pass: Pass, report: Report): void {
  const { search, counters } = state;
  const { kind } = pass;
  if (isLeading(pass) || search.spread === 0)
    search.spread = Math.max(search.spread, report.spread ?? 0);
  const gained = hasGained(state, pass);
  const account = kind === 'trend' ? 'survey' : (kind as Restart);
  if (account in search.spent) {
    // A kind of restart that paid off goes again soon.
    search.spent = {
      ...search.spent,
      [account]: search.spent[account] + (gained ? 1 : Math.max(1, pass.proposed)),
    };
  }
  adaptHops(state, pass, report);
  if (gained) {
    search.due = [...strides(pass, report), ...followUps(state, pass, report)];
    search.confirmed = [];

    search.gainedAt = { restart: state.restart, calls: counters.objective };
    if (kind !== 'polish' && kind !== 'rough' && kind !== 'refine' && kind !== 'finer')
      search.neighboursTried = 0;
  }
  if (pass.search === 'slopes' && kind === 'refine' && report.ending === 'rough')
    search.isRough = true;
  if (isLeading(pass) && !search.confirmed.includes(pass.search))
    search.confirmed = [...search.confirmed, pass.search];
  if (kind === 'survey')
    search.due = [...search.due, due('trend', 0, { from: gained ? pass.best?.x : null })];
  search.idlePasses = pass.asked === 0 ? search.idlePasses + 1 : 0;
  const isBarren = pass.calls === 0 || state.best === null;
  search.barrenPoints = isBarren ? search.barrenPoints + Math.max(1, pass.asked) : 0;
}
