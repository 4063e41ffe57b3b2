// Taking over a run whose moves were those of another revision of the algorithm. What was paid for
// is kept: the counters, the archive, the best point and the pending requests. The searches' memory is not.
import { sameVector } from '../../numerics/algebra/vector';
import { absorb } from '../answers/absorb';
import { entryOf, withEntries } from '../adaptive/archive/archive';
import { advance } from '../advance';
import { absorbAt } from './elsewhere';
import { verdictOf } from './judge';
import type { AnyEvaluation, Request } from '../protocol';
import type { Machine } from '../state';
import { movesOf } from '../strategies';
import { propose, type Outcome, type Trial } from '../trial';

/** Drops the moves' memory, and what they noted on their trials. Changes `state`. */
export function forgetMoves(state: Machine): void {
  state.phase = 'handover';
  state.trials = state.trials.map((trial) => ({ ...trial, owner: null }));
  state.search = movesOf(state).createSearch(state);
}

/** Lets this revision's moves go on from the state. Changes `state`. */
export function takeOver(state: Machine): void {
  forgetMoves(state);
  if (state.stop === null && state.requests.length === 0) advance(state);
}

/** Keeps what other moves found. Classic has no use for it. */
export function fileForeign(state: Machine, outcomes: readonly Outcome[]): void {
  if (state.options.strategy === 'classic') return;
  const entries = outcomes.map((outcome) => entryOf(outcome, 'earlier'));
  state.archive = withEntries(state, state.archive, entries);
}

/**
 * Takes in an answer to a request that this revision did not make, and returns its trial. `earlier`
 * passed the earlier stages at the same point. `asked` is given if the request was for another point.
 * Other open trials stay open. Changes `state`.
 */
export function absorbForeign(
  state: Machine,
  { id, kind, x }: Request,
  evaluation: AnyEvaluation,
  { earlier, asked, number }: { earlier?: Outcome; asked?: number[]; number: number },
): Trial {
  const isOpen = (trial: Trial): boolean =>
    (trial.id ?? id) === id && trial.needs === kind && sameVector(trial.x, asked ?? x);
  const open = state.trials.find(isOpen);
  const { ids = [], box = null, measures = [], f = null, parts = null } = earlier ?? open ?? {};
  const blank = propose(state, x, 'bounds');
  const trial = { ...blank, x, id, needs: kind, ids, number, box, measures, f, parts };
  const others = state.trials.filter((other) => other !== open && other.id !== id);
  state.stop = null;
  state.trials = [trial];
  state.nextId = Math.max(state.nextId, id + 1);
  const { best, archive } = state;
  if (asked) absorbAt(state, evaluation, x);
  else absorb(state, evaluation);
  // A value that was told at another point may have checks yet to pass.
  if (f !== null && verdictOf(state, trial) !== 'feasible') state.best = best;
  Object.assign(state, { trials: others, archive });
  return trial;
}
