import { seedRandom } from '../numerics/random';
import { outerBox, startingPoint } from '../problem/variables/domain';
import { checkRun } from '../problem/run';
import type { DeclaredProblem } from '../problem/forms';
import type { Options } from '../problem/types';
import { emptyArchive } from './adaptive/archive/archive';
import { advance } from './advance';
import { hashOfKnown, takeObservations } from './changes/observe';
import { checkObservations } from './answers/check-observations';
import type { Counters, EvopState } from './protocol';
import type { Machine } from './state';
import { movesOf } from './strategies';

const noCalls = (): Counters => ({ objective: 0, constraints: 0, bounds: 0, failures: 0 });

/** Checks the problem and options, and returns the state with its first requests. */
export function init(problem: DeclaredProblem, options: Options = {}): EvopState {
  const { spec, options: checked } = checkRun(problem, options);
  const known = checkObservations(spec, options.known ?? [], 'options.known');
  const box = outerBox(spec.variables);
  const state: Machine = {
    ijk: 1,
    H: [],
    FF: [],
    centroid: startingPoint(spec.variables, box),
    counters: noCalls(),
    requests: [],
    phase: 'start',
    stop: null,
    ier: null,
    spec,
    options: checked,
    box,
    random: seedRandom(checked.seed),
    trials: [],
    nextId: 1,
    points: 0,
    best: null,
    nearMiss: null,
    firstFailure: null,
    failed: { bounds: 0, constraints: 0, objective: 0 },
    changes: 0,
    knownHash: hashOfKnown(known),
    restart: 0,
    passStart: noCalls(),
    restarts: [],
    archive: emptyArchive(),
    search: {},
  };
  state.search = movesOf(state).createSearch(state);
  if (known.length > 0) takeObservations(state, known);
  advance(state);
  return state;
}
