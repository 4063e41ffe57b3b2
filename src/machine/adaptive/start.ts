import type { Next } from '../phase';
import { valueOf, type Trial } from '../trial';
import { admit, setComplex } from './complex';
import { firstVertices } from './generate';
import { probeOf } from './margins';
import { deficit, endPass } from './progress';
import { openRound, roundPhase } from './round';
import type { AdaptiveState, Probe } from './search';

/** Above this many axes a model costs more time than the evaluations it saves. */
const MOST_MODELLED_AXES = 250;

function redraws({ search }: AdaptiveState): boolean {
  return (
    search.kind === 'rough' || search.kind === 'wide' || search.axes.length > MOST_MODELLED_AXES
  );
}

function enter(state: AdaptiveState): Next {
  const { search, options } = state;
  // A batch has room for the first vertices too, though the centre may prove infeasible.
  const room = redraws(state) ? 0 : options.batch - 1;
  const others = room > 0 ? firstVertices(state, room).slice(0, room) : [];
  return openRound(state, [{ x: search.centre.x, repair: null }, ...others]);
}

function beginDescent(state: AdaptiveState, first: Trial, trials: Trial[]): Next {
  const { search } = state;
  search.centre = probeOf(state, first) as Probe;
  setComplex(state, [first.x], [first.f as number]);
  admit(state, trials);
  const value = search.centre.f as number;
  search.valueUnit = Math.abs(value) || 1;
  search.milestone = { value, trials: search.trialCount };
  search.levels = [{ value, error: 0 }];
  if (search.axes.length === 0) return endPass(state, 'converged');
  // The survey was only to see whether the trend beats a point that is owed more work.
  if (search.kind === 'trend' && search.owed !== null && deficit(state) >= 0)
    return endPass(state, 'outclassed');
  return redraws(state) ? 'redraw' : 'generate';
}

function judge(state: AdaptiveState, trials: Trial[]): Next {
  const first = trials.find((trial) => valueOf(trial) !== null);
  if (first) return beginDescent(state, first, trials);
  const isSeekable = trials[0].verdict === 'infeasible' && state.search.axes.length > 0;
  if (!isSeekable || state.search.seekSteps > 0) return endPass(state, 'stranded');
  state.search.centre = probeOf(state, trials[0]) as Probe;
  return 'seek';
}

/** IJK 1: try the point where a pass begins. */
export const start = roundPhase(1, enter, judge);
