import type { Moves } from '../moves';
import { centroid } from './centroid';
import { collapse } from './collapse';
import { contract } from './contract';
import { converge, endPass, meetsTest1 } from './converge';
import { expand } from './expand';
import { generate } from './generate';
import { follow, runPhases } from './phase';
import { reflect } from './reflect';
import { freshSearch, searchSchema, type ClassicSearch } from './search';
import { handover, start } from './start';

const PHASES = {
  handover,
  start,
  generate,
  centroid,
  reflect,
  expand,
  contract,
  collapse,
  converge,
};

/** The method of Ghani's guide, as docs/classic.md reconstructs it. */
export const classic: Moves<ClassicSearch> = {
  revision: 1,
  schema: searchSchema,
  phases: Object.keys(PHASES),
  createSearch: freshSearch,
  proceed: (state) => runPhases(state, PHASES),
  allowance({ counters, passStart, options, spec }) {
    const objective = spec.combined ? 0 : counters.objective - passStart.objective;
    const checks =
      counters.constraints + counters.bounds - passStart.constraints - passStart.bounds;
    return options.controls.limit - objective - checks;
  },
  interrupt: (state) =>
    follow(state, endPass(state, !state.search.drawn ? 5 : meetsTest1(state) ? 7 : 6)),
};
