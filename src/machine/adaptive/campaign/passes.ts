import { norm } from '../../../numerics/algebra/vector';
import { beginNextPass } from '../../passes';
import { offsetOf } from '../local/frame';
import { FIRST_RADIUS, planAt } from '../origins/plan';
import { searchNamed, type SearchName } from '../searches';
import type { Brief, Report } from '../searches/search';
import type { Choice } from './choices/choice';
import { isLeading, type AdaptiveState, type Kind, type Pass } from './state';
import { worldOf } from './world';

const EXPLORING: readonly Kind[] = ['slide', 'hop', 'far', 'trend', 'wide'];

function startSearch(state: AdaptiveState, pass: Pass, search: SearchName, brief: Brief): void {
  Object.assign(pass, { search, brief, proposed: 0 });
  pass.state = searchNamed(search).begin(worldOf(state, pass, 1));
}

export function openPass(state: AdaptiveState, { kind, search, plan }: Choice): Pass {
  const { search: campaign, best, spec } = state;
  if (campaign.begun > 0 && campaign.idlePasses === 0 && kind !== 'stride' && kind !== 'trend')
    beginNextPass(state, null);
  const away =
    best && EXPLORING.includes(kind) ? norm(offsetOf(plan.frame, best.x, plan.origin)) : 0;
  const brief: Brief = {
    metric: null,
    goal: null,
    toBeat: best && kind !== 'first' && !spec.objectives ? { x: best.x, f: best.f } : null,
    homing: 0.2 * Math.min(search === 'slopes' ? 1 : campaign.hopLength, away) || 0,
    spread: campaign.spread,
    tolerance: state.options.tolerance,
    width: 0,
    // With several objectives, a pass with no goal is there to find a feasible point and the scales.
    steps: spec.objectives ? 0 : null,
    points: [],
    ...plan,
  };
  const id = ++campaign.begun;
  const pass: Pass = {
    id,
    kind,
    search,
    brief,
    state: {},
    then: null,
    hasSought: false,
    proposed: 0,
    asked: 0,
    calls: 0,
    best: null,
  };
  startSearch(state, pass, search, brief);
  const place = isLeading(pass) ? campaign.passes.filter(isLeading).length : campaign.passes.length;
  campaign.passes = campaign.passes.toSpliced(place, 0, pass);
  return pass;
}

/** Hands a pass on to seek a feasible point, and back again. Returns false if the pass is over. */
export function relay(state: AdaptiveState, pass: Pass, { ending, x }: Report): boolean {
  const { brief, then } = pass;
  if (ending === 'feasible' && then !== null) {
    pass.then = null;
    startSearch(state, pass, then, { ...brief, origin: x });
    return true;
  }
  if (ending !== 'infeasible' || pass.hasSought || pass.kind === 'list') return false;
  // The slope search has its own units, and holds the variables that have no slope.
  const plan = pass.search === 'slopes' ? planAt(state, x, FIRST_RADIUS / 3) : { origin: x };
  [pass.then, pass.hasSought] = [pass.search === 'slopes' ? 'descent' : pass.search, true];
  startSearch(state, pass, 'seek', { ...brief, ...plan });
  return true;
}
