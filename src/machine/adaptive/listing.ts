// A space of only integer and discrete variables can be listed, so that a run can finish it.
import { DISCRETE_POINTS, isAllDiscrete, isFinal, outcomeAt } from './memory';
import { valueAtShare } from './passes';
import type { AdaptiveState } from './search';

/** The number of points in the space, if few enough to remember them all; else Infinity. */
export function listableSize(state: AdaptiveState): number {
  if (!isAllDiscrete(state)) return Infinity;
  const size = state.spec.variables.reduce((product, _, i) => product * valueCount(state, i), 1);
  return size <= DISCRETE_POINTS ? size : Infinity;
}

function valueCount({ spec, box }: AdaptiveState, i: number): number {
  const variable = spec.variables[i];
  return variable.type === 'discrete' ? variable.values.length : box.max[i] - box.min[i] + 1;
}

/** The next point of a listable space that has not been settled, or null if none is left. */
export function nextUntried(state: AdaptiveState, size: number): number[] | null {
  const { search } = state;
  while (search.cursor < size) {
    let rest = search.cursor++;
    const x = state.box.min.map((_, i) => {
      const count = valueCount(state, i);
      const place = rest % count;
      rest = (rest - place) / count;
      return valueAtShare(state, state.box, i, (place + 0.5) / count);
    });
    const known = outcomeAt(state, x);
    if (known === undefined || !isFinal(known)) return x;
  }
  return null;
}
