import type { Limit } from '../../numerics/trust-step';
import { sameVector, type Vector } from '../../numerics/vector';
import type { Next, Phase } from '../phase';
import { promote, propose, type Trial } from '../trial';
import { addToAtlas } from './atlas';
import { noteHitBounds, probeOf } from './margins';
import { recall, remember } from './memory';
import { pointAt } from './offsets';
import { planRepair, repairOnce } from './repair';
import type { AdaptiveSearch, AdaptiveState, Repair } from './search';

/** A point that a move wants evaluated, and how to repair it if it turns out infeasible. */
export interface Candidate {
  x: number[];
  repair: Repair | null;
}

export function candidateAt(
  state: AdaptiveState,
  limits: readonly Limit[],
  offset: Vector,
): Candidate {
  return {
    x: pointAt(state, offset),
    repair: limits.length > 0 ? planRepair(limits, offset) : null,
  };
}

/** Of trials at one point only the first is asked. The rest count as outside. */
export function withoutTwins(trials: Trial[]): Trial[] {
  if (trials.length === 1) return trials;
  return trials.map((trial, index) => {
    const isTwin =
      trial.needs !== null &&
      trials.findIndex(({ x, verdict }) => verdict !== 'outside' && sameVector(x, trial.x)) < index;
    return isTwin ? { ...trial, needs: null, verdict: 'outside' } : trial;
  });
}

/** Starts a round. Its trials are checked and repaired together, then evaluated together. */
export function openRound(state: AdaptiveState, candidates: readonly Candidate[]): Trial[] {
  const { spec, search } = state;
  const depth = spec.constraints.length > 0 || spec.movingBounds ? 'constraints' : 'objective';
  search.repairs = candidates.map(({ repair }) => repair);
  search.trialCount += candidates.length;
  return withoutTwins(candidates.map(({ x }) => recall(state, propose(state, x, depth))));
}

/** Keeps what a settled trial showed about the limits, for their models. */
export function keepProbe(state: AdaptiveState, trial: Trial): void {
  const { search } = state;
  noteHitBounds(state, trial);
  const probe = probeOf(state, trial);
  if (probe === null || probe.margins.length === 0) return;
  search.probes = [...search.probes.filter(({ x }) => !sameVector(x, probe.x)), probe];
}

/** The trials with each infeasible one moved, or null if none is left to repair. */
function repaired(state: AdaptiveState, trials: Trial[]): Trial[] | null {
  const repairs = state.search.repairs.slice();
  let moved = false;
  const next = trials.map((trial, index) => {
    const repair = repairs[index];
    const probe = repair && trial.verdict === 'infeasible' ? probeOf(state, trial) : null;
    const attempt = repair && probe && repairOnce(state, repair, probe);
    repairs[index] = attempt && attempt.repair;
    if (!attempt) return trial;
    moved = true;
    remember(state, trial);
    // Later tries lie too close to the final one to tell the models anything more.
    if (repair.tries === 0) keepProbe(state, trial);
    return recall(state, propose(state, attempt.x, 'constraints'));
  });
  state.search.repairs = repairs;
  return moved ? withoutTwins(next) : null;
}

/** A phase whose `enter` opens a round, and whose `judge` sees the trials once they are evaluated. */
export function roundPhase(
  ijk: number,
  enter: (state: AdaptiveState) => Next,
  judge: (state: AdaptiveState, trials: Trial[]) => Next,
): Phase<AdaptiveSearch> {
  const settle = (state: AdaptiveState, trials: Trial[]): Next => {
    if (trials[0].depth !== 'objective') {
      return (
        repaired(state, trials) ??
        withoutTwins(trials.map((trial) => recall(state, promote(state, trial))))
      );
    }
    for (const trial of trials) {
      remember(state, trial);
      keepProbe(state, trial);
    }
    addToAtlas(state, trials);
    return judge(state, trials);
  };
  return { ijk, enter, settle };
}
