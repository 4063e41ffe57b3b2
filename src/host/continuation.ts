import type { Extension } from '../machine/extend';
import type { Machine } from '../machine/state';
import { EvopError } from '../problem/errors';
import { definedEntries } from '../problem/options';
import type { Options } from '../problem/types';
import { checkSameProblem, firstDifference } from '../record/difference';

/**
 * What the given options add to a run that is under way, or null if nothing. The problem and any
 * other option must be the run's own, or it would not be the same run.
 */
export function extensionFor(state: Machine, problem: unknown, options: Options): Extension | null {
  checkSameProblem(state.spec, problem);
  const { maxEvaluations, maxPoints, target, controls: given = {}, ...fixed } = options;
  // The run took in its known points when it began.
  delete fixed.known;
  const { limit, ...controls } = definedEntries(given);
  if (fixed.tolerance !== undefined) delete controls.phi;
  const own = { noise: false, schedule: 'rounds', ...state.options };
  const change = firstDifference(
    own,
    { ...own, ...fixed, controls: { ...own.controls, ...controls } },
    'options',
  );
  if (change !== null) {
    const fix = `the run began with ${change.was}, and cannot go on with ${change.now}. Leave it out, or start a new run.`;
    throw new EvopError('invalid-option', change.field, fix);
  }
  const ifNew = (value?: number, present?: number): number | undefined =>
    value === present ? undefined : value;
  const extension = definedEntries({
    maxEvaluations: ifNew(maxEvaluations, own.maxEvaluations),
    maxPoints: ifNew(maxPoints, own.maxPoints),
    target: ifNew(target, own.target),
    controls: ifNew(limit, own.controls.limit) === undefined ? undefined : { limit },
  });
  return Object.keys(extension).length > 0 ? extension : null;
}
