import { resting } from '../../skipped';
import type { Reader } from '../local/failures';
import { searchNamed } from '../searches';
import type { World } from '../searches/search';
import type { AdaptiveState, Pass } from './state';

export const readerOf = ({ spec, box, best, search }: AdaptiveState): Reader => ({
  spec,
  box,
  best,
  signs: search.signs,
});

/** What a pass's search may see of the run, when `room` more trials are wanted. */
export function worldOf(state: AdaptiveState, pass: Pass, room: number): World {
  const { spec, box, archive, options, trials } = state;
  const { brief, proposed } = pass;
  const pending: number[][] = [];
  for (const { owner, x } of trials) if (owner?.pass === pass.id) pending.push(x);
  const batch = Math.min(options.batch, searchNamed(pass.search).appetite(brief.frame.axes.length));
  return {
    spec,
    box,
    best: state.best,
    signs: state.search.signs,
    brief,
    archive,
    dice: state,
    tolerance: brief.tolerance,
    batch,
    room: Math.min(room, batch - pending.length),
    isRolling: options.schedule === 'rolling',
    pending,
    underWay: state.skipped ? [...trials, ...resting(state)] : trials,
    noise: options.noise,
    proposed,
  };
}
