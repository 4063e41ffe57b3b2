// The passes that a gain makes due, before any restart.
import { clamp, isStepped } from '../../../../problem/variables/domain';
import { stride } from '../../origins/jumps';
import { FIRST_RADIUS, planAt } from '../../origins/plan';
import type { Plan } from '../../searches/search';
import { orderedVariables, randomPoint, searchBox, widthsOf } from '../../origins/ranges';
import { bottomOfSurvey, surveyBox } from '../../origins/survey';
import type { SearchName } from '../../searches';
import type { Report } from '../../searches/search';
import { isLeading, type AdaptiveState, type Due, type Kind, type Pass } from '../state';
import { descend, followSlopes, localSearch, visit, type Choice } from './choice';

/** The trend's bottom is a good guess, so its pass begins small. */
const TREND_RADIUS = 0.05;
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

/** After a restart has gained, the run goes as far again the same way, for as long as that gains. */
export function strides(pass: Pass, { ending }: Report): Due[] {
  const { origin, toBeat } = pass.brief;
  if (pass.kind === 'stride' || ending === 'unfinished')
    return [due('stride', 1, { from: origin })];
  return toBeat && !isLeading(pass) && pass.kind !== 'check'
    ? [due('stride', 1, { from: toBeat.x })]
    : [];
}

/** The passes that would finish what this one found. */
export function followUps(
  state: AdaptiveState,
  { kind, search, brief }: Pass,
  report: Report,
): Due[] {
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
    // A first step that was refused may be the best point, but is no place to go on from.
    const from = brief.steps === 1 ? report.x : null;
    return [due('polish', clamp(2 * radius, 0.01, 1), { ...learned, from })];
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

function duePass(
  state: AdaptiveState,
  { kind, search, radius, frame, metric, from }: Due,
  x: number[],
): Choice | null {
  if (kind === 'refine') return followSlopes(state, kind, x);
  if (kind === 'stride') {
    const { plan } = visit(state, kind, [stride(state, from ?? x, x)]);
    return { kind, search: 'visit', plan: { ...plan, origin: from ?? x } };
  }
  if (kind === 'trend') {
    const bottom = from ?? bottomOfSurvey(state, x);
    const origin = bottom ?? randomPoint(state, searchBox(state, true));
    if (!bottom) return localSearch(state, kind, planAt(state, origin, FIRST_RADIUS), 0);
    const widths = widthsOf(state, surveyBox(state, state.search.turns.survey - 1));
    return localSearch(state, kind, planAt(state, origin, TREND_RADIUS, undefined, widths), 0);
  }
  const plan: Plan = frame ? { origin: x, frame, radius, metric } : planAt(state, x, radius);
  if (from) Object.assign(plan, { origin: from, toBeat: null });
  const { tolerance } = state.options;
  // Twice as many digits.
  if (kind === 'finer')
    plan.tolerance = Math.min(tolerance, Math.max(1e-13, tolerance * tolerance));
  return search === 'descent' ? descend(kind, plan) : { kind, search, plan };
}

export function nextDue(state: AdaptiveState): Choice | null {
  const { search, best } = state;
  for (const next of search.due) {
    if (best === null || next.after > state.restart) continue;
    search.due = search.due.filter((other) => other !== next);
    const choice = duePass(state, next, best.x);
    if (choice !== null) return choice;
  }
  return null;
}
