// What a problem and options, given again, change in a run that is under way.
import { changesNothing, revision, type Change } from '../../machine/changes/change';
import { hashOfKnown } from '../../machine/changes/observe';
import { checkObservations } from '../../machine/answers/check-observations';
import type { Extension } from '../../machine/changes/extend';
import type { Machine } from '../../machine/state';
import { checkSameProblem, firstDifference } from '../../problem/changes/difference';
import { EvopError } from '../../problem/errors';
import { definedEntries } from '../../problem/options';
import type { Options } from '../../problem/types';

export interface ResumeOptions {
  /** Go on although ranges, values or limits have changed, or a stored journal was edited by hand. */
  acceptChanges?: boolean;
  /** Forget the run's failed evaluations, and give them back to its budgets. */
  retryFailed?: boolean;
}

/** The revision and the retry that are asked for and would change something, in that order. */
export function changesFor(
  state: Machine,
  problem: unknown,
  { acceptChanges, retryFailed }: ResumeOptions,
): Change[] {
  if (!acceptChanges) checkSameProblem(state.spec, problem);
  const changes: Change[] = [];
  if (acceptChanges) changes.push(revision(state, problem));
  if (retryFailed) changes.push({ retryFailed });
  return changes.filter((change) => !changesNothing(state, change));
}

/** The same code may run again on its store, and then gives the known points that the run has. */
function checkSameKnown({ spec, knownHash }: Machine, known: Options['known']): void {
  if (!known?.length || hashOfKnown(checkObservations(spec, known, 'options.known')) === knownHash)
    return;
  const fix =
    'are not the points that the run began with. Leave them out, and add new ones with observe.';
  throw new EvopError('invalid-option', 'options.known', fix);
}

/**
 * What the given options add to the run, or null if nothing. Any other option must be the run's
 * own, or it would not be the same run.
 */
export function extensionFor(state: Machine, options: Options): Extension | null {
  const {
    maxEvaluations,
    maxPoints,
    target,
    patience,
    absoluteSigma,
    known,
    schedule,
    finiteDifferences,
    controls: given = {},
    ...fixed
  } = options;
  checkSameKnown(state, known);
  const { limit, ...controls } = definedEntries(given);
  if (fixed.tolerance !== undefined) delete controls.phi;
  const own = {
    noise: false,
    finiteDifferences: true,
    schedule: 'rounds' as const,
    ...state.options,
  };
  const { batch } = fixed;
  if (own.schedule === 'rolling' || schedule === 'rolling') delete fixed.batch;
  const change = firstDifference(
    own,
    { ...own, ...fixed, controls: { ...own.controls, ...controls } },
    'options',
  );
  if (change !== null) {
    const otherwise =
      change.field === 'options.batch' && own.strategy !== 'classic'
        ? 'set the schedule to "rolling", '
        : '';
    const fix = `the run began with ${change.was}, and cannot go on with ${change.now}. Leave it out, ${otherwise}or start a new run.`;
    throw new EvopError('invalid-option', change.field, fix);
  }
  const ifNew = <Value>(value?: Value, present?: Value): Value | undefined =>
    value === present ? undefined : value;
  const extension = definedEntries({
    maxEvaluations: ifNew(maxEvaluations, own.maxEvaluations),
    maxPoints: ifNew(maxPoints, own.maxPoints),
    target: ifNew(target, own.target),
    patience: ifNew(patience, own.patience ?? 1),
    absoluteSigma: ifNew(absoluteSigma, own.absoluteSigma ?? false),
    controls: ifNew(limit, own.controls.limit) === undefined ? undefined : { limit },
    batch: ifNew(batch, own.batch),
    schedule: ifNew(schedule, own.schedule),
    finiteDifferences: ifNew(finiteDifferences, own.finiteDifferences),
  });
  return Object.keys(extension).length > 0 ? extension : null;
}
