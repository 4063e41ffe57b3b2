import { adaptive } from './adaptive';
import { classic } from './classic';
import type { Moves } from './moves';
import type { Machine } from './state';

export function movesOf(state: Machine): Moves<object> {
  return state.options.strategy === 'classic' ? classic : adaptive;
}
