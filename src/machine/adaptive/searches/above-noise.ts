import type { Search } from './search';

/** The same search, but it stops once the values that it compares differ by no more than `floor`. */
export function aboveNoise<State extends object, Note>(
  search: Search<State, Note>,
): Search<State, Note> {
  return {
    ...search,
    skill: 'noisy',
    propose(world, state) {
      const { frame, origin, radius, floor = 0 } = world.brief;
      const values = search.show(state).vertices.map(({ f }) => f);
      const isComplete = world.proposed > 0 && values.length > frame.axes.length;
      if (isComplete && Math.max(...values) - Math.min(...values) <= floor)
        return { ending: 'rough', x: origin, radius };
      return search.propose(world, state);
    },
  };
}
