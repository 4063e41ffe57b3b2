// Carries trials between the searches and the machine, and shares the batch among the passes.
import { meanOf } from '../../../numerics/algebra/vector';
import type { StopReason } from '../../protocol';
import { valueOf, type Trial } from '../../trial';
import { isBarred, readProbe, signsWith } from '../local/failures';
import { liesInFrame } from '../local/frame';
import { searchNamed } from '../searches';
import type { Finding } from '../searches/search';
import { OVERDUE } from '../constants';
import { openPass, relay } from './passes';
import { recordOf } from './record';
import { review } from './review';
import { choosePass } from './schedule';
import { isLeading, type AdaptiveState, type Pass } from './state';
import { reasonToStop } from './stop';
import { catchUp, file, isReady, sparePulledBack, trialFor } from './trials';
import { readerOf, worldOf } from './world';

const isRolling = ({ options }: AdaptiveState): boolean => options.schedule === 'rolling';

const passOf = ({ search }: AdaptiveState, { owner }: Trial): Pass | undefined =>
  search.passes.find(({ id }) => id === owner?.pass);

/** Frees the searches from answers that are long overdue. Those still reach the archive. */
function stopWaiting(state: AdaptiveState): void {
  for (const trial of state.trials) {
    if (trial.id !== null && state.nextId - trial.id > OVERDUE * state.options.batch)
      trial.owner = null;
  }
}

/** Lets the searches replace their infeasible trials. Returns whether any did. */
function mend(state: AdaptiveState): boolean {
  let hasMended = false;
  state.trials.forEach((trial, index) => {
    const pass = trial.verdict === 'infeasible' && !trial.isLast ? passOf(state, trial) : undefined;
    if (pass === undefined) return;
    trial.isLast = true;
    const world = worldOf(state, pass, 1);
    const probe = readProbe(world, trial, pass.brief);
    if (probe.verdict === 'feasible' || isBarred(world, probe)) return;
    const aim = searchNamed(pass.search).mend?.(world, pass.state, probe, trial.owner?.note);
    if (!aim) return;
    settle(state, trial, pass);
    state.trials[index] = trialFor(state, pass.id, aim, state.trials);
    hasMended = true;
  });
  return hasMended;
}

function settle(state: AdaptiveState, trial: Trial, pass: Pass | undefined): void {
  if (!file(state, trial, pass?.kind ?? 'late')) return;
  state.search.signs = signsWith(readerOf(state), trial);
  if (isRolling(state)) state.search.idlePasses = 0;
  if (pass === undefined) return;
  pass.asked++;
  // A check that fails spends no call, and so would never use up `maxEvaluations`.
  const { constraints, combined } = state.spec;
  const requestsToValue = constraints.length > 0 && !combined ? 2 : 1;
  if (trial.f !== null || (trial.verdict === 'failed' && trial.ids.length >= requestsToValue))
    pass.calls++;
}

const hasNews = (state: AdaptiveState): boolean =>
  state.trials.some((trial) => isReady(state, trial));

function deliver(state: AdaptiveState): void {
  const settled = state.trials.filter((trial) => isReady(state, trial));
  if (settled.length === 0) return;
  state.trials = state.trials.filter((trial) => !settled.includes(trial));
  for (const trial of settled) settle(state, trial, passOf(state, trial));
  for (const trial of settled) catchUp(state, trial);
  tell(state, settled);
}

/** Tells each pass of its own trials. A leading one also hears of those that no pass waits for or that beat its best. */
export function tell(state: AdaptiveState, settled: readonly Trial[]): void {
  state.search.record = recordOf(state);
  for (const pass of state.search.passes) {
    const findings: Finding<unknown>[] = [];
    for (const trial of settled) {
      const isOwn = trial.owner?.pass === pass.id;
      if (!isOwn && !(isLeading(pass) && liesInFrame(pass.brief.frame, trial.x, pass.brief.origin)))
        continue;
      const probe = readProbe(readerOf(state), trial, pass.brief);
      const isBetter =
        trial.verdict === 'feasible' && (valueOf(probe) ?? Infinity) < (pass.best?.f ?? Infinity);
      if (isBetter) pass.best = { x: probe.x, f: probe.f as number };
      if (isOwn || isBetter || trial.owner === null)
        findings.push({ probe, aim: trial.aim, note: isOwn ? trial.owner?.note : null });
    }
    if (findings.length > 0)
      searchNamed(pass.search).learn(worldOf(state, pass, 1), pass.state, findings);
  }
}

/** Asks a pass for trials. Returns false if it has ended. */
function draw(state: AdaptiveState, pass: Pass, room: number): boolean {
  for (;;) {
    const world = worldOf(state, pass, room);
    if (world.room <= 0) return true;
    const proposal = searchNamed(pass.search).propose(world, pass.state);
    if (Array.isArray(proposal)) {
      pass.proposed += proposal.length;
      for (const aim of proposal) state.trials.push(trialFor(state, pass.id, aim, state.trials));
      return true;
    }
    for (const trial of state.trials) if (trial.owner?.pass === pass.id) trial.owner = null;
    if (relay(state, pass, proposal)) continue;
    state.search.passes = state.search.passes.filter((other) => other !== pass);
    review(state, pass, proposal);
    return false;
  }
}

/** Fills the batch: from the passes under way, the leading one first, and then from new ones. */
function fill(state: AdaptiveState): StopReason | null {
  const { search, options } = state;
  const room = (): number =>
    state.trials.reduce(
      (left, trial) => (trial.needs !== null || isReady(state, trial) ? left - 1 : left),
      options.batch,
    );
  for (const pass of search.passes) if (room() > 0) draw(state, pass, room());
  while (room() > 0 && search.passes.length < options.batch) {
    const stop = reasonToStop(state);
    if (stop !== null) {
      const mayLearnMore = stop !== 'converged' && state.trials.length > 0;
      return search.passes.length > 0 || mayLearnMore ? null : stop;
    }
    draw(state, openPass(state, choosePass(state)), room());
    // What was known already is heard of before anything more is begun.
    if (hasNews(state)) break;
  }
  return null;
}

/** `ijk`, `H`, `FF` and `centroid` show the leading search. */
function show(state: AdaptiveState): void {
  const [pass] = state.search.passes;
  if (pass === undefined) {
    state.ijk = 8;
    return;
  }
  const { ijk, vertices } = searchNamed(pass.search).show(pass.state);
  state.phase = pass.search;
  state.ijk = state.nextId === 1 ? 1 : ijk;
  if (vertices.length === 0) return;
  state.H = vertices.map(({ x }) => x);
  state.FF = vertices.map(({ f }) => f);
  state.centroid = meanOf(state.H);
}

export function proceed(state: AdaptiveState): StopReason | null {
  if (isRolling(state)) stopWaiting(state);
  // Where a check costs a whole evaluation, mended trials share the next round with new ones.
  const isRoundIn = state.trials.every(({ needs }) => needs === null);
  const rolls = isRolling(state) || (state.spec.combined && state.options.batch > 1 && isRoundIn);
  if (state.spec.movingBounds) sparePulledBack(state);
  const isChecking = ({ needs }: Trial): boolean => needs === 'bounds' || needs === 'constraints';
  // Otherwise, trials are mended together and evaluated together.
  while (rolls || !state.trials.some(isChecking)) {
    if (mend(state)) continue;
    if (!rolls && state.trials.some(({ needs }) => needs !== null)) break;
    deliver(state);
    const stop = fill(state);
    if (stop !== null) return stop;
    if (state.trials.length > 0 && !hasNews(state)) break;
  }
  show(state);
  return null;
}
