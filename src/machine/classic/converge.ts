import { indexOfGreatest, indexOfLeast } from '../../numerics/algebra/vector';
import { beginNextPass } from '../passes';
import type { Phase } from './phase';
import type { StopReason } from '../protocol';
import { valuesAgree } from './agreement';
import { drawAround } from './complex';
import { freshSearch, type ClassicSearch, type ClassicState } from './search';

/** Ends the pass with this `ier`: restart from the best point, or stop after the last pass. */
export function endPass(state: ClassicState, ier: number): string | { stop: StopReason } {
  const { best } = state;
  if (best === null || state.restart >= state.options.controls.nrstrt) {
    state.ier = ier;
    if (best === null && state.counters.objective > 0) return { stop: 'failed' };
    if (best === null && state.nearMiss?.violation) return { stop: 'infeasible' };
    return { stop: ier === 8 ? 'converged' : 'limit' };
  }
  beginNextPass(state, ier);
  const { valueScale } = state.search;
  state.search = { ...freshSearch(), valueScale, testedAt: state.counters.objective };
  return drawAround(state, { point: best.x, f: best.f }, null);
}

/** Test 1: the best value has agreed with the one before it `icon` times in a row. */
export function meetsTest1({ search, options }: ClassicState): boolean {
  return search.agreements >= options.controls.icon;
}

function meetsBothTests(state: ClassicState): boolean {
  const { FF } = state;
  return meetsTest1(state) && valuesAgree(state, FF[indexOfLeast(FF)], FF[indexOfGreatest(FF)]);
}

/** IJK 8: every `knt` objective calls, test for convergence. */
export const converge: Phase<ClassicSearch> = {
  ijk: 8,
  enter(state) {
    const { search, counters } = state;
    // An extension must not wake a run that has converged.
    if (state.ier === 8) return { stop: 'converged' };
    if (counters.objective - search.testedAt < state.options.controls.knt) return 'collapse';
    const value = state.FF[indexOfLeast(state.FF)];
    const agrees = search.testedValue !== null && valuesAgree(state, search.testedValue, value);
    search.agreements = agrees ? search.agreements + 1 : 0;
    search.testedAt = counters.objective;
    search.testedValue = value;
    return meetsBothTests(state) ? endPass(state, 8) : 'collapse';
  },
};
