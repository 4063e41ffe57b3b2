// Taking over a run whose moves were those of another revision of the algorithm. What was paid for
// is kept: the counters, the best point and the pending requests. The strategy's memory is not.
import { absorb } from './absorb';
import { advance } from './advance';
import type { Evaluation, Request } from './protocol';
import type { Machine } from './state';
import { movesOf } from './strategies';
import { propose, type Trial } from './trial';

/** Lets this revision's moves go on from the state. Changes `state`. */
export function takeOver(state: Machine): void {
  state.phase = 'handover';
  state.search = movesOf(state).createSearch(state);
  if (state.stop === null && state.requests.length === 0) advance(state);
}

/**
 * Takes in an answer to a request that this revision did not make. `earlier` is the trial that
 * passed the earlier stages at the same point, if there was one. Changes `state`.
 */
export function absorbForeign(
  state: Machine,
  request: Request,
  evaluation: Evaluation,
  earlier: Trial | undefined,
): Trial {
  const { box = null, measures = [] } = earlier ?? {};
  const trial = {
    ...propose(state, request.x, 'bounds'),
    x: request.x,
    id: request.id,
    box,
    measures,
  };
  state.stop = null;
  state.requests = [request];
  state.trials = [trial];
  state.nextId = Math.max(state.nextId, request.id + 1);
  absorb(state, evaluation);
  state.trials = [];
  return trial;
}
