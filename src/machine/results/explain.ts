import { OPEN } from '../../problem/limits';
import { startNotes } from '../../problem/variables/start-notes';
import { foundIn, type Found } from '../adaptive/campaign/record';
import type { AdaptiveState } from '../adaptive/campaign/state';
import { startBreach } from '../classic/start';
import { noiseHint } from '../noise-hint';
import type { Machine } from '../state';
import { excessOf } from '../trial';

const MOST_NAMED = 5;

function brokenConstraints({ nearMiss, spec }: Machine): string[] {
  return (nearMiss?.measures ?? []).flatMap((measured, j) => {
    if (excessOf(measured) === 0) return [];
    const { name, equals, tolerance } = spec.constraints[j];
    const { value, min, max } = measured;
    const side = min !== null && value < min ? `at least ${min}` : `at most ${max}`;
    const wanted = equals === undefined ? side : `within ${tolerance} of ${equals}`;
    return [`"${name}" is ${Number(value.toPrecision(7))} and must be ${wanted}`];
  });
}

function listBroken(state: Machine): string {
  const broken = brokenConstraints(state);
  const more = broken.length > MOST_NAMED ? `; and ${broken.length - MOST_NAMED} more` : '';
  return broken.slice(0, MOST_NAMED).join('; ') + more;
}

function noFeasiblePoint(state: Machine): string {
  const broken = listBroken(state);
  if (broken !== '') return `No feasible point was found. At the nearest one, ${broken}.`;
  return 'No feasible point was evaluated.';
}

function infeasible(state: Machine): string {
  const { ier } = state;
  if (ier !== null && ier <= 4) {
    const breach = ier <= 2 ? startBreach(state) : listBroken(state);
    return `The start is infeasible: ${breach}. Give a feasible start, or use the adaptive strategy, which finds one.`;
  }
  const { linear = [], movingBounds } = state.spec;
  if (linear.length > 0 && state.nearMiss === null && state.counters.bounds === 0) {
    const names = linear.slice(0, MOST_NAMED).map(({ name }) => `"${name}"`);
    const more = linear.length > MOST_NAMED ? ` and ${linear.length - MOST_NAMED} more` : '';
    return `No allowed point was found within the linear limits ${names.join(', ')}${more}. Check that they leave room, with each other and with the ranges and steps.`;
  }
  const bounds = linear.length > 0 ? 'the moving bounds and linear limits' : 'the moving bounds';
  const suspect = `${listBroken(state) === '' && movingBounds ? bounds : 'the limits'} leave`;
  return `${noFeasiblePoint(state)} Check that ${suspect} room, or give a feasible start.`;
}

function spentBudget(state: Machine): string {
  const { maxEvaluations = Infinity, maxPoints } = state.options;
  return state.counters.objective >= maxEvaluations
    ? `The budget of ${maxEvaluations} objective calls is spent. Extend maxEvaluations to search further.`
    : `The budget of ${maxPoints} points is spent. Extend maxPoints to search further.`;
}

function spentLimit(state: Machine): string {
  const { ier, options } = state;
  if (options.strategy === 'adaptive') {
    if ((state as AdaptiveState).search.untried === 'abandoned')
      return 'The search for new allowed values within the linear limits gave up, though there may be some. Widen an equality into a range, or give a start or known points that keep the limits.';
    return 'The value was still improving after 10,000 calls for each variable. Check that it has an optimum, then set maxEvaluations to go on.';
  }
  const { limit } = options.controls;
  const unmet =
    ier === 5
      ? 'No complex could be drawn'
      : ier === 7
        ? 'The best value settled, but the complex did not shrink,'
        : 'The last pass did not converge';
  return `${unmet} within the limit of ${limit} calls. Extend controls.limit to ${2 * limit} and see whether the value improves.`;
}

