import type { Machine } from '../../state';
import { spaceOf, spreadPoints } from '../searches/surrogate/space';
import { startOf } from './ranges';

/** The start. A category has no middle, so one that has no start of its own is drawn. */
export function drawnStart(state: Machine): number[] {
  const start = startOf(state);
  const space = spaceOf(state, start);
  if (space.categories.length === 0) return start;
  const drawn = spreadPoints(space, state, 1)[0].slice(space.ordered.length);
  space.categories.forEach((i, c) => {
    if (state.spec.variables[i].start === undefined) start[i] = drawn[c];
  });
  return start;
}
