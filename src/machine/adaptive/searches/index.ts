import { aboveNoise } from './above-noise';
import { descent } from './trust-region';
import { redraw } from './cma-es';
import { exchange } from './exchange';
import type { Search, Skill } from './search';
import { seek } from './restoration';
import { slopes } from './sqp';
import { surrogate } from './surrogate';
import { visit } from './visit';

/** Every search, under the name that a pass stores. */
export const SEARCHES = {
  slopes,
  descent,
  redraw,
  seek,
  visit,
  surrogate,
  exchange,
  coarse: aboveNoise(descent),
};

export type SearchName = keyof typeof SEARCHES;

export function searchNamed(name: SearchName): Search {
  return SEARCHES[name];
}

export function searchFor(skill: Skill): SearchName {
  const names = Object.keys(SEARCHES) as SearchName[];
  return names.find((name) => SEARCHES[name].skill === skill) as SearchName;
}

export const skillOf = ({ search }: { search: SearchName }): Skill => SEARCHES[search].skill;
