// Opening a pass, with a search that can do what it needs.
import { norm } from '../../../numerics/algebra/vector';
import { beginNextPass } from '../../passes';
import { canTunnel } from '../local/failures';
import { offsetOf } from '../local/frame';
import { isCombinatorial } from '../local/linear';
import { planAt } from '../origins/plan';
import { searchFor, searchNamed, type SearchName } from '../searches';
import type { Brief, Plan, Report, Skill } from '../searches/search';
import { HOMING, RADIUS, RELAXED_STEPS } from '../constants';
import type { Choice } from './schedule';
import { isLeading, type AdaptiveState, type Pass } from './state';
import { readerOf, worldOf } from './world';

/** The search with this skill, and its plan. If it cannot work there, a sturdier one does. */
function assign(state: AdaptiveState, skill: Skill, given: Plan): [SearchName, Plan] {
  const isDescent = skill === 'smooth' || skill === 'rippled' || skill === 'jagged';
  const name = searchFor(isDescent && isCombinatorial(state) ? 'combinatorial' : skill);
  const { ownPlan, mostAxes = Infinity } = searchNamed(name);
  const own = ownPlan?.(state, given.origin);
  const plan = own ? { ...given, metric: null, ...own } : given;
  if (own !== null && plan.frame.axes.length <= mostAxes) return [name, plan];
  return assign(state, skill === 'smooth' ? 'rippled' : 'jagged', { ...given, steps: null });
}

function startSearch(state: AdaptiveState, pass: Pass, search: SearchName, brief: Brief): void {
  Object.assign(pass, { search, brief, proposed: 0 });
  pass.state = searchNamed(search).begin(worldOf(state, pass, 1));
}

export function openPass(state: AdaptiveState, { kind, role, skill, plan: given }: Choice): Pass {
  const { search: campaign, best, spec } = state;
  if (campaign.begun > 0 && campaign.idlePasses === 0) beginNextPass(state, null);
  // With no feasible point and flat constraints in the way, the objective is as good a guide as any.
  const isGroping =
    best === null && skill !== 'sampling' && skill !== 'global' && canTunnel(readerOf(state));
  const [search, plan] = assign(state, isGroping ? 'rippled' : skill, given);
  const away = best && role === 'restart' ? norm(offsetOf(plan.frame, best.x, plan.origin)) : 0;
  const brief: Brief = {
    metric: null,
    goal: null,
    toBeat: best && !spec.objectives ? { x: best.x, f: best.f } : null,
    homing: HOMING * Math.min(searchNamed(search).ownPlan ? 1 : campaign.hopLength, away) || 0,
    spread: campaign.spread,
    roughness: campaign.roughness,
    tolerance: state.options.tolerance,
    width: 0,
    points: [plan.origin],
    ...plan,
    // With several objectives, a pass with no goal is there to find a feasible point and the scales.
    steps: spec.objectives && !plan.goal ? 0 : (plan.steps ?? null),
  };
  if (plan.isRelaxed || (isGroping && !spec.objectives))
    Object.assign(brief, { isRelaxed: true, steps: RELAXED_STEPS * plan.frame.axes.length });
  campaign.turns = { ...campaign.turns, [kind]: campaign.turns[kind] + 1 };
  const pass: Pass = {
    id: ++campaign.begun,
    kind,
    role,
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

/**
 * Hands a pass on to seek a feasible point, and back again. A relaxed pass goes on under all the
 * constraints. Returns false if the pass is over.
 */
export function relay(state: AdaptiveState, pass: Pass, { ending, x }: Report): boolean {
  const { brief, then, search } = pass;
  if (ending === 'feasible' && then !== null) {
    pass.then = null;
    startSearch(state, pass, then, { ...brief, origin: x });
    return true;
  }
  if (brief.isRelaxed && then === null && ending !== 'infeasible' && ending !== 'stranded') {
    pass.hasSought = false;
    const beyond = { origin: x, radius: RADIUS.near, isRelaxed: false, steps: null };
    startSearch(state, pass, search, { ...brief, ...beyond });
    return true;
  }
  if (ending !== 'infeasible' || pass.hasSought) return false;
  // A search with a plan of its own has its own units too, and may hold some variables.
  const { ownPlan } = searchNamed(search);
  const plan = ownPlan ? planAt(state, x, RADIUS.near) : { origin: x };
  [pass.then, pass.hasSought] = [ownPlan ? searchFor('rippled') : search, true];
  startSearch(state, pass, searchFor('restoring'), { ...brief, ...plan });
  return true;
}
