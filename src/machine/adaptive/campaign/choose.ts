import type { Choice } from './choices/choice';
import { nextDue } from './choices/follow-ups';
import { aimAtFront } from './choices/fronts';
import { firstPass, nextCheck, retry } from './choices/openings';
import { nextListed, nextNeighbour, restart } from './choices/restarts';
import { surrogateTurn } from './choices/surrogate-turns';
import type { AdaptiveState } from './state';

/** Which search starts where next. */
export function choosePass(state: AdaptiveState): Choice {
  const { best, archive } = state;
  const hasFront = archive.front.members.length > 0;
  return (
    nextCheck(state) ??
    surrogateTurn(state) ??
    firstPass(state) ??
    (hasFront ? (nextListed(state) ?? aimAtFront(state)) : null) ??
    nextDue(state) ??
    retry(state) ??
    nextListed(state) ??
    (best && nextNeighbour(state, best.x)) ??
    restart(state, best && best.x)
  );
}
