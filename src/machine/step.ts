import { Immer } from 'immer';
import { EvopError, quote } from '../problem/errors';
import { absorb } from './answers/absorb';
import { advance } from './advance';
import { checkEvaluations } from './answers/check-evaluation';
import type { AnyEvaluation, EvopState } from './protocol';
import { machineOf, type Machine } from './state';
import { movesOf } from './strategies';

// Loops over frozen arrays of doubles are several times slower.
export const immer = new Immer({ autoFreeze: false });

export function checkState(state: EvopState): Machine {
  const machine = machineOf(state);
  if (typeof machine?.phase !== 'string' || !Array.isArray(machine.requests)) {
    const fix =
      typeof state === 'string'
        ? 'is text. Pass it through deserialize first.'
        : `must come from init, step, extend or deserialize. Pass one of those in place of ${quote(state)}.`;
    throw new EvopError('invalid-option', 'state', fix);
  }
  if (machine.archive === undefined) {
    const fix =
      "is a bare state of evop 1.0. Store it with that release's serialize, and read it with deserialize.";
    throw new EvopError('invalid-option', 'state', fix);
  }
  return machine;
}

/** A copy of every part that the machine changes in place. It shares the rest. */
export function workingCopy(state: Machine): Machine {
  return {
    ...state,
    counters: { ...state.counters },
    trials: state.trials.map((trial) => ({ ...trial })),
    search: movesOf(state).copySearch?.(state.search) ?? { ...state.search },
  };
}

/**
 * The next state, with `change` applied. The moves run on a plain copy, since reading a matrix
 * through a draft costs more than the move itself; immer then takes in what they replaced.
 */
export function update(state: Machine, change: (copy: Machine) => void): Machine {
  const copy = workingCopy(state);
  change(copy);
  return immer.produce(state, (draft) => {
    Object.assign(draft, copy);
  });
}

/** In rounds, the moves wait for the last answer. */
export function advanceIfDue(state: Machine): void {
  if (state.requests.length === 0 || state.options.schedule === 'rolling') advance(state);
}

/** The transition itself, for a host that owns its state and has checked the answers. */
export function stepInPlace(state: Machine, evaluations: readonly AnyEvaluation[]): void {
  const isRolling = state.options.schedule === 'rolling';
  for (const [index, evaluation] of evaluations.entries()) {
    absorb(state, evaluation);
    // A journal has the order of the answers, but not their grouping.
    if (isRolling || index === evaluations.length - 1) advanceIfDue(state);
  }
}

/** The state after these answers to any of its pending requests. Changes neither argument. */
export function step(state: EvopState, evaluations: readonly AnyEvaluation[]): EvopState {
  const machine = checkState(state);
  checkEvaluations(machine, evaluations);
  if (evaluations.length === 0) return state;
  return update(machine, (copy) => stepInPlace(copy, evaluations));
}
