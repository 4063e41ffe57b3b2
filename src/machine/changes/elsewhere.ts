// A trial that was done at another point than the one asked for.
import { absorb } from '../answers/absorb';
import { entryOf, withEntries } from '../adaptive/archive/archive';
import type { AnyEvaluation } from '../protocol';
import type { Machine } from '../state';
import { advanceIfDue } from '../step';
import { nextNeed, type Outcome, type Trial } from '../trial';
import { verdictOf } from './judge';

function fileLate(state: Machine, outcome: Outcome): void {
  state.archive = withEntries(state, state.archive, [entryOf(outcome, 'late')]);
}

/** `absorb` for an answer that holds at `x`. What was checked at the old point is checked again. */
export function absorbAt(state: Machine, evaluation: AnyEvaluation, x: number[]): void {
  const trial = state.trials.find(({ id }) => id === evaluation.id) as Trial;
  const { best, nearMiss } = state;
  // The checks at the old point still hold, but the trial has moved on.
  if (trial.wasAsked && trial.measures.length > 0)
    fileLate(state, { ...trial, ids: [], number: 0 });
  Object.assign(trial, { x, ids: [], box: null, measures: [], f: null, parts: null });
  // It is judged where it was done, and not moved again.
  Object.assign(trial, { pullbacks: Number.MAX_SAFE_INTEGER, isLast: true });
  absorb(state, evaluation);
  const verdict = verdictOf(state, trial);
  if (verdict !== 'outside' && verdict !== 'unchecked') return;
  Object.assign(state, { best, nearMiss });
  if (verdict === 'unchecked') {
    trial.needs = nextNeed(state, trial, null);
  } else {
    Object.assign(trial, { verdict, needs: null });
    fileLate(state, trial);
  }
}

/** The whole transition for one checked answer. `x` is null if it holds where it was asked. */
export function stepAtInPlace(state: Machine, evaluation: AnyEvaluation, x: number[] | null): void {
  if (x === null) absorb(state, evaluation);
  else absorbAt(state, evaluation, x);
  advanceIfDue(state);
}
