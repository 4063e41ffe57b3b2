// What the campaign learns from a pass that has ended.
import { clamp } from '../../../problem/variables/domain';
import { isNearZero, negligibleGain } from '../local/progress';
import { distanceBetween, unitsOf } from '../origins/ranges';
import type { Report } from '../searches/search';
import { due, followUps, strides } from './choices/follow-ups';
import { hasFrontGrown } from './choices/fronts';
import { isLeading, type AdaptiveState, type Kind, type Pass } from './state';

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

function charge({ search }: AdaptiveState, kind: Kind, trials: number): void {
  const account = (kind === 'trend' ? 'survey' : kind) as keyof typeof search.spent;
  if (account in search.spent)
    search.spent = { ...search.spent, [account]: search.spent[account] + trials };
}

/** Points this many units apart are not one minimum. */
const ELSEWHERE = 0.1;

/** A restart that has come down to this radius has found its basin's floor, though not its last digits. */
const SETTLED = 0.002;
const MOST_BASINS = 8;

/** Keeps where a restart came to rest, or the best point that it beat, if that basin is new. */
function noteBasin(
  state: AdaptiveState,
  pass: Pass,
  { ending, radius }: Report,
  gained: boolean,
): void {
  const { search, best } = state;
  const isAtRest =
    ending === 'converged' || ending === 'rough' || (ending === 'outclassed' && radius < SETTLED);
  const other = gained ? pass.brief.toBeat : isAtRest ? pass.best : null;
  const isRestart = pass.brief.homing > 0 && (gained || pass.kind !== 'slide');
  if (!best || !other || !isRestart || search.basins.length >= MOST_BASINS) return;
  const units = unitsOf(state);
  const isNew = [best.x, ...search.basins].every(
    (x) => distanceBetween(state, x, other.x, units) > ELSEWHERE,
  );
  if (gained || isNew) search.basins = [...search.basins, other.x];
}

const FINISHING: readonly Kind[] = ['polish', 'rough', 'refine', 'finer'];

/** With one objective. Returns whether the pass gained. */
function reviewDescent(state: AdaptiveState, pass: Pass, report: Report): boolean {
  const { search } = state;
  const { kind } = pass;
  if (isLeading(pass) || search.spread === 0)
    search.spread = Math.max(search.spread, report.spread ?? 0);
  const gained = hasGained(state, pass);
  // A kind of restart that paid off goes again soon.
  charge(state, kind, gained ? 1 : Math.max(1, pass.proposed));
  adaptHops(state, pass, report);
  noteBasin(state, pass, report, gained);
  if (gained) {
    search.due = [...strides(pass, report), ...followUps(state, pass, report)];
    search.confirmed = [];
    if (!FINISHING.includes(kind)) search.neighboursTried = 0;
  }
  if (pass.search === 'slopes' && kind === 'refine' && report.ending === 'rough')
    search.isRough = true;
  // A search that was cut short while it gained has confirmed nothing.
  const isCutShort = gained && report.ending === 'slow';
  if (isLeading(pass) && !isCutShort && !search.confirmed.includes(pass.search))
    search.confirmed = [...search.confirmed, pass.search];
  if (kind === 'survey')
    search.due = [...search.due, due('trend', 0, { from: gained ? pass.best?.x : null })];
  return gained;
}

function reviewTradeOff(state: AdaptiveState, pass: Pass): boolean {
  charge(state, pass.kind, Math.max(1, pass.asked));
  return hasFrontGrown(state);
}

export function review(state: AdaptiveState, pass: Pass, report: Report): void {
  const { search, counters, spec } = state;
  const gained = spec.objectives ? reviewTradeOff(state, pass) : reviewDescent(state, pass, report);
  if (gained) search.gainedAt = { restart: state.restart, calls: counters.objective };
  search.idlePasses = pass.asked === 0 ? search.idlePasses + 1 : 0;
  const isBarren = pass.calls === 0 || state.best === null;
  search.barrenPoints = isBarren ? search.barrenPoints + Math.max(1, pass.asked) : 0;
}
