// What the campaign learns from a pass that has ended.
import { clamp } from '../../../problem/variables/domain';
import { distanceBetween, unitsOf } from '../origins/ranges';
import { skillOf } from '../searches';
import type { Ending, Report } from '../searches/search';
import { ELSEWHERE, HOP, MOST_BASINS, SAME_DEPTH, SETTLED } from '../constants';
import { isClearlyLower } from './record';
import { hasFrontGrown } from './starts/fronts';
import { polishesAfter } from './starts/polish';
import { takeStock } from './starts/surrogate-turns';
import { isLeading, type AdaptiveState, type Pass } from './state';

/** Whether the pass holds the run's best point, and found it clearly better than the last. */
function hasGained(state: AdaptiveState, { best, brief: { toBeat } }: Pass): boolean {
  if (best === null || state.best === null || isClearlyLower(state, state.best, best)) return false;
  return toBeat === null || isClearlyLower(state, best, toBeat);
}

/** Hops should just clear the best point's basin: longer if they fall back, shorter if they do not. */
function adaptHops(state: AdaptiveState, { kind, brief }: Pass, { ending }: Report): void {
  const { search, best } = state;
  if (best === null) return;
  let length = search.hopLength;
  if (length === 0)
    length = distanceBetween(state, best.x, brief.origin, unitsOf(state)) || HOP.first;
  else if (kind === 'hop') length *= ending === 'returned' ? HOP.longer : HOP.shorter;
  search.hopLength = clamp(length, 1e-9, HOP.longest);
}

const AT_REST: readonly Ending[] = ['converged', 'rough', 'blocked', 'outclassed'];

/** A restart confirms the best point, or shows another basin, or has stopped too soon to do either. */
function weighRestart(state: AdaptiveState, pass: Pass, report: Report, gained: boolean): void {
  const { search, best } = state;
  const { ending, radius } = report;
  const other = gained ? pass.brief.toBeat : pass.best;
  search.restartsSince++;
  if (!best || !other) return;
  if (!gained && (ending === 'returned' || !isClearlyLower(state, best, other))) {
    search.confirmations++;
    return;
  }
  // One that comes to rest while its steps are still long is on a plateau, which is no basin.
  const isAtRest =
    AT_REST.includes(ending) && radius < (ending === 'outclassed' ? SETTLED : ELSEWHERE);
  const isNew =
    distanceBetween(state, best.x, other.x, unitsOf(state)) > ELSEWHERE &&
    search.basins.every((f) => Math.abs(f - other.f) > SAME_DEPTH * (other.f - best.f));
  if ((gained || (isAtRest && isNew)) && search.basins.length < MOST_BASINS)
    search.basins = [...search.basins, other.f];
}

/** With one objective and no noise. Returns whether the pass gained. */
function reviewDescent(state: AdaptiveState, pass: Pass, report: Report): boolean {
  const { search } = state;
  if (isLeading(pass) || search.spread === 0)
    search.spread = Math.max(search.spread, report.spread ?? 0);
  const gained = hasGained(state, pass);
  adaptHops(state, pass, report);
  if (pass.role === 'restart') weighRestart(state, pass, report, gained);
  if (gained) {
    search.due = polishesAfter(state, pass, report);
    if (pass.kind !== 'polish' || pass.brief.frame.stepped.length > 0) search.neighboursTried = 0;
  }
  const isSlopeless =
    pass.kind === 'polish' && skillOf(pass) === 'smooth' && report.ending === 'rough';
  if (isLeading(pass)) search.roughness = report.roughness || search.roughness;
  search.isRough ||= isSlopeless || report.ending === 'blocked';
  search.isShutOut ||= report.ending === 'blocked' && pass.best === null;
  search.hasTrend ||= pass.kind === 'survey';
  return gained;
}

export function noteGain({ search, restart, counters }: AdaptiveState): void {
  search.gainedAt = { restart, calls: counters.objective };
  search.restartsSince = search.confirmations = 0;
}

export function review(state: AdaptiveState, pass: Pass, report: Report): void {
  const { search, spec, options } = state;
  const { kind, asked, proposed } = pass;
  if (options.noise) takeStock(state);
  const gained = spec.objectives
    ? hasFrontGrown(state)
    : !options.noise && reviewDescent(state, pass, report);
  if (gained) noteGain(state);
  // A kind of restart that paid off goes again soon.
  const trials = spec.objectives ? asked : gained ? 0 : proposed;
  search.spent = { ...search.spent, [kind]: search.spent[kind] + Math.max(1, trials) };
  search.idlePasses = asked === 0 ? search.idlePasses + 1 : 0;
  const isBarren = pass.calls === 0 || state.best === null;
  search.barrenPoints = isBarren ? search.barrenPoints + Math.max(1, asked) : 0;
}