/** A budget that bought nothing but failures is explained as they are, since a larger one is no remedy. */
function causeOf({ stop, best, nearMiss, counters }: Machine): Machine['stop'] {
  const hasOnlyFailed = best === null && nearMiss === null && counters.failures > 0;
  return stop === 'budget' && hasOnlyFailed ? 'failed' : stop;
}

function reason(state: Machine, cause: Machine['stop']): string {
  switch (cause) {
    case null:
      return 'The run is not finished. Answer its requests to go on.';
    case 'converged':
      if (state.options.noise)
        return 'More readings stopped improving the estimate. To search further, set or extend maxEvaluations.';
      return state.options.strategy === 'classic'
        ? 'Both convergence tests are met. To look for a better optimum, raise controls.nrstrt or try another seed.'
        : 'Restarts stopped finding better points. To search further, raise patience, or set or extend maxEvaluations.';
    case 'exhausted':
      return 'The search has no new point left to try, so a larger budget would not help.';
    case 'target':
      return `The target ${state.options.target} is reached. Extend with a better target to search further.`;
    case 'budget':
      return spentBudget(state);
    case 'limit':
      return spentLimit(state);
    case 'infeasible':
      return infeasible(state);
    case 'failed':
      return 'No point could be evaluated. Fix the cause of the error or give a start that works, then go on with retryFailed (evop resume --retry-failed).';
  }
}

/** A value past this, on an open side, is one that ran away. */
const RUNAWAY = 1e100;

/** Signs at the best point that the problem is not the one that was meant. */
function doubts({ best, spec, box }: Machine): string[] {
  if (best === null) return [];
  const loose = best.x.findIndex(
    (value, i) =>
      (value > RUNAWAY && box.max[i] >= OPEN) || (value < -RUNAWAY && box.min[i] <= -OPEN),
  );
  const idle = best.measures.findIndex(({ min, max }) => min === null && max === null);
  return [
    loose >= 0 &&
      `The problem looks unbounded: "${spec.variables[loose].name}" ran to ${best.x[loose].toPrecision(1)}. Give it a bound.`,
    idle >= 0 &&
      `"${spec.constraints[idle].name}" has no limit, so it rules nothing out. If it should, give it min, max or equals.`,
  ].filter((doubt) => doubt !== false);
}

const LIST_HINT =
  'A function gets x as a list: write ([a, b]) => …, or (x, { values }) => … to read it by name.';

/** Such as "found at call 41, confirmed by 3 restarts". */
function describeFound({ atCall, confirmations }: Found): string {
  const when = atCall === 0 ? 'known from the start' : `found at call ${atCall}`;
  if (confirmations === 0) return `${when}, not confirmed by a restart`;
  return `${when}, confirmed by ${confirmations} restart${confirmations === 1 ? '' : 's'}`;
}

/** The result's message: why the run stands where it does, and what to do next. */
export function explain(state: Machine): string {
  const { best, stop, firstFailure, counters } = state;
  const found = stop === 'converged' || stop === 'budget' ? foundIn(state) : undefined;
  const history = found ? [`The best value was ${describeFound(found)}.`] : [];
  const cause = causeOf(state);
  const parts = [reason(state, cause), ...history, ...doubts(state), ...noiseHint(state)];
  if (best === null && (cause === 'budget' || cause === 'limit'))
    parts.unshift(noFeasiblePoint(state));
  // Classic judges a start where it stands, and says so itself.
  if (state.options.strategy !== 'classic') parts.push(...startNotes(state.spec.variables));
  if (counters.failures > 0) {
    const count = counters.failures === 1 ? '1 evaluation' : `${counters.failures} evaluations`;
    parts.push(
      `${count} failed${firstFailure ? `, the first with: ${firstFailure.message}` : '.'}`,
    );
  }
  const isAllNaN =
    firstFailure?.message === 'the objective is NaN' &&
    best === null &&
    counters.objective > 1 &&
    state.failed.objective === counters.objective;
  return parts.join(' ') + (isAllNaN ? `. ${LIST_HINT}` : '');
}
